"""Chooses the model of the power flow that a feeder asks for."""

from typing import Any

from hubflex.base.timeline import Timeline
from hubflex.network.cone import cone
from hubflex.network.correction import corrected
from hubflex.network.equations import FeederEquations
from hubflex.network.feeder import Feeder
from hubflex.network.lindistflow import lindistflow

FORMULATIONS = {"lindistflow": lindistflow, "ac": corrected, "cone": cone}


def feeder_equations(feeder: Feeder, kw: Any, kvar: Any, timeline: Timeline) -> FeederEquations:
    """The feeder's equations, given the net load at each bus and column."""
    return FORMULATIONS[feeder.flow](feeder, kw, kvar, timeline)

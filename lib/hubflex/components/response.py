"""Demand response programs: rules by which a demand may move in time."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from hubflex.base.batch import Batch
from hubflex.base.fields import Hours, NonNegativeProfile, ShareProfile
from hubflex.base.parameters import Family


@dataclass
class Moves:
    """kW added to a demand and taken from it, and the rules between the two."""

    up: Any
    down: Any
    constraints: list[Any]
    exclusive: list[tuple[Any, Any]] = field(default_factory=list)


class Program(Family):
    """The base of the demand response programs."""

    share: ShareProfile
    """The most by which the demand may fall in a step, as a share of it."""
    up_share: NonNegativeProfile | None = None
    """The most by which it may rise. The same as `share` unless given."""
    price: NonNegativeProfile = 0.0
    """Money per kWh moved up, and again per kWh moved down."""

    @abstractmethod
    def moves(self, batch: Batch, demand_kw: np.ndarray) -> Moves:
        """The program's equations for a batch of demands."""

    def up_and_down(self, batch: Batch, demand_kw: np.ndarray) -> tuple[Any, Any]:
        """The rise and the fall, each within its share."""
        up_share = self.share if self.up_share is None else self.up_share
        up = batch.variable(upper=up_share * demand_kw)
        return up, batch.variable(upper=self.share * demand_kw)


class Shiftable(Program):
    """Demand moves freely between the steps of a window, and each window keeps its energy."""

    window_hours: Hours = 24.0
    """The length of a window by the local clock, counted from the horizon's start."""

    def moves(self, batch: Batch, demand_kw: np.ndarray) -> Moves:
        up, down = self.up_and_down(batch, demand_kw)
        return Moves(up, down, [(up - down) @ windows(batch, self.window_hours) == 0])


def windows(batch: Batch, hours: float) -> sparse.csc_array:
    """A matrix that sums columns over each window of each scenario."""
    line = batch.timeline
    clock = line.horizon.times.tz_localize(None)
    # The clock runs back once a year; a window does not.
    window = np.maximum.accumulate((clock - clock[0]) // pd.Timedelta(hours=hours))
    window = np.unique(window, return_inverse=True)[1]
    column = line.scenario * (window[-1] + 1) + window[line.step]
    return sparse.csc_array((np.ones(line.columns), (np.arange(line.columns), column)))

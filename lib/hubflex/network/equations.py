"""What a model of the power flow adds to a system."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hubflex.base.component import Refinement


@dataclass
class FeederEquations:
    """The feeder's part of a model. Series have one entry a step and scenario."""

    marginal_cost: Callable[[], np.ndarray]
    """Once solved: what one more kW at each bus and column adds to the objective, energy aside."""
    constraints: list[Any] = field(default_factory=list)
    costs: dict[str, Any] = field(default_factory=dict)
    """Money per hour, by name."""
    outputs: dict[str, Any] = field(default_factory=dict)
    """Kept in the result's `feeder.details`. The feeder's hub pays for one named "loss_kw"."""
    refinement: Refinement | None = None
    notes: Callable[[], list[str]] = list
    """Once solved: what the result's notes should say of the flow."""
    conflict: Callable[[Callable[[Any], float], list[Any]], str] = lambda run, rules: (
        "no schedule keeps the feeder within its limits."
    )
    """Given a way to solve and the components' constraints, says which limit cannot hold."""

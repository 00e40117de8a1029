"""Simultaneous backward reduction of scenarios (Heitsch and Römisch, 2003)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from hubflex.errors import InputError


@dataclass(frozen=True)
class Reduction:
    """A few scenarios that stand for many."""

    kept: np.ndarray
    """The rows that survive, in their first order."""
    probabilities: np.ndarray
    """Their probabilities, with those of the rows that each stands for."""
    distance: float
    """The expected distance from a scenario to the one that stands for it."""


def reduce_scenarios(
    scenarios: ArrayLike, keep: int, probabilities: ArrayLike | None = None
) -> Reduction:
    """Delete scenarios (one a row) one by one, each time the one that adds the least distance.

    Distances are Euclidean, so scale columns of different units first. Of equal candidates the
    first is deleted. The method is greedy: another choice may lie nearer.
    """
    rows = np.asarray(scenarios, dtype=float)
    if rows.ndim not in (1, 2) or not rows.size:
        raise InputError("scenarios must be a table with a row a scenario.")
    rows = rows.reshape(len(rows), -1)
    for row, column in np.argwhere(~np.isfinite(rows)):
        raise InputError(f"scenarios: row {row}, column {column} is not a finite number.")
    if keep not in range(1, len(rows) + 1):
        raise InputError(f"keep must be a whole number from 1 to {len(rows)}, not {keep}.")
    equal = np.full(len(rows), 1 / len(rows))
    odds = equal if probabilities is None else np.asarray(probabilities, dtype=float)
    if odds.shape != equal.shape or not (odds >= 0).all() or abs(odds.sum() - 1) > 1e-6:
        raise InputError("probabilities must be one a scenario, none negative, and sum to 1.")

    distances, kept = cdist(rows, rows), np.arange(len(rows))
    while len(kept) > keep:
        # Deleting a survivor sends all that it stands for to their second nearest.
        two = np.argpartition(distances[:, kept], 1, axis=1)[:, :2]
        nearest, second = np.take_along_axis(distances[:, kept], two, axis=1).T
        added = np.bincount(two[:, 0], odds * (second - nearest), len(kept))
        kept = np.delete(kept, added.argmin())
    heir = distances[:, kept].argmin(axis=1)
    heir[kept] = np.arange(len(kept))
    return Reduction(kept, np.bincount(heir, odds), float(odds @ distances[:, kept].min(axis=1)))

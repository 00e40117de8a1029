"""A feeder's losses as the highest of some tangents, which the AC correction refines."""

import numpy as np

from hubflex.network.tangents import Planes, Tangents, nearest_flow

FIRST_SCALES = (0.7, 1.3)
"""Tangents at other sizes of the first schedule, so that the second knows that losses curve."""
SHAPING_ROUNDS = 3
"""After these the planes only move up or down. Turning them for ever, the loop would not end."""


class Losses:
    """Where losses are not `costly` an optimiser would invent some, so they equal one plane."""

    def __init__(self, costly: np.ndarray) -> None:
        self.costly = costly
        self._schedules: list[np.ndarray] = []

    def revise(self, flow: Tangents, bought_kw: np.ndarray) -> tuple[Planes, Planes]:
        """Planes that the next solve's losses must stay above, and planes that they must equal."""
        if not self._schedules:
            self._planes = _tangents(flow)
            others = [scale * flow.kva for scale in FIRST_SCALES]
        else:
            self.costly &= bought_kw <= self._highest(flow) + 1e-4 * bought_kw.max() + 1e-6
            others = [flow.kva, (flow.kva + self._schedules[-1]) / 2]
        if len(self._schedules) < SHAPING_ROUNDS:
            self._schedules.append(flow.kva)
            for kva in others:
                self._planes += _tangents(nearest_flow(flow.feeder, kva))
        is_first = np.arange(len(self._planes.columns)) < len(self.costly)
        planes = self._planes = self._planes[is_first | self.costly[self._planes.columns]]
        planes.offsets += (flow.loss_kw - self._highest(flow))[planes.columns]
        return planes[self.costly[planes.columns]], planes[~self.costly[planes.columns]]

    def _highest(self, flow: Tangents) -> np.ndarray:
        highest = np.full(len(self.costly), -np.inf)
        np.maximum.at(highest, self._planes.columns, self._planes.at(flow.kva))
        return highest


def _tangents(flow: Tangents) -> Planes:
    columns = np.arange(len(flow.loss_kw))
    return Planes.through(flow.kva, columns, columns, flow.loss_kw, flow.loss_slope())

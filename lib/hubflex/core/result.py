"""A proven schedule, as tables."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hubflex.core.assembly import Assembly
from hubflex.core.search import Proof
from hubflex.errors import InputError, suggest
from hubflex.network.state import FeederState


class _Rows(NamedTuple):
    """Time series, and the labels of each."""

    labels: pd.DataFrame
    values: np.ndarray


def _rows(
    names: list[str], parts: Iterable[tuple[Iterable[tuple], np.ndarray]], columns: int
) -> _Rows:
    parts = list(parts)
    labels = pd.DataFrame([row for rows, _ in parts for row in rows], columns=names)
    return _Rows(labels, np.vstack([np.empty((0, columns)), *(values for _, values in parts)]))


def _value(quantity: Any) -> np.ndarray:
    if hasattr(quantity, "value"):
        # A variable that no equation uses has no value; adding zero clears the sign of -0.0.
        return np.full(quantity.shape, np.nan) if quantity.value is None else quantity.value + 0.0
    return np.asarray(quantity() if callable(quantity) else quantity, dtype=float)


class Result:
    """A schedule with its costs and prices. Flows and costs include counts; outputs do not."""

    status = "optimal"
    """Always "optimal": anything else raises."""

    def __init__(self, model: Assembly, proof: Proof, residual: float, solver: str) -> None:
        self.objective = proof.objective
        """What was minimised: the cost, unless another objective was given."""
        self.bound = proof.bound
        """No schedule has a lower objective than this."""
        self.gap = proof.gap
        """The distance from the objective to the bound, as a share of the objective."""
        self.residual = residual
        """The most by which any constraint is missed."""
        self.solver = solver
        self.notes = model.balances.notes
        """Oddities of the system that did not stop it from solving."""
        self.timeline = line = model.timeline

        # The values are copied now, because the model may be solved again.
        self._nodes = list(model.balances.nodes)
        self._flows = [(f, _value(f.kw) * f.block.counts[:, None]) for f in model.balances.flows]
        self._outputs, self._costs, self._emissions = (
            [
                (block, name, _value(quantity))
                for block in model.blocks.all
                for name, quantity in getattr(block.equations, part).items()
            ]
            for part in ("outputs", "costs", "emissions")
        )
        duals = model.balance.dual_value
        self._prices = (
            np.zeros(model.balance.shape) if duals is None else -duals
        ) / line.weights + 0.0
        self.cost = float(model.cost.value)
        """The expected total cost."""
        self.largest_flow_kw = max(float(np.abs(kw).max()) for _, kw in self._flows)

        self.feeder: FeederState | None = None
        """The feeder's loads, voltages and prices, if there is one."""
        self._feeder_costs = {}
        if model.feeder is not None and model.network is not None:
            self._feeder_costs = {k: _value(v) for k, v in model.network.costs.items()}
            payer = (model.feeder.hub or "", model.feeder.carrier)
            energy = self._prices[self._nodes.index(payer)] if model.feeder.hub else 0.0
            self.feeder = FeederState(
                model.feeder,
                line,
                _value(model.bus_kw),
                _value(model.bus_kvar),
                bus_prices=energy + model.network.marginal_cost() / line.weights,
                details={name: _value(part) for name, part in model.network.outputs.items()},
            )

    @cached_property
    def costs(self) -> pd.DataFrame:
        """Expected money by hub, component and name. The rows add up to `cost`."""
        rows = self._totals(self._costs)
        weights = self.timeline.weights
        rows += [("", "feeder", name, rate @ weights) for name, rate in self._feeder_costs.items()]
        return pd.DataFrame(rows, columns=["hub", "component", "name", "cost"])

    @cached_property
    def emissions(self) -> pd.DataFrame:
        """Expected kg by hub, component and pollutant."""
        return pd.DataFrame(
            self._totals(self._emissions), columns=["hub", "component", "name", "kg"]
        )

    @cached_property
    def flows(self) -> pd.DataFrame:
        """kW into each hub by component, carrier, scenario and time. What is taken is negative."""
        return self._tidy(self._flow_rows, "kw")

    @cached_property
    def outputs(self) -> pd.DataFrame:
        """Levels, temperatures and the like by hub, component, name, scenario and time."""
        return self._tidy(self._output_rows, "value")

    @cached_property
    def prices(self) -> pd.DataFrame:
        """What one more kWh of demand would cost, by hub, carrier, scenario and time."""
        return self._tidy(self._price_rows, "price")

    def flow(self, carrier: str, hub: str | None = None) -> pd.DataFrame:
        """One carrier's flows, a column a component; summed over hubs unless one is named."""
        rows = _select(self._flow_rows, carrier=carrier, hub=hub)
        table = pd.DataFrame(rows.values, rows.labels["component"], self.timeline.index)
        return table.groupby(level=0, sort=False).sum().T

    def output(self, component: str, name: str, hub: str | None = None) -> pd.Series:
        """One output of one component. The hub may be left out where only one has it."""
        return self._one(_select(self._output_rows, hub=hub, component=component, name=name), name)

    def price(self, carrier: str, hub: str | None = None) -> pd.Series:
        """One carrier's marginal price per kWh. The hub may be left out where only one has it."""
        return self._one(_select(self._price_rows, carrier=carrier, hub=hub), carrier)

    @cached_property
    def _flow_rows(self) -> _Rows:
        parts = [
            ([(*self._nodes[n], c) for n, c in zip(f.nodes, f.block.batch.names, strict=True)], kw)
            for f, kw in self._flows
        ]
        if self.feeder is not None and "loss_kw" in self.feeder.details:
            payer = (self.feeder.feeder.hub, self.feeder.feeder.carrier, "feeder losses")
            parts.append(([payer], -self.feeder.details["loss_kw"]))
        return _rows(["hub", "carrier", "component"], parts, self.timeline.columns)

    @cached_property
    def _output_rows(self) -> _Rows:
        parts = (
            ([(*at, name) for at in zip(block.batch.hubs, block.batch.names, strict=True)], values)
            for block, name, values in self._outputs
        )
        return _rows(["hub", "component", "name"], parts, self.timeline.columns)

    @cached_property
    def _price_rows(self) -> _Rows:
        return _rows(["hub", "carrier"], [(self._nodes, self._prices)], self.timeline.columns)

    def _totals(self, rates: list[Any]) -> list[tuple[str, str, str, float]]:
        return [
            (hub, component, name, total)
            for block, name, rate in rates
            for hub, component, total in zip(
                block.batch.hubs,
                block.batch.names,
                block.counts * (rate @ self.timeline.weights),
                strict=True,
            )
        ]

    def _tidy(self, rows: _Rows, name: str) -> pd.DataFrame:
        line, series = self.timeline, len(rows.labels)
        table: dict[str, Any] = {}
        for key, labels in rows.labels.items():
            codes, names = pd.factorize(labels)
            table[key] = pd.Categorical.from_codes(codes.repeat(line.columns), names)
        table["scenario"] = pd.Categorical.from_codes(
            np.tile(line.scenario, series), list(line.scenarios)
        )
        table["time"] = line.horizon.times[np.tile(line.step, series)]
        return pd.DataFrame({**table, name: rows.values.ravel()})

    def _one(self, rows: _Rows, name: str) -> pd.Series:
        if len(rows.labels) > 1:
            raise InputError(
                f"Several hubs have '{name}'; say which. {suggest('', rows.labels.hub)}"
            )
        return pd.Series(rows.values[0], self.timeline.index, name=name)

    def __repr__(self) -> str:
        return f"Result(status='optimal', cost={self.cost:.8g}, gap={self.gap:.2g})"


def _select(rows: _Rows, **wanted: str | None) -> _Rows:
    keep = np.ones(len(rows.labels), dtype=bool)
    for key, value in wanted.items():
        if value is not None:
            match = keep & (rows.labels[key] == value).to_numpy()
            if not match.any():
                choices = rows.labels[key][keep].unique()
                raise InputError(f"No {key} '{value}' here. {suggest(value, choices)}")
            keep = match
    return _Rows(rows.labels[keep], rows.values[keep])

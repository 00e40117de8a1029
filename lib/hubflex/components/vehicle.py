"""Electric vehicles: batteries that come and go."""

from typing import Annotated, Any, Self

import cvxpy as cp
import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Efficiency, Name, NonNegative, NonNegativeProfile, ShareProfile

ClockHour = Annotated[NonNegative, Field(le=24)]


class Vehicle(Component):
    """Arrives with one level and must leave with another. Time wraps round, so a stay may too."""

    capacity_kwh: NonNegative
    """The highest level."""
    charge_kw: NonNegativeProfile
    """The most it takes from the hub."""
    arrival_kwh: NonNegativeProfile
    """The level with which it arrives."""
    departure_kwh: NonNegativeProfile
    """The least level with which it leaves."""
    arrival_hour: ClockHour | None = None
    """When it arrives each day by the local clock, as in 17.5 for half past five."""
    departure_hour: ClockHour | None = None
    """When it leaves each day."""
    connected: ShareProfile = 1.0
    """The share of each step for which it is plugged in. With hours, both must hold."""
    discharge_kw: NonNegativeProfile = 0.0
    """The most it gives to the hub."""
    min_kwh: NonNegative = 0.0
    """The lowest level."""
    charge_efficiency: Efficiency = 1.0
    """The share of what it takes that is stored."""
    discharge_efficiency: Efficiency = 1.0
    """The share of what leaves the battery that reaches the hub."""
    wear_price: NonNegative = 0.0
    """Money per kWh given to the hub."""
    smart: bool = True
    """Whether charging is scheduled. If not, it charges on arrival up to `departure_kwh`."""
    carrier: Name = "electricity"
    """What it charges with."""

    @model_validator(mode="after")
    def _hours_come_together(self) -> Self:
        if (self.arrival_hour is None) != (self.departure_hour is None):
            raise ValueError("give both arrival_hour and departure_hour, or neither.")
        hours = self.arrival_hour, self.departure_hour
        if self.arrival_hour is not None and (hours[0] == hours[1] or set(hours) == {0, 24}):
            raise ValueError("arrival_hour and departure_hour are the same.")
        return self

    def equations(self, batch: Batch) -> Equations:
        plugged = self.connected * self._at_hub(batch)
        here = plugged > 0
        arrives, leaves = here & ~batch.previous(here), here & ~batch.previous(here, -1)
        by_scenario = here.reshape(len(here), -1, batch.timeline.horizon.steps)
        batch.require(~by_scenario.all(axis=2).any(axis=1, keepdims=True), _NEVER_AWAY)
        fits = (self.min_kwh <= self.arrival_kwh) & (self.arrival_kwh <= self.capacity_kwh)
        batch.require(fits | ~arrives, "arrival_kwh is not between min_kwh and capacity_kwh")
        target = np.where(leaves, self.departure_kwh, 0)
        batch.require(target <= self.capacity_kwh, "departure_kwh is above capacity_kwh")

        stored_per_kw = batch.step_hours * self.charge_efficiency
        brought = np.where(arrives, self.arrival_kwh, 0)
        fullest = _over_stay(batch, here, brought + stored_per_kw * plugged * self.charge_kw)
        batch.require(fullest >= target - 1e-9, "charge_kw cannot reach departure_kwh in time")

        lowest = np.maximum(here * self.min_kwh, np.minimum(target, fullest))
        highest = here * self.capacity_kwh
        if not self.smart:
            wanted = _over_stay(batch, here, target, backwards=True)
            lowest = highest = np.clip(wanted, _over_stay(batch, here, brought), fullest)
        level = batch.variable(lowest, highest)
        charge = batch.variable(upper=plugged * self.charge_kw)
        discharge = batch.variable(upper=plugged * self.discharge_kw * self.smart)
        before = brought + cp.multiply(here & ~arrives, batch.previous(level))
        spent = cp.multiply(batch.step_hours / self.discharge_efficiency, discharge)
        equations = Equations(
            flows={self.carrier: discharge - charge},
            constraints=[level == before + cp.multiply(stored_per_kw, charge) - spent],
            outputs={"charge_kw": charge, "discharge_kw": discharge, "level_kwh": level},
            exclusive=[(charge, discharge)],
        )
        if np.any(self.wear_price):
            equations.costs["wear"] = cp.multiply(self.wear_price, discharge)
        return equations

    def _at_hub(self, batch: Batch) -> Any:
        """The share of each step that lies between the hours of arrival and departure."""
        if self.arrival_hour is None or self.departure_hour is None:
            return 1.0
        clock = batch.timeline.horizon.times.tz_localize(None)
        hour = np.asarray((clock - clock.normalize()) / pd.Timedelta(hours=1))[batch.timeline.step]
        stay = (self.departure_hour - self.arrival_hour) % 24

        def stayed(until: np.ndarray) -> np.ndarray:
            days, rest = np.divmod(until - self.arrival_hour, 24)
            return days * stay + np.minimum(rest, stay)

        return ((stayed(hour + batch.step_hours) - stayed(hour)) / batch.step_hours).round(9)

    def inflexible(self) -> Self:
        return self.replace(smart=False) if self.smart else self


_NEVER_AWAY = (
    "it is never away for a whole step. Give arrival_hour and departure_hour, or connected, "
    "or use a storage"
)


def _over_stay(batch: Batch, here: np.ndarray, kwh: np.ndarray, backwards: bool = False) -> Any:
    """The running sum of an energy since the vehicle arrived, or until it leaves."""
    steps, order = batch.timeline.horizon.steps, -1 if backwards else 1
    # Two laps of each scenario, so that a stay which wraps round is seen from its start.
    here, kwh = (np.tile(part.reshape(-1, steps)[:, ::order], 2) for part in (here, kwh))
    total = kwh.cumsum(axis=1)
    since = total - np.maximum.accumulate(np.where(here, 0, total), axis=1)
    return since[:, steps:][:, ::order].reshape(batch.shape)

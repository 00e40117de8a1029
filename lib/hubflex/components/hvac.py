"""Variable-air-volume HVAC: a coil in each room, and one fan for all of them."""

from typing import Annotated, Any, Self

import cvxpy as cp
import numpy as np
from pydantic import Field, model_validator

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Gain, Name, Number, Positive, Text
from hubflex.components.airflow import Coil, Repair, in_steps

MOST_BINARIES = 16
"""A step's binaries are multiplied in pairs and triples: 16 of them make 680 products."""


class Hvac(Component):
    """Blows warm or cold air into rooms. No room is heated and cooled in the same step.

    The equations are not convex. They are relaxed and then repaired, so the schedule obeys them
    exactly and `Result.gap` says how far its cost can be from the best.
    """

    rooms: Annotated[tuple[Text, ...], Field(min_length=1)]
    """The rooms it serves. Each needs a lowest and a highest temperature."""
    max_airflow_m3_s: Positive
    """The most air that the fan moves, over all rooms."""
    fan_curve: tuple[Number, Number, Number, Number]
    """The fan's kW as a cubic in its airflow in m³/s: four coefficients, the constant first."""
    heating: Name | None = "heat"
    """The carrier that feeds the heating coils, if any."""
    cooling: Name | None = None
    """The carrier that feeds the cooling coil, if any."""
    fan_carrier: Name = "electricity"
    """The carrier that drives the fan."""
    heating_air_c: Number = 50.0
    """The temperature of the air that heats."""
    cooling_air_c: Number = 12.5
    """The temperature of the air that cools."""
    heating_efficiency: Gain = 1.0
    """kWh into the room per kWh of the heating carrier."""
    cooling_efficiency: Gain = 1.0
    """kWh out of the room per kWh of the cooling carrier."""
    air_kj_per_m3_k: Positive = 1.2
    """The heat that warms a cubic metre of air by one degree."""
    airflow_steps_m3_s: tuple[Positive, ...] = ()
    """If given, each room's airflow is a sum of some of these. Only small cases solve."""

    @model_validator(mode="after")
    def _can_be_solved(self) -> Self:
        modes = bool(self.heating) + bool(self.cooling)
        if not modes:
            raise ValueError("give heating, cooling or both.")
        if len(set(self.rooms)) < len(self.rooms):
            raise ValueError("rooms: a room is listed twice.")
        _, _, square, cube = self.fan_curve
        if cube < 0 or square + cube * self.max_airflow_m3_s < 0:
            raise ValueError("fan_curve: it must bend upwards, below its chord to full airflow.")
        airflows = np.linspace(0, self.max_airflow_m3_s, 101)
        if np.polynomial.Polynomial(self.fan_curve)(airflows).min() < 0:
            raise ValueError("fan_curve: the fan's power falls below 0.")
        if (binaries := len(self.airflow_steps_m3_s) * len(self.rooms) * modes) > MOST_BINARIES:
            raise ValueError(
                f"airflow_steps_m3_s: {binaries} binaries a step are more than the "
                f"{MOST_BINARIES} that can be solved. Leave it out for a continuous airflow."
            )
        return self

    def equations(self, batch: Batch) -> Equations:
        fan = batch.variable()
        equations = Equations(flows={self.fan_carrier: -fan}, outputs={"fan_kw": fan})
        modes = {
            "heating": (self.heating, 1, self.heating_air_c, self.heating_efficiency),
            "cooling": (self.cooling, -1, self.cooling_air_c, self.cooling_efficiency),
        }
        coils: list[Coil] = []
        for room in self.rooms:
            powers: list[Any] = []
            for mode, (carrier, sign, air_c, efficiency) in modes.items():
                if carrier is None:
                    continue
                coil = Coil(batch, room, sign, air_c, self.air_kj_per_m3_k, self.max_airflow_m3_s)
                coils.append(coil)
                powers.append(coil.power)
                for key, kw in ((room, sign * coil.power), (carrier, -coil.power / efficiency)):
                    equations.flows[key] = equations.flows.get(key, 0) + kw
                total = equations.outputs.get(f"{mode}_kw", 0)
                equations.outputs[f"{mode}_kw"] = total + coil.power
            if len(powers) == 2:
                equations.exclusive.append((powers[0], powers[1]))

        airflow = equations.outputs["airflow_m3_s"] = batch.variable(upper=self.max_airflow_m3_s)
        equations.constraints.append(airflow == cp.sum([coil.airflow for coil in coils]))
        curve = np.polynomial.Polynomial(self.fan_curve)
        if self.airflow_steps_m3_s:
            equations.constraints += in_steps(batch, coils, fan, curve, self.airflow_steps_m3_s)
        else:
            equations.refinement = Repair(coils, airflow, fan, curve).refinement()
        return equations

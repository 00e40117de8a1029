"""Sources whose output follows from the weather."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Name, NonNegative, NonNegativeProfile, Number, Profile
from hubflex.components.supply import Source


class SolarArray(Component):
    """PV whose output falls as its cells warm. It may be curtailed."""

    rated_kw: NonNegative
    """Its output at 1,000 W/m² and a cell temperature of 25 °C."""
    irradiance_w_m2: NonNegativeProfile
    """The sunlight on the plane of the array."""
    outdoor_c: Profile
    """The air temperature."""
    loss_per_k: NonNegative = Field(0.004, le=0.02)
    """The share of its rating lost for each kelvin by which the cells are above 25 °C."""
    noct_c: Number = 45.0
    """The nominal operating cell temperature, at 800 W/m² in air of 20 °C."""
    carrier: Name = "electricity"
    """What is produced."""

    def equations(self, batch: Batch) -> Equations:
        batch.require(self.outdoor_c < 100, "outdoor_c is too high for a temperature in °C")
        cell_c = self.outdoor_c + self.irradiance_w_m2 * (self.noct_c - 20) / 800
        share = self.irradiance_w_m2 / 1000 * (1 - self.loss_per_k * (cell_c - 25))
        return _curtailable(batch, self.carrier, self.rated_kw * share.clip(min=0))


class WindTurbine(Component):
    """A turbine whose output is cubic from its cut-in to its rated speed. It may be curtailed."""

    rated_kw: NonNegative
    """Its output from the rated speed to the cut-out speed."""
    speed_m_s: NonNegativeProfile
    """The wind speed at the height of the rotor."""
    cut_in_m_s: NonNegative = 3.0
    """The speed at which it starts."""
    rated_m_s: NonNegative = 12.0
    """The speed at which it reaches its rating."""
    cut_out_m_s: NonNegative = 25.0
    """The speed at which it stops."""
    carrier: Name = "electricity"
    """What is produced."""

    @model_validator(mode="after")
    def _speeds_in_order(self) -> Self:
        if not self.cut_in_m_s < self.rated_m_s < self.cut_out_m_s:
            raise ValueError("cut_in_m_s, rated_m_s and cut_out_m_s must rise in that order.")
        return self

    def equations(self, batch: Batch) -> Equations:
        ramp = (self.speed_m_s - self.cut_in_m_s) / (self.rated_m_s - self.cut_in_m_s)
        share = np.where(self.speed_m_s < self.cut_out_m_s, ramp.clip(0, 1) ** 3, 0)
        return _curtailable(batch, self.carrier, self.rated_kw * share)


def _curtailable(batch: Batch, carrier: str, available_kw: np.ndarray) -> Equations:
    equations = Source.model_construct(carrier=carrier, available_kw=available_kw).equations(batch)
    equations.outputs["available_kw"] = available_kw
    return equations

"""A heat pump that can run in reverse."""

import cvxpy as cp
import numpy as np

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Name, NonNegativeProfile, Share
from hubflex.base.modes import time_shared


class ReversibleHeatPump(Component):
    """Heats or cools in each step, never both."""

    heating_kw: NonNegativeProfile
    """The most heat it gives."""
    cooling_kw: NonNegativeProfile
    """The most cooling it gives."""
    heating_cop: NonNegativeProfile
    """kWh of heat per kWh taken."""
    cooling_cop: NonNegativeProfile
    """kWh of cooling per kWh taken."""
    min_load: Share = 0.0
    """The least it gives while it runs, as a share of that mode's most."""
    input: Name = "electricity"
    """The carrier it takes."""
    heating: Name = "heat"
    """The carrier it gives when it heats."""
    cooling: Name = "cooling"
    """The carrier it gives when it cools."""

    def equations(self, batch: Batch) -> Equations:
        for key, cop in (("heating_cop", self.heating_cop), ("cooling_cop", self.cooling_cop)):
            batch.require(cop > 0, f"{key} must be above 0")
            batch.require(cop < 15, f"{key} looks like a percentage. Give 3 for 300 %")
        heat, cooling = batch.variable(upper=self.heating_kw), batch.variable(upper=self.cooling_kw)
        taken = cp.multiply(1 / self.heating_cop, heat) + cp.multiply(1 / self.cooling_cop, cooling)
        equations = Equations(
            flows={self.input: -taken, self.heating: heat, self.cooling: cooling},
            outputs={"input_kw": taken, "heating_kw": heat, "cooling_kw": cooling},
        )
        if not np.any(self.min_load):
            equations.constraints.append(time_shared(heat, cooling))
            equations.exclusive.append((heat, cooling))
            return equations
        heats, cools = batch.binary(), batch.binary()
        equations.constraints.append(heats + cools <= 1)
        for given, most, on in ((heat, self.heating_kw, heats), (cooling, self.cooling_kw, cools)):
            equations.constraints += [
                given >= cp.multiply(self.min_load * most, on),
                given <= cp.multiply(most, on),
            ]
        return equations

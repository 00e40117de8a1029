"""A place where carriers balance."""

from pydantic import field_validator

from hubflex.base.fields import Efficiency, Positive, Text
from hubflex.base.parameters import Parameters


class Hub(Parameters):
    """A building or a site, or many identical ones."""

    count: Positive = 1.0
    """How many identical hubs this stands for."""
    bus: Text | dict[Text, Positive] | None = None
    """Its bus on the feeder, or several with the weights by which its load is spread."""
    power_factor: Efficiency = 1.0
    """Sets the reactive power that goes with its net draw from the feeder."""

    @field_validator("bus")
    @classmethod
    def _some_bus(cls, bus: str | dict[str, float] | None) -> str | dict[str, float] | None:
        if bus == {}:
            raise ValueError("names no bus.")
        return bus

    @property
    def bus_shares(self) -> dict[str, float]:
        """The share of its load at each bus."""
        weights = {self.bus: 1.0} if isinstance(self.bus, str) else self.bus or {}
        total = sum(weights.values())
        return {bus: weight / total for bus, weight in weights.items()}

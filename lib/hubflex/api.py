"""Everything that `hubflex` exports. The rest of the package may change."""

from hubflex.base.batch import Batch
from hubflex.base.component import Component, Equations
from hubflex.base.fields import Efficiency, Name, NonNegative, NonNegativeProfile, Profile
from hubflex.base.horizon import Horizon
from hubflex.components.building import Room, Thermostat
from hubflex.components.converter import Converter
from hubflex.components.demand import Demand
from hubflex.components.response import Shiftable
from hubflex.components.storage import Storage
from hubflex.components.supply import Link, Source, Supply
from hubflex.core.model import Model
from hubflex.core.result import Result
from hubflex.core.system import System
from hubflex.errors import HubflexError, InfeasibleError, InputError, SolveError, UnboundedError
from hubflex.network.feeder import Feeder
from hubflex.network.powerflow import power_flow
from hubflex.uncertainty.pefficient import p_efficient_point

__all__ = [
    "Batch",
    "Component",
    "Converter",
    "Demand",
    "Efficiency",
    "Equations",
    "Feeder",
    "Horizon",
    "HubflexError",
    "InfeasibleError",
    "InputError",
    "Link",
    "Model",
    "Name",
    "NonNegative",
    "NonNegativeProfile",
    "Profile",
    "Result",
    "Room",
    "Shiftable",
    "SolveError",
    "Source",
    "Storage",
    "Supply",
    "System",
    "Thermostat",
    "UnboundedError",
    "p_efficient_point",
    "power_flow",
]

"""Schedules for multi-energy systems: describe a `System`, solve it, and read the `Result`."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hubflex.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    # CVXPY takes a second to load, and a command such as `hubflex inspect` never needs it.
    if (name.startswith("_") and name != "__all__") or name in _SUBMODULES:
        raise AttributeError(f"module 'hubflex' has no attribute '{name}'")
    return getattr(import_module("hubflex.api"), name)


def __dir__() -> list[str]:
    return list(import_module("hubflex.api").__all__)


_SUBMODULES = {module.name for module in iter_modules(__path__)}  # noqa: F405

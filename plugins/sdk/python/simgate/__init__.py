"""Runs, steps and sweeps simgate scenarios, and makes Python models part of them."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import InputError, RunError, RunWarning
from ._plugin import Context, Description, Plugin, Port
from ._stepped import Stepped
from ._values import Int64

# Loaded on first use, so that a model starts quickly and needs neither pandas nor Gymnasium.
_LAZY = {
    "Environment": "_environment",
    "Result": "_results",
    "Simulation": "_simulation",
    "open": "_simulation",
    "read": "_results",
    "run": "_run",
    "serve": "_server",
    "sweep": "_sweep",
}

if TYPE_CHECKING:
    from ._environment import Environment as Environment
    from ._results import Result as Result
    from ._results import read as read
    from ._run import run as run
    from ._server import serve
    from ._simulation import Simulation as Simulation
    from ._simulation import open as open
    from ._sweep import sweep as sweep
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'simgate' has no attribute '{name}'")
        return getattr(import_module(f".{_LAZY[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *_LAZY]


# What a model needs. `from simgate import *` must not hide Python's own `open`.
__all__ = [
    "Context",
    "Description",
    "InputError",
    "Int64",
    "Plugin",
    "Port",
    "RunError",
    "RunWarning",
    "Stepped",
    "serve",
]

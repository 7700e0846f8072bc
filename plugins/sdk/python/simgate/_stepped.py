"""What the author of a fixed-step model writes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from ._plugin import Context, Port


class Stepped(ABC):
    """A model that wakes at fixed times and reads its latest inputs.

    Its parameters are its other class attributes that hold data, and the arguments of `__init__`.
    They have the scenario's values by the time `__init__` runs, and so has `context`.
    """

    period: Any
    """A number, or text such as "15min", which becomes a number. The scenario may set it as a parameter."""
    offset: Any = 0
    """How long after the start the first step comes."""
    inputs: Mapping[str, Any] = {}
    """With the value that each has until one arrives."""
    outputs: Sequence[str | Port] = ()
    units: Mapping[str, str] = {}
    """By the name of an input or output."""
    wait_for_inputs: bool = False
    """A step then sees the inputs of its own time. Otherwise the next step does."""

    context: Context
    received: Mapping[str, list[Any]]
    """Every value that has arrived since the step before."""

    @abstractmethod
    def step(self, time: float, inputs: dict[str, Any]) -> Mapping[str, object] | None:
        """Returns values by output. One that is left out or None sends nothing."""

    def close(self) -> None:  # noqa: B027 (optional on purpose)
        """The last call, also after a failure."""

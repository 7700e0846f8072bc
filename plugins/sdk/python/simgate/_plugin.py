"""What a model implements, and what it is told."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ._errors import RunError
from ._parameters import Settings, fill


@dataclass(frozen=True)
class Port:
    name: str
    type: Literal["boolean", "number", "integer", "string", "bytes", "list", "record", "signal"] | None = None
    """None: the port carries any value."""
    unit: str = ""
    continuous: bool = False
    """Its events sample a quantity that also changes between them."""
    sampled: bool = False
    """Of an input: it is read only at the model's own events, as by a model with a fixed step."""
    relative: bool = False
    """It carries a difference, such as a rise in temperature, so no unit's offset applies."""


@dataclass(frozen=True)
class Description:
    inputs: Sequence[str | Port] = ()
    outputs: Sequence[str | Port] = ()
    lookahead: float = 0
    """An input at t causes no output before t + lookahead. May be math.inf."""
    confluent: bool = False
    """The next time is not asked for between an internal event and the inputs of the same microstep."""
    wait_for_inputs: bool = False
    """Asks for the scenario's waitForInputs: its event at a time comes after its inputs of that time."""


@dataclass(frozen=True)
class Context:
    """Times are in the model's time unit: seconds, unless the scenario gives it a `timeUnit`."""

    name: str
    parameters: dict[str, Any]
    start: float
    stop: float
    seed: int
    """From 1 to 2^31 - 1, derived from the scenario's seed and the model's name."""
    ticks_per_unit: float
    time_unit: float
    """Seconds in one unit of the model's time."""
    linked_inputs: Sequence[str]
    observed_outputs: Sequence[str]
    """The names that the scenario links from or records, so that a plugin can offer ports on demand."""
    observes_all: bool
    warn: Callable[[str], None]
    """Tells the user, with the model's name. May be called at any time."""

    def read(self, settings: type[Settings]) -> Settings:
        """The parameters as a dataclass. An unknown, missing or mistyped one is reported with its file and line."""
        return fill(settings, self.parameters)


class Plugin(ABC):
    """One model. Times never decrease and always lie on a tick. After a call raises, only `close` follows."""

    no_input_before = -math.inf
    """In `process_internal_event`: no input comes before this time, unless the model's own output causes it.

    It lets a model wait for a clock outside. It differs with the placement, so results must not depend on it.
    """

    _simgate_emit: Callable[[str, object], None] | None = None

    @abstractmethod
    def init(self, context: Context) -> Description:
        """The first call."""

    def get_next_internal_event_time(self) -> float:
        """math.inf when passive. Changes nothing observable."""
        return math.inf

    def process_internal_event(self, time: float) -> None:
        """Takes the step that is due, and calls `emit` for its outputs."""
        raise NotImplementedError(f"{type(self).__name__} has an internal event but no process_internal_event")

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        """Takes one input. To answer at once, make `time` the next internal event's time."""
        raise NotImplementedError(f"{type(self).__name__} has an input but no process_external_event")

    def get_output_event(self, port: str) -> object:
        """For a model that keeps its outputs and does not `emit`: the last internal event's, or None."""
        return None

    def close(self) -> None:  # noqa: B027 (optional on purpose)
        """The last call, also after a failure and when simgate has gone."""

    def emit(self, port: str, value: object) -> None:
        """Sends a copy of the value. One internal event may emit several values on a port."""
        if self._simgate_emit is None:
            raise RunError(
                f'the model emitted on "{port}" outside process_internal_event',
                hint="Keep the value, make the present time the next internal event's, and emit it there.",
            )
        self._simgate_emit(port, value)

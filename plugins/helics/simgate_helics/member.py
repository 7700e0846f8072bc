"""A federate that has joined, with its times in ticks from the scenario's start."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Mapping
from typing import Any

from .config import Outline
from .federate import Federate
from .interfaces import Event, Messages, Values
from .waker import Waker


class FederationEnded(Exception):
    """It grants this federate no more time."""


class Member:
    def __init__(
        self,
        federate: Federate,
        outline: Outline,
        settings: Mapping[str, Any],
        ticks_per_second: float,
        last_tick: float,
        warn: Callable[[str], None],
    ) -> None:
        self._federate = federate
        self._goes_last = outline.goes_last
        self._ticks_per_second = ticks_per_second
        self._last_tick = last_tick
        self._warn = warn
        self._values = Values(federate, outline)
        self._messages = Messages(federate, outline)
        self._waker = Waker(federate.handle) if outline.endpoints and not outline.period else None
        self.granted = 0

        federate.initialize()
        for port, value in settings["initial"].items():
            self._values.publish(port, value)
        federate.start()
        self._values.warn_of_units(warn)
        has_partners = bool(outline.endpoints) or self._values.have_sources()
        self._needs_company = has_partners and not settings["outliveOthers"]
        self._arrived = self._values.defaults()
        self._collect()

    @property
    def has_arrivals(self) -> bool:
        return bool(self._arrived)

    def request(self, earliest: int, tick: int) -> None:
        """The grant comes before `tick` if a value or message does."""
        self._federate.set_time_delta((earliest - self.granted) / self._ticks_per_second)
        self._federate.await_answers(earliest == tick and not self._goes_last)
        with self._waker.watching() if self._waker and earliest < tick else contextlib.nullcontext():
            seconds = self._federate.request(tick / self._ticks_per_second)
        self._accept(seconds, tick)

    def request_step(self, tick: int) -> None:
        """HELICS finds the time itself, so that no rounding can skip a period."""
        self._federate.await_answers(not self._goes_last)
        self._accept(self._federate.request_step(), tick)

    def take(self) -> list[Event]:
        """What came with the last grant."""
        arrived, self._arrived = self._arrived, []
        return arrived

    def send(self, port: str, value: object) -> None:
        if port in self._values:
            self._values.publish(port, value)
        else:
            self._messages.send(port, value)

    def _accept(self, seconds: float | None, requested: int) -> None:
        if seconds is None:
            raise FederationEnded
        self.granted = min(max(self._to_tick(seconds), self.granted + 1), requested)
        self._collect()
        if self._needs_company and not self._arrived and self.granted < self._last_tick and self._federate.is_alone():
            self._needs_company = False
            self._warn(
                "the federates that it listens to left before the stop, and the scenario went on without them. "
                "If they did not fail, lower stop, or set outliveOthers: true."
            )

    def _collect(self) -> None:
        self._arrived += self._values.updates()
        self._arrived += self._messages.arrivals()

    def _to_tick(self, seconds: float) -> int:
        return math.floor(seconds * self._ticks_per_second + 0.5)

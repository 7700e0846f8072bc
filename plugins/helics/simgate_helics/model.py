"""The model that stands for the rest of the federation."""

from __future__ import annotations

import contextlib
import math
from collections import deque
from collections.abc import Iterator
from typing import Any

import helics

from simgate import Context, Description, InputError, Plugin, Port, RunError
from simgate._errors import suggest

from . import config, values
from .federate import Federate
from .interfaces import Event
from .member import FederationEnded, Member
from .pace import EventDriven, Pace, Periodic

_COARSEST_TICK_SECONDS = 1e-5


class Model(Plugin):
    """Joins at its first event, so that a scenario can be checked with no federation. Times are kept in ticks."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._federate: Federate | None = None
        self._member: Member | None = None
        self._due: float = 0
        self._unsent: list[Event] = []
        self._delayed: deque[tuple[int, Event]] = deque()
        self._told: set[str] = set()

    def init(self, context: Context) -> Description:
        settings, self._context = self._settings, context
        self._config = config.load(settings["config"], settings.get("broker"), settings.get("period"))
        outline = self._outline = config.outline(self._config)
        self._ticks_per_second = context.ticks_per_unit / context.time_unit
        self._first_tick = math.floor(context.start * context.ticks_per_unit + 0.5)
        self._last_tick = self._to_tick(context.stop)
        self._pace = self._choose_pace()
        # HELICS hands a value over at any grant within its input_delay, and with no period there are many such grants.
        self._input_delay = 0 if outline.period else round(outline.input_delay * self._ticks_per_second / 1e9)
        self._check_initial()

        def port(interface: config.Interface, is_sampled: bool = False) -> Port:
            kind = values.kind_of(interface.type)
            return Port(interface.name, kind.port_type if kind else None, interface.unit, sampled=is_sampled)

        return Description(
            inputs=[*(port(each, outline.period > 0) for each in outline.publications), *map(port, outline.endpoints)],
            outputs=[*map(port, outline.inputs), *(Port(each.name, "record") for each in outline.endpoints)],
            wait_for_inputs=not (outline.period or outline.goes_last),
        )

    def get_next_internal_event_time(self) -> float:
        return (self._first_tick + self._due) / self._context.ticks_per_unit

    def process_internal_event(self, time: float) -> None:
        now = int(self._due)
        with self._errors_told():
            member = self._member or self._join()
            if member.granted < now:
                release = self._delayed[0][0] if self._delayed else math.inf
                bound = min(self._to_tick(self.no_input_before), release)
                self._pace.advance(member, now, bound, bool(self._unsent) or release <= now)
            if member.granted > now:
                self._due = member.granted
                return
            arrived = member.take()
            if arrived or self._unsent:
                self._send_all(member)
            self._due = self._pace.after(now)
            self._delayed.extend((now and now + self._input_delay, event) for event in arrived)
            while self._delayed and self._delayed[0][0] <= now:
                self.emit(*self._delayed.popleft()[1])

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        if self._due == math.inf:
            return
        self._unsent.append((port, value))
        member, now = self._member, self._to_tick(time)
        if member is None or member.granted < now:
            return
        if member.granted > now:
            self._warn(
                "values were sent one tick late, since they came after it had asked the federation for a later time. "
                "That happens if a model in a loop with it has waitForInputs, or a stepped run sends them. "
                "Give it a period."
            )
        with self._errors_told():
            self._send_all(member)
        if member.granted < self._due:
            self._due = self._pace.after(member.granted)

    def close(self) -> None:
        if self._federate is None:
            return
        is_complete = self._due > self._last_tick or self._last_tick == math.inf
        lost = sum(port not in {each.name for each in self._outline.publications} for port, _ in self._unsent)
        if is_complete and lost:
            self._warn(f"messages that came after its last step were not sent: {lost}")
        with contextlib.suppress(helics.HelicsException):  # A federation that has failed was told of already.
            self._federate.leave(None if is_complete else "the simgate scenario ended before its stop")

    def _choose_pace(self) -> Pace:
        outline, tick_seconds = self._outline, 1 / self._ticks_per_second
        if tick_seconds < 0.999e-9:
            raise InputError("HELICS counts nanoseconds, and the resolution is finer", hint="Raise it to 1e-9.")
        if 0 < outline.period < 0.999e9 * tick_seconds:
            raise InputError("its period is shorter than a tick", key=["config"], hint="Lower the resolution.")
        if outline.period:
            return Periodic(outline, self._ticks_per_second)
        if outline.is_uninterruptible:
            raise InputError(
                "an uninterruptible federate needs the times of its steps, and the configuration has no period",
                key=["config"],
                hint="Add period, in seconds, beside config.",
            )
        if tick_seconds > _COARSEST_TICK_SECONDS * 1.001:
            raise InputError(
                f"a federate with no period needs a resolution of {_COARSEST_TICK_SECONDS:g} s or finer",
                key=["config"],
                hint="Lower the resolution, or add period, in seconds, beside config.",
            )
        return EventDriven(outline, self._ticks_per_second, min(self._last_tick, 2**50))

    def _check_initial(self) -> None:
        types = {each.name: each.type for each in self._outline.publications}
        for name, value in self._settings["initial"].items():
            if name not in types:
                raise InputError(f'there is no publication "{name}"', key=["initial", name], hint=suggest(name, types))
            try:
                values.kind_for(value, name, values.kind_of(types[name]))
            except RunError as error:
                raise InputError(str(error), key=["initial", name]) from None

    def _join(self) -> Member:
        federate = self._federate = Federate(self._config, self._settings["scratch"], self._warn)
        if self._input_delay:
            federate.drop_input_delay()
        self._member = Member(
            federate, self._outline, self._settings, self._ticks_per_second, self._last_tick, self._warn
        )
        return self._member

    def _send_all(self, member: Member) -> None:
        self._pace.note_traffic(member.granted, bool(self._unsent))
        unsent, self._unsent = self._unsent, []
        for port, value in unsent:
            member.send(port, value)

    @contextlib.contextmanager
    def _errors_told(self) -> Iterator[None]:
        try:
            yield
        except FederationEnded:
            self._due = math.inf
            self._warn("the federation ended this federate before the stop. It stays passive and drops further input.")
        except helics.HelicsException as error:
            self._due = min(self._due, self._last_tick)
            raise RunError(f"HELICS: {config.reason(error)}") from None

    def _warn(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            self._context.warn(message)

    def _to_tick(self, time: float) -> float:
        ticks = time * self._context.ticks_per_unit
        return ticks if math.isinf(ticks) else math.floor(ticks + 0.5) - self._first_tick

"""Which times the federate asks for. All times are ticks from the scenario's start."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

from simgate import RunError

from .config import Outline
from .member import Member

_MOST_IDLE_TICKS = 2000


class Pace(ABC):
    """`member.granted` never passes a time at which the scenario could still send."""

    def __init__(self, outline: Outline, ticks_per_second: float) -> None:
        self._outline = outline
        self._ticks_per_nanosecond = ticks_per_second / 1e9

    @abstractmethod
    def advance(self, member: Member, now: int, no_input_before: float, has_output: bool) -> None:
        """Gets a grant for now or later. `has_output` says that the scenario has sent what has yet to go out."""

    @abstractmethod
    def after(self, now: int) -> int:
        """When to advance next, once the federate has been at `now`."""

    def note_traffic(self, now: int, has_sent: bool) -> None:  # noqa: B027 (optional on purpose)
        """The federate has sent or received something."""

    def _to_tick(self, nanoseconds: int) -> int:
        return math.floor(nanoseconds * self._ticks_per_nanosecond + 0.5)


class Periodic(Pace):
    """Asks for every time that period, offset and time_delta allow, as a time-stepped federate does."""

    def __init__(self, outline: Outline, ticks_per_second: float) -> None:
        super().__init__(outline, ticks_per_second)
        self._nanoseconds = 0

    def advance(self, member: Member, now: int, no_input_before: float, has_output: bool) -> None:
        member.request_step(now)
        self._nanoseconds = self._following()

    def after(self, now: int) -> int:
        return self._to_tick(self._following())

    def _following(self) -> int:
        period, offset = self._outline.period, self._outline.offset
        earliest = self._nanoseconds + self._outline.time_delta
        if self._nanoseconds == 0 and offset > 0:
            earliest = max(earliest + 1, period + offset) if offset <= earliest else offset
        return offset - (offset - earliest) // period * period


class EventDriven(Pace):
    """Acts as a federate that asks for the time of its own next output, and is interrupted by what arrives.

    That time is not known ahead: the host tells only before when no input can come, and that differs with the
    placement. It must not show, yet HELICS treats a time that was asked for unlike an interruption, which also brings
    what others send at that very time. So the federate asks for the tick before the bound, and the model waits for its
    inputs at the bound. If any came, it asks for that time. If not, it asks for a later one, and can be interrupted.

    After sending, it goes two ticks one by one: a partner that the sending interrupts has answered by then.

    With wait_for_current_time_update both kinds of grant are alike, and it asks for the bound itself.
    """

    def __init__(self, outline: Outline, ticks_per_second: float, last_tick: float) -> None:
        super().__init__(outline, ticks_per_second)
        self._last_tick = last_tick
        # Only a grant with traffic starts a time_delta, or the one before a bound would forbid the one at the bound.
        self._gap = self._to_tick(outline.time_delta)
        self._earliest = max(self._gap, self._to_tick(outline.offset))
        self._idle_ticks = 0
        self._answers_by = 0

    def advance(self, member: Member, now: int, no_input_before: float, has_output: bool) -> None:
        if member.granted < now - 1 and self._answers_by > member.granted:
            member.request(now - 1, now - 1)
        if member.has_arrivals or has_output or now <= self._answers_by:
            return member.request(now, now)
        bound = int(max(now, min(no_input_before, self._last_tick)))
        if self._outline.goes_last:
            member.request(now, bound)
        else:
            # A run in steps has its bound just after a round time, at which others are likely to send.
            member.request(now, max(now + 1, bound - (2 if bound % 10 == 1 else 1)))
        self._idle_ticks = self._idle_ticks + 1 if bound <= now + 1 else 0
        if self._idle_ticks > _MOST_IDLE_TICKS:
            raise RunError(
                "it advances only a tick at a time, since an input could come at any of them",
                hint="Give it a period. A loop through another host or another federate with no period needs one.",
            )

    def after(self, now: int) -> int:
        return max(now + 1, self._earliest)

    def note_traffic(self, now: int, has_sent: bool) -> None:
        if has_sent and not self._outline.goes_last:
            self._answers_by = now + 2
        self._earliest = max(self._earliest, now + self._gap)
        self._idle_ticks = 0

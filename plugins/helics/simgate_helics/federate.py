"""The connection to a federation: joining, asking for time and leaving."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import helics

from simgate import RunError

from .config import Config, reason

_SECONDS_TO_WAIT_SILENTLY = 10
_ENDLESS_SECONDS = 9e9
"""HELICS grants a time above this to a federate that is finished."""


class Federate:
    def __init__(self, config: Config, scratch: str, warn: Callable[[str], None]) -> None:
        # Only from a file does HELICS read the core's keys too.
        file = Path(scratch, "federate.json")
        file.write_text(json.dumps(config))
        try:
            with _Reminder("waiting for the HELICS broker"):
                self.handle = helics.helicsCreateCombinationFederateFromConfig(str(file))
        except helics.HelicsException as error:
            raise RunError(
                f"cannot join the federation: {reason(error)}",
                hint="Start helics_broker with the same core type and room for this federate, or set broker to its "
                "address. Each federate needs a name of its own.",
            ) from None
        self.name: str = helics.helicsFederateGetName(self.handle)
        self._time_delta: float | None = None
        self._is_restrictive = helics.helicsFederateGetFlagOption(
            self.handle, helics.HELICS_FLAG_RESTRICTIVE_TIME_POLICY
        )
        self._awaits_answers = False

        def log(level: int, _source: Any, message: Any, _data: Any) -> None:
            text = helics.ffi.string(message).decode(errors="replace")
            if level == helics.HELICS_LOG_LEVEL_WARNING:
                warn(f"HELICS: {text}")
            elif level > helics.HELICS_LOG_LEVEL_WARNING:  # An error is also raised.
                print(text)

        self._log = helics.ffi.callback("void(int, const char*, const char*, void*)", log)
        helics.helicsFederateSetLoggingCallback(self.handle, self._log, helics.ffi.NULL)

    def set_time_delta(self, seconds: float) -> None:
        if seconds != self._time_delta:
            self._time_delta = seconds
            helics.helicsFederateSetTimeProperty(self.handle, helics.HELICS_PROPERTY_TIME_DELTA, seconds)

    def drop_input_delay(self) -> None:
        helics.helicsFederateSetTimeProperty(self.handle, helics.HELICS_PROPERTY_TIME_INPUT_DELAY, 0)

    def await_answers(self, is_on: bool) -> None:
        """HELICS 3.6 may grant a time on the word of a partner that has yet to see what was just sent to it, and whose
        answer then comes late, by chance. The restrictive policy prevents that. It can deadlock unless the request is
        for the earliest possible time, and with wait_for_current_time_update."""
        if is_on != self._awaits_answers and not self._is_restrictive:
            self._awaits_answers = is_on
            helics.helicsFederateSetFlagOption(self.handle, helics.HELICS_FLAG_RESTRICTIVE_TIME_POLICY, is_on)

    def initialize(self) -> None:
        with _Reminder("waiting for the other federates; the broker starts when it has as many as it was told"):
            helics.helicsFederateEnterInitializingMode(self.handle)

    def start(self) -> None:
        helics.helicsFederateEnterExecutingMode(self.handle)
        time = helics.helicsFederateGetCurrentTime(self.handle)
        if 0 < time < _ENDLESS_SECONDS:
            raise RunError(f"the federation is already at {time:g} s", hint="Join it before it starts.")

    def request(self, seconds: float) -> float | None:
        """The granted time, or None if the federation has ended this federate."""
        return _unless_endless(helics.helicsFederateRequestTime(self.handle, seconds))

    def request_step(self) -> float | None:
        return _unless_endless(helics.helicsFederateRequestNextStep(self.handle))

    def is_alone(self) -> bool:
        """Whether all that it could hear from had left when its time was granted."""
        return bool(self.query(self.name, "current_time")["allow"] > _ENDLESS_SECONDS)

    def query(self, target: str, question: str) -> Any:
        query = helics.helicsCreateQuery(target, question)
        try:
            return helics.helicsQueryExecute(query, self.handle)
        finally:
            helics.helicsQueryFree(query)

    def leave(self, failure: str | None) -> None:
        """A failure ends a federation that has terminate_on_error."""
        if failure is not None:
            helics.helicsFederateLocalError(self.handle, helics.HELICS_ERROR_USER_ABORT, failure)
        helics.helicsFederateDisconnect(self.handle)


def _unless_endless(seconds: float) -> float | None:
    return seconds if seconds < _ENDLESS_SECONDS else None


class _Reminder(threading.Timer):
    """Says what a long wait is for."""

    def __init__(self, text: str) -> None:
        super().__init__(_SECONDS_TO_WAIT_SILENTLY, print, [text])

    def __enter__(self) -> None:
        self.start()

    def __exit__(self, *_: object) -> None:
        self.cancel()

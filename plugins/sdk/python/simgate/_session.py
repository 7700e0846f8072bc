"""Answers the host's requests by calling one plugin."""

from __future__ import annotations

import dataclasses
import math
import numbers
import os
import traceback
from collections.abc import Callable, Collection, Sequence
from typing import Any

from ._errors import InputError, RunError, suggest
from ._messages import VERSION, Response, Value
from ._plugin import Context, Description, Plugin, Port
from ._slips import lost_result, never_steps, overrides
from ._stepper import Stepper
from ._unread import Reads
from ._values import decode, decode_record, encode
from ._whole import as_floats


class _Unmade(Plugin):
    """The model is made in `init`, so that a fault in its file is reported as any other is."""

    def init(self, context: Context) -> Description:
        return Description()


class Session:
    """Each call of devs.proto is the method of its name, which adds what it returns to the response."""

    def __init__(self, make: Callable[[], Plugin]) -> None:
        self.is_closed = False
        self._make = make
        self._plugin: Plugin = _Unmade()
        self._inputs: list[str] = []
        self._outputs: list[str] = []
        self._ticks_per_unit = 1.0
        self._emitted: dict[str, list[Any]] = {}
        self._warnings: list[str] = []
        self._float_inputs: set[int] = set()
        self._reads = Reads()
        self._slips_told: set[str] = set()
        self._has_run = False
        self._has_emitted = False
        self._has_failed = False

    def answer(self, request: Any) -> Any:
        response = Response()
        try:
            for call in request.calls:
                name = call.WhichOneof("call")
                if name is None:
                    raise RunError("the host made a call that this kit does not know")
                getattr(self, name)(getattr(call, name), response)
        except Exception as error:
            _describe_failure(error, response.failure)
            self._has_failed = True
        if self._reads.unread:
            has_ended = self.is_closed and self._has_run
            self._warnings += self._reads.take_warnings(has_failed=self._has_failed, has_ended=has_ended)
        response.warnings.extend(map(_encodable, self._warnings))
        self._warnings.clear()
        return response

    def init(self, call: Any, response: Any) -> None:
        if call.version != VERSION:
            raise RunError(f"the host speaks version {call.version} of the protocol, and this kit version {VERSION}")
        self._ticks_per_unit = call.ticks_per_unit
        self._plugin = self._make()
        description = self._plugin.init(
            Context(
                name=call.name,
                parameters=self._reads.watch(decode_record(call.parameters)),
                start=call.start,
                stop=call.stop,
                seed=call.seed,
                ticks_per_unit=call.ticks_per_unit,
                time_unit=call.time_unit,
                linked_inputs=tuple(call.linked_inputs),
                observed_outputs=tuple(call.observed_outputs),
                observes_all=call.observes_all,
                warn=lambda message: self._warnings.append(str(message)),
            )
        )
        if not isinstance(description, Description):
            raise RunError(f"init returned {description!r}", hint="Return a simgate.Description.")
        described = response.description
        described.version = VERSION
        described.lookahead = description.lookahead
        described.confluent = description.confluent
        described.wait_for_inputs = description.wait_for_inputs
        described.can_run_ahead = True
        described.fixed_schedule = isinstance(self._plugin, Stepper)
        self._inputs = _declare(description.inputs, described.inputs)
        self._outputs = _declare(description.outputs, described.outputs)
        self._float_inputs = {i for i, port in enumerate(described.inputs) if port.type in ("number", "signal")}
        self._tell_slip(never_steps(self._plugin))

    def get_next_internal_event_time(self, _call: Any, response: Any) -> None:
        self._has_run = True
        response.next_time = self._next_time()

    def process_internal_event(self, call: Any, _response: Any) -> None:
        self._step(call.time)

    def get_output_event(self, call: Any, response: Any) -> None:
        for index in call.ports:
            port = self._outputs[index]
            for value in self._emitted.get(port, ()):
                response.outputs.add(port=index, value=value)
            kept = self._plugin.get_output_event(port)
            if kept is not None:
                response.outputs.add(port=index, value=_encoded(kept))

    def process_external_event(self, call: Any, _response: Any) -> None:
        value = as_floats(decode(call.value)) if call.port in self._float_inputs else decode(call.value)
        process: Callable[..., object] = self._plugin.process_external_event
        result = process(value, call.time, self._inputs[call.port])
        if result is not None:
            self._check_result("process_external_event", result, self._outputs)

    def run_ahead(self, call: Any, response: Any) -> None:
        progress = response.progress
        progress.SetInParent()
        outputs_before = len(response.outputs)
        while progress.events < call.max_events and len(response.outputs) == outputs_before:
            ticks = self._next_time() * self._ticks_per_unit + 0.5
            if not -(2**63) < ticks < call.limit_tick:
                return
            tick = math.floor(ticks)
            if progress.events > 0 and tick < progress.last_tick:
                return
            progress.events_at_last_tick = progress.events_at_last_tick + 1 if tick == progress.last_tick else 1
            progress.last_tick = tick
            progress.events += 1
            self._step(tick / self._ticks_per_unit, call.limit_tick / self._ticks_per_unit)
            self.get_output_event(call, response)

    def close(self, _call: Any, _response: Any) -> None:
        self.is_closed = True
        self._plugin.close()

    def abandon(self) -> None:
        """The host has gone without a `close`."""
        self._plugin.close()

    def _next_time(self) -> float:
        time = self._plugin.get_next_internal_event_time()
        if not isinstance(time, (float, numbers.Real)):
            raise RunError(
                f"get_next_internal_event_time returned {time!r}", hint="Return a time, or math.inf when passive."
            )
        return float(time)

    def _step(self, time: float, no_input_before: float = -math.inf) -> None:
        self._plugin.no_input_before = no_input_before
        self._emitted.clear()
        self._plugin._simgate_emit = self._emit
        process: Callable[[float], object] = self._plugin.process_internal_event
        try:
            result = process(time)
        finally:
            self._plugin._simgate_emit = None
        if result is not None:
            self._check_result("process_internal_event", result, set(self._outputs).difference(self._emitted))

    def _check_result(self, method: str, result: object, silent_outputs: Collection[str]) -> None:
        keeps_outputs = overrides(self._plugin, "get_output_event")
        self._tell_slip(lost_result(method, result, () if keeps_outputs else silent_outputs, self._has_emitted))

    def _tell_slip(self, warning: str | None) -> None:
        if warning is not None and warning not in self._slips_told:
            self._slips_told.add(warning)
            self._warnings.append(warning)

    def _emit(self, port: str, value: object) -> None:
        if port not in self._outputs:
            raise RunError(f'the model emitted on "{port}", which is no output', hint=suggest(port, self._outputs))
        self._has_emitted = True
        self._emitted.setdefault(port, []).append(_encoded(value))


def _encoded(value: object) -> Any:
    message = Value()
    encode(value, message)
    return message


def _declare(ports: Sequence[str | Port], messages: Any) -> list[str]:
    if isinstance(ports, str):
        raise RunError(f'the ports are the text "{ports}"', hint=f'Give a list: ["{ports}"].')
    for port in (Port(port) if isinstance(port, str) else port for port in ports):
        messages.add(**{**dataclasses.asdict(port), "type": port.type or ""})
    return [message.name for message in messages]


def _describe_failure(error: Exception, failure: Any) -> None:
    failure.SetInParent()
    if isinstance(error, (InputError, RunError)):
        failure.message = _encodable(str(error))
        failure.hint = _encodable(error.hint)
    else:
        failure.message = _encodable(f"{type(error).__name__}: {error}")
        failure.trace = _encodable(_users_traceback(error))
    if isinstance(error, InputError):
        failure.bad_input = True
        failure.key.extend(map(str, error.key))


def _users_traceback(error: Exception) -> str:
    described = traceback.TracebackException.from_exception(error)
    kit = os.path.dirname(__file__)
    described.stack[:] = [frame for frame in described.stack if os.path.dirname(frame.filename) != kit]
    return "".join(described.format()).rstrip() if described.stack else ""


def _encodable(text: str) -> str:
    """A file name that is not UTF-8 leaves surrogates in a message, which protobuf refuses."""
    return text.encode(errors="backslashreplace").decode()

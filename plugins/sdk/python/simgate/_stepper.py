"""Runs a `Stepped` model as a plugin."""

from __future__ import annotations

import dataclasses
import inspect
import math
import numbers
from collections.abc import Mapping
from typing import Any

from ._durations import seconds_in
from ._errors import InputError, RunError, suggest
from ._parameters import like_default
from ._plugin import Context, Description, Plugin, Port
from ._stepped import Stepped
from ._tagged import tagged

_TIMES = ("period", "offset")
_RESERVED = {"inputs", "outputs", "units", "wait_for_inputs", "context", "received"}
_DATA = (numbers.Number, str, bytes, list, tuple, dict, type(None))
_REQUIRED = inspect.Parameter.empty


class Stepper(Plugin):
    def __init__(self, model_class: type[Stepped]) -> None:
        self._class = model_class
        self._model: Any = None
        self._index = 0
        self._arrivals: set[str] = set()
        self._crowded: str | None = None
        self._may_lose_values = True

    def init(self, context: Context) -> Description:
        self._context = context
        model = self._model = _construct(self._class, context)
        if not hasattr(model, "period"):
            raise InputError(f"{self._class.__name__} has no period", hint='Write period = 900, or period = "15min".')
        self._period = _duration("period", model.period, context)
        if self._period * context.ticks_per_unit < 1 - 1e-9:
            raise InputError(
                f"the period, {self._period}, is shorter than one tick, {1 / context.ticks_per_unit}",
                hint="Lengthen the period, or set a finer resolution in the scenario.",
            )
        self._first_time = context.start + _duration("offset", model.offset, context)
        description = _describe(model)
        self._held = dict(model.inputs)
        self._quantities = {name for name, initial in self._held.items() if _is_number(initial)}
        self._received = _Received({name: [] for name in self._held})
        for name, initial in self._held.items():
            if initial is None and name not in context.linked_inputs:
                context.warn(f'input "{name}" has no link and no initial value')
        return description

    def get_next_internal_event_time(self) -> float:
        self._arrivals.clear()
        return self._first_time + self._index * self._period

    def process_internal_event(self, time: float) -> None:
        self._model.received = self._received
        outputs = self._model.step(time, dict(self._held))
        self._tell_lost_values()
        self._received = _Received({name: [] for name in self._held})
        self._index += 1
        if outputs is None:
            return
        if not hasattr(outputs, "items"):
            raise RunError(f"step returned {outputs!r}", hint='Return values by output, as in {"T": 20.0}.')
        for port, value in outputs.items():
            if value is not None:
                self.emit(port, value if type(value) is float else tagged(value) or value)

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        self._held[port] = value
        dict.__getitem__(self._received, port).append(value)
        # The host tells of several senders into a quantity.
        if port in self._arrivals and port not in self._quantities:
            self._crowded = port
        self._arrivals.add(port)

    def close(self) -> None:
        if self._model is not None:
            self._model.close()

    def _tell_lost_values(self) -> None:
        if self._received.was_read:
            self._may_lose_values = False
        if self._crowded is not None and self._may_lose_values:
            self._may_lose_values = False
            self._context.warn(
                f'input "{self._crowded}" got several values at once and the step saw only the last; '
                "give its links combine: record (or sum, list, ...), or read them from self.received"
            )


class _Received(dict[str, list[Any]]):
    was_read = False

    def __getitem__(self, port: str) -> list[Any]:
        self.was_read = True
        return super().__getitem__(port)


def _construct(model_class: Any, context: Context) -> Any:
    """Sets the parameters before `__init__` runs, so that it cannot read a default in their place."""
    arguments = {
        name: argument.default
        for name, argument in list(inspect.signature(model_class.__init__).parameters.items())[1:]
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY)
    }
    defaults = {**_data_attributes(model_class), **arguments}
    given = {}
    for name, value in context.parameters.items():
        if name not in defaults:
            hint = f"{suggest(name, defaults)} A parameter is a class attribute, or an argument of __init__."
            raise InputError(f'unknown parameter "{name}"', key=["parameters", name], hint=hint)
        given[name] = value if name in _TIMES else like_default(name, value, defaults[name])
    for name, default in arguments.items():
        if default is _REQUIRED and name not in given:
            raise InputError(f'the parameter "{name}" is missing', key=["parameters"])

    model = model_class.__new__(model_class)
    model.context = context
    for name in _TIMES:
        time = given.get(name, defaults.get(name))
        if isinstance(time, str) or name in given:
            given[name] = _duration(name, time, context)
    vars(model).update(given)
    model.__init__(**{name: value for name, value in given.items() if name in arguments})
    return model


def _data_attributes(model_class: type) -> dict[str, Any]:
    attributes = {"period": None, **{name: getattr(model_class, name, len) for name in dir(model_class)}}
    return {
        name: value
        for name, value in attributes.items()
        if isinstance(value, _DATA) and name not in _RESERVED and not name.startswith("_")
    }


def _duration(name: str, given: Any, context: Context) -> float:
    """In the model's own unit of time, which a plain number already has."""
    duration = float(given) if _is_number(given) else seconds_in(given) / context.time_unit
    if not 0 <= duration < math.inf:
        key = ["parameters", name] if name in context.parameters else []
        raise InputError(f"the {name} is {given!r}", key=key, hint='Give a time such as 0.5 or "15min".')
    return duration


def _describe(model: Stepped) -> Description:
    if not isinstance(model.inputs, Mapping):
        raise InputError(f"inputs is {model.inputs!r}", hint='Give each its initial value, as in {"heat": 0.0}.')
    if isinstance(model.outputs, (str, Mapping)):
        raise InputError(f"outputs is {model.outputs!r}", hint='Give a list, as in ["T"]. Units go in `units`.')
    inputs = [
        Port(name, "number" if isinstance(initial, float) else None, continuous=_is_number(initial), sampled=True)
        for name, initial in model.inputs.items()
    ]
    outputs = [Port(port) if isinstance(port, str) else port for port in model.outputs]
    names = [port.name for port in inputs + outputs]
    for name in model.units:
        if name not in names:
            raise InputError(f'units names "{name}", which is no input or output', hint=suggest(name, names))
    inputs, outputs = (
        [dataclasses.replace(port, unit=model.units.get(port.name, port.unit)) for port in ports]
        for ports in (inputs, outputs)
    )
    return Description(inputs, outputs, wait_for_inputs=model.wait_for_inputs)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)

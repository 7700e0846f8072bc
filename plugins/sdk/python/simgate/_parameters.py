"""Fills a dataclass from a model's parameters."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from typing import Any, TypeVar

from ._errors import InputError, suggest
from ._whole import WholeFloat, as_floats

Settings = TypeVar("Settings")

_CHECKED_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "bool": ((bool,), "true or false"),
    "int": ((int,), "a whole number"),
    "float": ((int, float), "a number"),
    "str": ((str,), "text"),
}


def fill(settings: type[Settings], parameters: Mapping[str, Any]) -> Settings:
    if not dataclasses.is_dataclass(settings):
        raise TypeError(f"{settings.__name__} is not a dataclass")
    fields = {field.name: field for field in dataclasses.fields(settings) if field.init}
    for name in parameters:
        if name not in fields:
            raise InputError(f'unknown parameter "{name}"', key=["parameters", name], hint=suggest(name, fields))
    for name, field in fields.items():
        has_default = field.default is not dataclasses.MISSING or field.default_factory is not dataclasses.MISSING
        if name not in parameters and not has_default:
            raise InputError(f'the parameter "{name}" is missing', key=["parameters"])
    return settings(**{name: _checked(fields[name], value) for name, value in parameters.items()})


def _checked(field: dataclasses.Field[Any], value: Any) -> Any:
    # Under `from __future__ import annotations` a field's type is its name.
    type_name = str(getattr(field.type, "__name__", field.type))
    if type_name not in _CHECKED_TYPES:
        words = re.findall(r"\w+", str(field.type))
        return as_floats(value) if "float" in words and "int" not in words else value
    return _as_type(field.name, value, type_name)


def _as_type(name: str, value: Any, type_name: str) -> Any:
    if type_name == "int" and isinstance(value, WholeFloat):
        return int(value)
    types, expected = _CHECKED_TYPES[type_name]
    is_right = isinstance(value, types) and isinstance(value, bool) == (type_name == "bool")
    if not is_right:
        raise InputError(f'the parameter "{name}" is {value!r}, not {expected}', key=["parameters", name])
    return float(value) if type_name == "float" else value


def like_default(name: str, value: Any, default: object) -> Any:
    """Refuses a value of another kind than the default. Since 1 is often written for 1.0, any number fits an int."""
    kind = type(default).__name__
    if kind not in _CHECKED_TYPES:
        return value
    return _as_type(name, value, "float" if kind == "int" and not _is_whole(value) else kind)


def _is_whole(value: object) -> bool:
    return isinstance(value, (int, WholeFloat))

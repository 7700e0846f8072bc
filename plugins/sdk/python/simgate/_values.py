"""Python values to and from the protocol's Value message."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections.abc import Mapping
from typing import Any

from ._errors import RunError
from ._tagged import is_series, tagged, untagged
from ._whole import LARGEST_EXACT_WHOLE_NUMBER, as_floats

_MAX_DEPTH = 30


class Int64(int):
    """Travels as a 64-bit integer, a bigint in TypeScript. A plain int does so only when a double cannot hold it."""


def decode(message: Any) -> Any:
    kind = message.WhichOneof("kind")
    if kind == "number":
        number = _int_if_whole(message.number)
        return as_floats(number) if message.is_float else number
    if kind == "integer":
        return Int64(message.integer)
    if kind == "list":
        return [decode(item) for item in message.list.items]
    if kind == "record":
        return untagged(decode_record(message.record))
    return getattr(message, kind)


def decode_record(record: Any) -> dict[str, Any]:
    return {field.name: decode(field.value) for field in record.fields}


def _int_if_whole(number: float) -> float:
    is_minus_zero = number == 0 and math.copysign(1, number) < 0
    is_whole = number.is_integer() and abs(number) <= LARGEST_EXACT_WHOLE_NUMBER and not is_minus_zero
    return int(number) if is_whole else number


def encode(value: object, message: Any, depth: int = 0) -> None:
    if type(value) is float:  # The usual value, for which the abstract classes below are slow.
        message.number = value
    elif isinstance(value, bool):
        message.boolean = value
    elif isinstance(value, (int, numbers.Integral)):
        _encode_integer(int(value), isinstance(value, Int64), message)
    elif isinstance(value, (float, numbers.Real)):
        message.number = float(value)
    elif isinstance(value, str):
        message.text = value
    elif isinstance(value, (bytes, bytearray, memoryview)):
        message.bytes = bytes(value)
    elif depth >= _MAX_DEPTH:
        raise RunError(f"a value contains itself or is nested more than {_MAX_DEPTH} deep")
    elif isinstance(value, (list, tuple)):
        message.list.SetInParent()
        for item in value:
            encode(item, message.list.items.add(), depth + 1)
    elif isinstance(value, Mapping):
        _encode_record(value, message.record, depth)
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        _encode_record(fields, message.record, depth)
    elif not _is_unlabelled_series(value) and (record := tagged(value)):
        _encode_record(record, message.record, depth)
    elif hasattr(value, "tolist"):  # Arrays, NumPy's among them.
        encode(value.tolist(), message, depth)
    else:
        raise TypeError(
            f"{type(value).__name__} cannot travel on a link; "
            "values are bool, int, float, complex, str, bytes, Series, and lists, dicts and dataclasses of those"
        )


def _is_unlabelled_series(value: Any) -> bool:
    """A list loses none of its labels, and is what receivers of the first release expect."""
    return is_series(value) and value.index.tolist() == list(range(len(value)))


def _encode_integer(value: int, is_marked: bool, message: Any) -> None:
    if not is_marked and abs(value) <= LARGEST_EXACT_WHOLE_NUMBER:
        message.number = float(value)
    elif -(2**63) <= value < 2**63:
        message.integer = value
    else:
        raise OverflowError(f"{value} does not fit a signed 64-bit integer")


def _encode_record(fields: Mapping[Any, object], record: Any, depth: int) -> None:
    record.SetInParent()
    for name, value in fields.items():
        if not isinstance(name, str):
            raise TypeError(f"a dict on a link has only str keys, not {name!r}")
        if value is not None:
            encode(value, record.fields.add(name=name).value, depth + 1)

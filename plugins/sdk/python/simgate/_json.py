"""Python values to and from the JSON of src/python and of the results."""

from __future__ import annotations

import base64
import dataclasses
import datetime
import json
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._tagged import tagged, untagged
from ._values import Int64
from ._whole import LARGEST_EXACT_WHOLE_NUMBER


def marked(value: Any, *, is_parameter: bool = False) -> Any:
    """In a parameter, 20.0 stays a float, as it does when a file says so."""
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, numbers.Integral):
        is_exact = abs(int(value)) <= LARGEST_EXACT_WHOLE_NUMBER and not isinstance(value, Int64)
        return int(value) if is_exact else {"integer": str(int(value))}
    if isinstance(value, numbers.Real):
        number = float(value)
        if not math.isfinite(number):
            return {"number": json.dumps(number)}
        return {"float": number} if is_parameter and number.is_integer() else number
    if isinstance(value, (bytes, bytearray, memoryview)):
        return {"bytes": base64.b64encode(value).decode()}
    if isinstance(value, (list, tuple, range)):
        return [marked(item, is_parameter=is_parameter) for item in value]
    if isinstance(value, Mapping):
        return {
            "record": [
                [str(name), marked(field, is_parameter=is_parameter or name == "parameters")]
                for name, field in value.items()
                if field is not None
            ]
        }
    return marked(_plain(value), is_parameter=is_parameter)


def _plain(value: Any) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return dataclasses.asdict(value)
    if record := tagged(value):
        return record
    if hasattr(value, "tolist") and not isinstance(value, type):
        return value.tolist()
    hint = "A model runs in a process of its own: put its class in a file, and name that with `plugin: python`."
    raise InputError(f"simgate cannot take {value!r}", hint=hint if isinstance(value, type) else "")


def _restored(record: dict[str, Any]) -> Any:
    if record.keys() == {"$bytes"}:
        return base64.b64decode(record["$bytes"])
    return untagged(record)


decoder = json.JSONDecoder(object_hook=_restored)


def as_result(value: Any, port_type: str | None) -> Any:
    """JSON writes 20.0 as 20."""
    is_float = type(value) is int and port_type != "integer" and abs(value) <= LARGEST_EXACT_WHOLE_NUMBER
    return float(value) if is_float else value

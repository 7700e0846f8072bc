"""Values on their way to a simulator: from the scenario, and in a bundle from another simulator."""

from __future__ import annotations

import dataclasses
import datetime
import enum
import io
import pickle
import struct
import sys
from collections.abc import Sequence
from typing import Any

from simgate import Int64, RunError
from simgate._whole import as_floats

MISSING: Any = ...
"""In the place of a value that there is not. None is a value in mosaik."""

_DATA_TYPES = {
    "builtins": {"Ellipsis", "bool", "bytearray", "complex", "float", "frozenset", "int", "list", "range", "set"},
    "collections": {"Counter", "OrderedDict", "defaultdict", "deque"},
    "datetime": {"date", "datetime", "time", "timedelta", "timezone"},
    "decimal": {"Decimal"},
    "fractions": {"Fraction"},
    "numpy": {"dtype", "ndarray", "_reconstruct", "scalar"},
    "pandas": {"_unpickle_timestamp", "_timedelta_unpickle"},
}


def from_settings(data: Any) -> Any:
    """Reads the marks that index.ts puts on numbers."""
    if isinstance(data, list):
        return [from_settings(item) for item in data]
    if not isinstance(data, dict):
        return data
    if data.keys() == {"$float"}:
        return float(data["$float"])
    if data.keys() == {"$int"}:
        return int(data["$int"])
    return {name: from_settings(field) for name, field in data.items()}


def as_written(value: Any) -> Any:
    """With Python's own types in the place of the kit's, as a mosaik script would pass it."""
    if isinstance(value, dict):
        return {name: as_written(field) for name, field in value.items()}
    if isinstance(value, list):
        return [as_written(item) for item in value]
    if isinstance(value, float):
        return float(value)
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value


def from_link(value: Any, port_type: str) -> Any:
    """A whole number must not come as an int unless it is one: an array made for it would drop later fractions."""
    if port_type == "integer" or isinstance(value, Int64):
        return as_written(value)
    return as_written(as_floats(value)) if port_type in ("number", "signal") else as_floats(value)


def for_link(value: Any) -> Any:
    """With text for the keys and dates that simgate's values lack."""
    if isinstance(value, dict):
        fields = {str(name): for_link(field) for name, field in value.items()}
        return fields if len(fields) == len(value) else value
    if isinstance(value, (list, tuple)):
        return [for_link(item) for item in value]
    return value.isoformat() if isinstance(value, (datetime.date, datetime.time)) else value


def _is_record_class(candidate: Any) -> bool:
    if not isinstance(candidate, type):
        return False
    is_named_tuple = issubclass(candidate, tuple) and hasattr(candidate, "_fields")
    return is_named_tuple or dataclasses.is_dataclass(candidate) or issubclass(candidate, enum.Enum)


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """NumPy's numbers become Python's, since the receiver may have another NumPy, or none."""
        if isinstance(value, float):
            return float, (float(value),)
        if type(value).__module__ == "numpy" and getattr(value, "shape", None) == ():
            plain = value.item()
            if type(plain) in (bool, int, float, complex):
                return type(plain), (plain,)
        return NotImplemented


class _Unpacker(pickle.Unpickler):
    """Makes data alone, since a bundle may come from another machine."""

    def find_class(self, module: str, name: str) -> Any:
        if name in _DATA_TYPES.get(module.partition(".")[0], ()):
            return super().find_class(module, name)
        found = getattr(sys.modules.get(module), name, None)
        if _is_record_class(found):
            return found
        raise RunError(
            f"it was sent a {module}.{name}, which cannot pass between the processes of two simulators",
            hint="Send plain data, dates or NumPy arrays; or dataclasses, named tuples or enums that both import.",
        )


class BundleFormat:
    """The tick of a step's outputs, a promise, and a value for each place, or None if there are no outputs.

    Floats alone, the usual case, are a zero byte and plain doubles. Anything else is a pickle, which starts otherwise.
    """

    def __init__(self, places: int) -> None:
        self._floats = struct.Struct(f"<xqd{places}d")
        self._float_types = [float] * places

    def pack(self, tick: int, promise: float, values: list[Any] | None) -> bytes:
        if values is not None and list(map(type, values)) == self._float_types:
            return self._floats.pack(tick, promise, *values)
        file = io.BytesIO()
        try:
            _Packer(file, 4).dump((tick, promise, values))
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            raise RunError(f"an output cannot pass to another simulator's process: {error}") from None
        return file.getvalue()

    def unpack(self, packed: bytes) -> tuple[int, float, Sequence[Any] | None]:
        if packed[0] == 0:
            fields = self._floats.unpack(packed)
            return fields[0], fields[1], fields[2:]
        tick, promise, values = _Unpacker(io.BytesIO(packed)).load()
        return tick, promise, values

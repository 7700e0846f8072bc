"""Values that a link has no kind for. They travel as records with a field "$type", which any language can read."""

from __future__ import annotations

import numbers
import sys
from typing import Any


def is_series(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.Series)


def tagged(value: Any) -> dict[str, Any] | None:
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return {"$type": "complex", "re": float(value.real), "im": float(value.imag)}
    if not is_series(value):
        return None
    levels = [_column(value.index.get_level_values(level)) for level in range(value.index.nlevels)]
    return {"$type": "series", **_column(value), "index": levels}


def untagged(record: dict[str, Any]) -> Any:
    kind = record.get("$type")
    if kind == "complex" and record.keys() == {"$type", "re", "im"}:
        return complex(record["re"], record["im"])
    if kind == "series" and record.keys() >= {"values", "dtype", "index"}:
        import pandas

        levels = [_restored(level) for level in record["index"]]
        index = levels[0] if len(levels) == 1 else pandas.MultiIndex.from_arrays(levels)
        return pandas.Series(_restored(record), index=index)
    return record


def _column(column: Any) -> dict[str, Any]:
    values = [item.isoformat() for item in column] if column.dtype.kind in "mM" else column.tolist()
    return {"values": values, "dtype": str(column.dtype), **({} if column.name is None else {"name": column.name})}


def _restored(column: dict[str, Any]) -> Any:
    import pandas

    values, name = column["values"], column.get("name")
    dtype = pandas.api.types.pandas_dtype(column["dtype"])
    if dtype.kind == "M":
        values = pandas.to_datetime(values, format="ISO8601", utc=hasattr(dtype, "tz")).astype(dtype)
    return pandas.Index(values, dtype=dtype, name=tuple(name) if isinstance(name, list) else name)

"""Result files as DataFrames. Only this part of the package needs pandas."""

from __future__ import annotations

import contextlib
import datetime
import importlib.util
import json
import re
import warnings
from pathlib import Path
from typing import Any

import numpy
import pandas

from ._errors import InputError, RunWarning
from ._json import as_result, decoder
from ._tagged import untagged
from ._whole import LARGEST_EXACT_WHOLE_NUMBER

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+\-\N{MINUS SIGN}])(\d\d?)(?::?(\d\d))?", re.IGNORECASE)


def read_rows(folder: Path, summary: dict[str, Any]) -> pandas.DataFrame:
    """The events or the table, whichever the folder has, indexed by seconds."""
    if summary["format"] == "parquet" and (folder / "table.parquet").exists():
        return _read_parquet(folder / "table.parquet", summary)
    is_table = summary["format"] != "events"
    cells = pandas.read_csv(folder / ("table.csv" if is_table else "events.csv"), dtype=object, na_filter=False)
    index = pandas.Index(cells.iloc[:, 0].to_numpy().astype(float), name="time")
    ports = summary["recorded"]
    if is_table:
        columns = {
            port["column"]: _column([_table_value(cell, port.get("type")) for cell in cells.iloc[:, place]], index)
            for place, port in enumerate(ports, 1)
        }
        return pandas.DataFrame(columns, index=index)
    names = {key: cells[key].str.removeprefix("'").to_numpy() for key in ("model", "port")}
    events = pandas.DataFrame({"microstep": cells["microstep"].to_numpy().astype(int), **names}, index=index)
    events["value"] = _event_values(cells["value"].to_numpy(), events, ports)
    return events


def _read_parquet(file: Path, summary: dict[str, Any]) -> pandas.DataFrame:
    if importlib.util.find_spec("pyarrow") is None:
        raise InputError(f"reading {file} needs pyarrow: pip install pyarrow")
    parquet = importlib.import_module("pyarrow.parquet")
    stored = parquet.read_table(file)
    details = json.loads(parquet.read_metadata(file).metadata[b"simgate"])["columns"]
    index = pandas.Index(stored.column(0).to_numpy(), name="time")
    columns = {}
    for port, detail, column in zip(summary["recorded"], details, stored.columns[1:]):
        values = [_parquet_value(value, detail.get("json", False)) for value in column.to_pylist()]
        columns[port["column"]] = _column(values, index)
    return pandas.DataFrame(columns, index=index)


def _parquet_value(value: Any, is_json: bool = False) -> Any:
    if isinstance(value, list):
        return [_parquet_value(item) for item in value]
    if isinstance(value, dict):  # A field that a record lacks is stored as null.
        return untagged({name: _parquet_value(field) for name, field in value.items() if field is not None})
    return decoder.decode(value) if is_json and value is not None else value


def _event_values(cells: Any, events: pandas.DataFrame, ports: list[dict[str, Any]]) -> Any:
    with contextlib.suppress(ValueError):
        numbers = cells.astype(float)
        if not any(cell.lstrip("-").isdigit() for cell in cells[abs(numbers) >= LARGEST_EXACT_WHOLE_NUMBER]):
            return numbers
    types = {(port["model"], port["port"]): port.get("type") for port in ports}
    names = zip(events["model"], events["port"])
    values = (as_result(decoder.decode(cell), types.get(name)) for cell, name in zip(cells, names))
    return numpy.fromiter(values, dtype=object, count=len(cells))


def _table_value(cell: str, port_type: str | None) -> Any:
    if cell == "":
        return None
    if port_type == "bytes":
        return bytes.fromhex(cell)
    with contextlib.suppress(ValueError):
        value = decoder.decode(cell)
        if value is not None:
            return [value] if port_type == "list" and not isinstance(value, list) else as_result(value, port_type)
    if port_type != "string" and " " in cell and "," not in cell:
        with contextlib.suppress(ValueError):
            return decoder.decode(f"[{cell.replace(' ', ',')}]")
    return cell


def _column(values: list[Any], index: Any) -> Any:
    return pandas.Series(numpy.fromiter(values, dtype=object, count=len(values)), index=index).infer_objects()


def table_of(events: pandas.DataFrame, summary: dict[str, Any]) -> pandas.DataFrame:
    times = events.index.unique()
    places = events.groupby(["model", "port"], sort=False).indices
    columns = {}
    for port in summary["recorded"]:
        own = events.iloc[places.get((port["model"], port["port"]), [])]
        if not port.get("continuous"):
            _tell_hidden_values(own, port["column"])
        last = own["value"][~own.index.duplicated(keep="last")].infer_objects()
        if port.get("type") == "integer" and last.dtype == float:
            last = last.astype("Int64")
        # By time and not by value, so that a NaN that a model sent stays one.
        columns[port["column"]] = last.reindex(times, method="ffill")
    return pandas.DataFrame(columns, index=times)


def _tell_hidden_values(events: pandas.DataFrame, name: str) -> None:
    count = ((numpy.diff(events.index) == 0) & (numpy.diff(events["microstep"]) == 0)).sum()
    if count > 0:
        message = f'the table leaves out {count} of the values of "{name}", which came several at once; events has all'
        warnings.warn(message, RunWarning, stacklevel=5)


def dated(frame: pandas.DataFrame, summary: dict[str, Any]) -> pandas.DataFrame:
    return frame.set_axis(dates_of(frame.index, summary)) if "start" in summary.get("calendar", {}) else frame


def dates_of(seconds: Any, summary: dict[str, Any]) -> Any:
    calendar = summary["calendar"]
    # A double of seconds cannot hold the nanoseconds of a late time, and would show noise in their place.
    times = numpy.asarray(seconds, dtype=float)
    whole = numpy.floor(times)
    fraction = numpy.where(abs(times) < 2**22, numpy.round(times - whole, 9), numpy.round(times - whole, 6))
    nanoseconds = whole.astype("int64") * 10**9 + numpy.round(fraction * 1e9).astype("int64")
    dates = (pandas.Timestamp(calendar["start"]) + pandas.to_timedelta(nanoseconds, unit="ns")).rename("time")
    return dates.tz_convert(_zone(calendar["timeZone"])) if "timeZone" in calendar and dates.tz else dates


def _zone(name: str) -> str | datetime.tzinfo:
    """To the zone database, UTC+1 would be an hour west."""
    offset = _OFFSET.fullmatch(name)
    if offset is None:
        return name if "/" in name else datetime.timezone.utc
    size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    return datetime.timezone(size if offset[1] == "+" else -size)

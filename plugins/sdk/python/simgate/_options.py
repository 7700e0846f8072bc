"""The options of `run` and `open`."""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict, Union

from ._errors import suggest
from ._json import marked

Scenario = Union[str, "os.PathLike[str]", Mapping[str, Any]]
Time = Union[float, str, datetime.timedelta, datetime.date]


class Options(TypedDict, total=False):
    """Each has the meaning of the flag with its name."""

    start: Time
    stop: Time
    time_zone: str
    seed: int
    resolution: Time
    coupling: str | float | Mapping[str, float]
    set: Mapping[str, Any]
    record: Sequence[str]
    isolate: bool
    workers: int
    realtime: float
    live: bool | int
    out: str | os.PathLike[str]
    format: Literal["events", "table", "parquet"]
    report: bool
    fmu: Mapping[str, Any]
    directory: str | os.PathLike[str]
    quiet: bool


def for_node(options: Mapping[str, Any]) -> Any:
    names = Options.__annotations__
    for name in options:
        if name not in names and name != "inputs":
            raise TypeError(f'there is no option "{name}". {suggest(name, names)}')
    given = {"timeZone" if name == "time_zone" else name: value for name, value in options.items() if name != "quiet"}
    if isinstance(given.get("coupling"), float):
        given["coupling"] = {"tolerance": given["coupling"]}
    for name in "record", "inputs":
        if isinstance(given.get(name), str):
            given[name] = [given[name]]
    fields = [[name, marked(value, is_parameter=name == "set")] for name, value in given.items() if value is not None]
    return {"record": fields}

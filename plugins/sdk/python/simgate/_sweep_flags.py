"""The arguments of `sweep` as those of the command `simgate sweep`."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Union

import pandas

from ._errors import InputError, suggest
from ._json import marked
from ._options import Options, Scenario

Cases = Union[str, "os.PathLike[str]", pandas.DataFrame, Iterable[Mapping[str, Any]]]

_NOT_FINITE = {"NaN": ".nan", "Infinity": ".inf", "-Infinity": "-.inf"}
_FOR_ONE_RUN = ("live", "realtime")


def written(value: Any, *, is_parameter: bool = True) -> str:
    """As a scenario file or --set has it."""
    return _text_of(marked(value, is_parameter=is_parameter))


def _text_of(mark: Any) -> str:
    if isinstance(mark, list):
        return f"[{', '.join(map(_text_of, mark))}]"
    if not isinstance(mark, dict):
        return json.dumps(mark, ensure_ascii=False)
    ((kind, content),) = mark.items()
    if kind == "record":
        return "{" + ", ".join(f"{_text_of(name)}: {_text_of(field)}" for name, field in content) + "}"
    if kind == "bytes":
        raise InputError("a sweep cannot take bytes", hint="Put them in a file, and give its path.")
    return _NOT_FINITE[content] if kind == "number" else str(content)


def scenario_flags(scenario: Scenario, scratch: Path) -> list[str]:
    if not isinstance(scenario, Mapping):
        return ["--", os.fspath(scenario)]
    (scratch / "scenario.yaml").write_text(written(scenario, is_parameter=False), encoding="utf-8")
    return ["--inline", str(scratch / "scenario.yaml")]


def vary_flags(vary: Mapping[str, Iterable[Any]]) -> list[str]:
    flags = []
    for name, given in vary.items():
        if isinstance(given, (str, bytes, Mapping)) or not isinstance(given, Iterable):
            raise TypeError(f'vary: "{name}" needs a list of values, not {given!r}')
        values = list(given)
        if not values or any(value is None for value in values):
            raise InputError(f'vary: "{name}" needs one value or more, and None is no value')
        flags.append(f"--vary={name}={','.join(map(written, values))}")
    return flags


def seeds_flag(seeds: int | Iterable[int]) -> str:
    if not isinstance(seeds, Iterable):
        return f"--seeds={seeds}"
    listed = [str(seed) for seed in seeds]
    # One number alone would be a count.
    return f"--seeds={listed[0]}..{listed[0]}" if len(listed) == 1 else f"--seeds={','.join(listed)}"


def cases_flag(cases: Cases, scratch: Path) -> str:
    if isinstance(cases, (str, os.PathLike)):
        return f"--cases={os.fspath(cases)}"
    rows = _rows_of(cases) if isinstance(cases, pandas.DataFrame) else list(cases)
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise InputError("cases: expected a DataFrame, a path, or a list of dicts, with one case or more")
    cells = [{name: written(value) for name, value in row.items() if value is not None} for row in rows]
    if not all(cells):  # A row of empty cells would be no case.
        cells = [{"case": str(number), **row} for number, row in enumerate(cells, 1)]
    with (scratch / "cases.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in cells for name in row}), quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(cells)
    return f"--cases={scratch / 'cases.csv'}"


def _rows_of(frame: pandas.DataFrame) -> list[Mapping[str, Any]]:
    if "case" not in frame and not pandas.api.types.is_integer_dtype(frame.index):
        frame = frame.assign(case=[str(label) for label in frame.index])
    return [
        {str(name): value for name, value in row.items() if pandas.isna(value) is not True}
        for row in frame.to_dict("records")
    ]


def option_flags(options: Mapping[str, Any]) -> list[str]:
    names = [name for name in Options.__annotations__ if name not in _FOR_ONE_RUN]
    flags = []
    for name, value in options.items():
        if name not in names:
            raise TypeError(f'a sweep has no option "{name}". {suggest(name, names)}')
        if value is None:
            continue
        if name == "set":
            flags += [f"--set={key}={written(item)}" for key, item in value.items() if item is not None]
        elif name == "record":
            flags += [f"--record={item}" for item in ([value] if isinstance(value, str) else value)]
        elif name == "fmu":
            flags += [flag for key, item in value.items() for flag in _flag(key, item)]
        else:
            flags += _flag(name, value.get("tolerance") if name == "coupling" and isinstance(value, Mapping) else value)
    return flags


def _flag(name: str, value: Any) -> list[str]:
    flag = re.sub("_|(?=[A-Z])", "-", name).lower()
    if flag in ("event-mode", "sample-inputs"):
        return [f"--no-{flag}"] if value is False else []
    if value is None or isinstance(value, bool):
        return [f"--{flag}"] if value else []
    plain = marked(value)
    return [f"--{flag}={plain if isinstance(plain, str) else _text_of(plain)}"]

"""What a port's name stands for: TABLE.NAME.COLUMN, TABLE[INDEX].COLUMN or TABLE.COLUMN."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import pandas

from simgate import InputError

from .spelling import nearest, some

_ADDRESS = re.compile(r"(?P<table>\w+)(?:\[(?P<index>-?\d+)\]|\.(?P<name>.+))?\.(?P<column>\w+)", re.DOTALL)
_FORMS = "Write TABLE.NAME.COLUMN, TABLE[INDEX].COLUMN or TABLE.COLUMN, as in bus[0].vm_pu."

# pandapower ends a column's name with its unit. The longer endings come first.
_UNITS = {
    "ohm_per_km": "Ohm/km",
    "nf_per_km": "nF/km",
    "us_per_km": "uS/km",
    "degree_celsius": "degC",
    "m_per_s": "m/s",
    "degree": "deg",
    "percent": "%",
    "mvar": "Mvar",
    "mva": "MVA",
    "mwh": "MWh",
    "mw": "MW",
    "kw": "kW",
    "kv": "kV",
    "ka": "kA",
    "km": "km",
    "ohm": "Ohm",
    "pu": "pu",
}


@dataclass(frozen=True)
class Address:
    table: str
    index: int | None
    """None: the whole column."""
    column: str

    @property
    def unit(self) -> str:
        return next((unit for ending, unit in _UNITS.items() if f"_{ending}_" in f"{self.column}_"), "")


class Directory:
    """Finds a network's elements. Their names may be absent, repeated, or numbers that differ from the index."""

    def __init__(self, net: Any) -> None:
        self._net = net
        self.tables = [
            name
            for name, table in net.items()
            if isinstance(table, pandas.DataFrame) and f"_empty_res_{name}" in net and len(table) > 0
        ]
        self._names = {table: _names_in(net[table]) for table in self.tables}
        self._indices: dict[str, dict[str, list[int]]] = {table: {} for table in self.tables}
        for table, names in self._names.items():
            for index, name in names.items():
                self._indices[table].setdefault(name, []).append(index)

    def find(self, port: str) -> Address:
        parts = _ADDRESS.fullmatch(port)
        if not parts:
            raise InputError("that names nothing in a network", hint=_FORMS)
        table = parts["table"]
        if table not in self.tables:
            raise InputError(f"the network has no {table}", hint=f"Its tables are {', '.join(self.tables)}.")
        if parts["name"] is not None:
            return Address(table, self.index_of(table, parts["name"]), parts["column"])
        index = None if parts["index"] is None else int(parts["index"])
        if index is not None and index not in self._net[table].index:
            indices = [str(index) for index in self._net[table].index]
            raise InputError(f"no {table} has the index {index}", hint=f"The indices are {some(indices)}.")
        return Address(table, index, parts["column"])

    def index_of(self, table: str, name: str) -> int:
        named = self._indices[table]
        indices = named.get(_plain(name), [])
        if len(indices) == 1:
            return indices[0]
        if indices:
            choices = some([f"{table}[{index}]" for index in indices])
            raise InputError(f'{len(indices)} of the table {table} are named "{name}"', hint=f"Use one of {choices}.")
        example = name if name.isdecimal() else self._net[table].index[0]
        guess = nearest(name, named) if named else "None has a name."
        raise InputError(f'no {table} is named "{name}"', hint=f"{guess} By index, write {table}[{example}].")

    def label(self, table: str, index: int) -> str:
        """By name where that is unique."""
        name = self._names[table].get(index)
        is_unique = name is not None and len(self._indices[table][name]) == 1
        return f"{table}.{name}" if is_unique else f"{table}[{index}]"


def _names_in(table: Any) -> dict[int, str]:
    names = {int(index): _plain(name) for index, name in table["name"].dropna().items()} if "name" in table else {}
    return {index: name for index, name in names.items() if name}


def _plain(name: object) -> str:
    """A spreadsheet turns the name 7 into 7.0, and hides spaces around a name."""
    text = str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)
    return unicodedata.normalize("NFC", text).strip()

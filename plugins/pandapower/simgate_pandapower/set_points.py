"""Writes inputs and parameters into the network's tables, and knows what has changed since the last solve."""

from __future__ import annotations

import math
from typing import Any

import pandas

from simgate import InputError, Port

from .addresses import Address, Directory
from .spelling import nearest

_REFERENCES = ("bus", "bus_dc", "element", "name")


class SetPoints:
    def __init__(self, net: Any, directory: Directory) -> None:
        self._net = net
        self._directory = directory
        self.inputs: dict[str, Address] = {}
        self._writers: dict[Address, str] = {}
        self._as_solved: dict[Address, float] = {}

    def add_input(self, name: str) -> Port:
        address = self.inputs[name] = self._find(name)
        if address.index is not None:
            self._claim(address, name)
        is_quantity = not is_flag(self._net[address.table][address.column])
        # With no type, a switch takes 0 and 1 too, and a column takes lists and records.
        is_number = is_quantity and address.index is not None
        return Port(name, "number" if is_number else None, address.unit, continuous=is_quantity, sampled=True)

    def set_parameter(self, name: str, value: Any) -> list[Address]:
        cells = self._cells(self._find(name), value)
        for cell, item in cells.items():
            self._write(cell, item)
        return list(cells)

    def receive(self, port: str, value: Any) -> None:
        for cell, item in self._cells(self.inputs[port], value).items():
            self._claim(cell, port)
            self._write(cell, item)

    def changes(self, tolerance: float = 0) -> list[Address]:
        return [cell for cell, old in self._as_solved.items() if not abs(self.value(cell) - old) <= tolerance]

    def mark_solved(self) -> None:
        self._as_solved.clear()

    def value(self, cell: Address) -> float:
        value = self._net[cell.table].at[cell.index, cell.column]
        return math.nan if pandas.isna(value) else float(value)

    def _find(self, name: str) -> Address:
        address = self._directory.find(name)
        columns = quantities_of(self._net[address.table])
        if address.column not in columns:
            hint = nearest(address.column, columns)
            raise InputError(f'a {address.table} has no set point "{address.column}"', hint=hint)
        return address

    def _claim(self, cell: Address, port: str) -> None:
        other = self._writers.setdefault(cell, port)
        if other != port:
            raise InputError(f'"{other}" sets the same value', hint="Link both senders to one input, with `combine`.")

    def _cells(self, address: Address, value: Any) -> dict[Address, Any]:
        if address.index is not None:
            return {address: value}
        table, indices = address.table, self._net[address.table].index
        if isinstance(value, dict):
            items = {self._directory.index_of(table, name): item for name, item in value.items()}
        elif isinstance(value, list):
            if len(value) != len(indices):
                raise InputError(f"the list has {len(value)} values, and the table {table} has {len(indices)} rows")
            items = dict(zip(indices, value))
        else:
            items = dict.fromkeys(indices, value)
        return {Address(table, int(index), address.column): item for index, item in items.items()}

    def _write(self, cell: Address, value: Any) -> None:
        table = self._net[cell.table]
        column = table[cell.column]
        if is_flag(column):
            if not isinstance(value, (int, float)) or value not in (0, 1):
                raise InputError(f"{value!r} is neither true nor false")
            value = bool(value)
        elif isinstance(value, bool) or not isinstance(value, (int, float)) or not math.isfinite(value):
            raise InputError(f"{value!r} is no finite number")
        else:
            value = float(value)
            if column.dtype != float:
                table[cell.column] = column.astype(float)
        self._as_solved.setdefault(cell, self.value(cell))
        table.at[cell.index, cell.column] = value


def is_flag(column: Any) -> bool:
    return bool(pandas.api.types.infer_dtype(column) == "boolean")


def quantities_of(table: Any) -> list[str]:
    """The columns of numbers and flags, without those that say where an element is connected."""
    return [
        name
        for name in map(str, table.columns)
        if not name.endswith(_REFERENCES) and (pandas.api.types.is_numeric_dtype(table[name]) or is_flag(table[name]))
    ]

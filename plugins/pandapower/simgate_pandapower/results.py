"""Reads outputs from the network's result tables."""

from __future__ import annotations

import math
from typing import Any

from simgate import InputError, Port

from .addresses import Address, Directory
from .set_points import is_flag, quantities_of
from .spelling import nearest

_USUAL_COLUMNS = {
    "bus": ["vm_pu", "va_degree", "vm_a_pu", "vm_b_pu", "vm_c_pu"],
    "line": ["loading_percent"],
    "trafo": ["loading_percent"],
    "trafo3w": ["loading_percent"],
    "ext_grid": ["p_mw", "q_mvar", "p_a_mw", "p_b_mw", "p_c_mw"],
}


class Results:
    def __init__(self, net: Any, directory: Directory, table_suffix: str) -> None:
        self._net = net
        self._directory = directory
        self._suffix = table_suffix
        self._outputs: dict[str, Address] = {}

    def usual_names(self) -> list[str]:
        """For a scenario that records everything."""
        return [
            f"{self._directory.label(table, index)}.{column}"
            for table, columns in _USUAL_COLUMNS.items()
            for column in columns
            if column in self._result_columns(table)
            for index in self._net[table].index
        ]

    def add_output(self, name: str) -> Port:
        address = self._outputs[name] = self._directory.find(name.removeprefix("res_"))
        table = self._net[address.table]
        is_result = address.column in self._result_columns(address.table)
        if not is_result and address.column not in quantities_of(table):
            hint = nearest(address.column, [*self._result_columns(address.table), *quantities_of(table)])
            raise InputError(f'a {address.table} has no result "{address.column}"', hint=hint)
        if address.index is None:
            return Port(name, "list", address.unit)
        return Port(name, "boolean" if not is_result and is_flag(table[address.column]) else "number", address.unit)

    def read(self) -> dict[str, Any]:
        columns: dict[tuple[str, str], dict[int, Any]] = {}
        values = {}
        for name, address in self._outputs.items():
            key = (address.table, address.column)
            if key not in columns:
                columns[key] = self._column(*key)
            values[name] = list(columns[key].values()) if address.index is None else columns[key][address.index]
        return values

    def unsupplied_buses(self) -> list[str]:
        angles = self._column("bus", "va_a_degree" if self._suffix else "va_degree")
        in_service = self._column("bus", "in_service")
        return [self._directory.label("bus", i) for i, angle in angles.items() if math.isnan(angle) and in_service[i]]

    def _result_columns(self, table: str) -> list[str]:
        return list(self._net.get(f"_empty_res_{table}{self._suffix}", []))

    def _column(self, table: str, name: str) -> dict[int, Any]:
        """By index, in the order of the elements."""
        results = self._net.get(f"res_{table}{self._suffix}", ())
        column = (results if name in results else self._net[table])[name]
        by_index = dict(zip(column.index, column.astype(bool if is_flag(column) else float).tolist()))
        return {index: by_index.get(index, math.nan) for index in self._net[table].index}

"""Finds what pandapower would silently ignore or scale."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

import pandas

from .addresses import Address, Directory
from .spelling import some

_POWERS = ("p_", "q_")
_NOT_IN_A_POWER_FLOW = ("soc_percent", "min_e_mwh", "max_e_mwh", "controllable", "min_vm_pu", "max_vm_pu")


def about_controllers(net: Any, options: dict[str, Any]) -> Iterator[str]:
    controllers = net.controller.object[net.controller.in_service.astype(bool)]
    if len(controllers) > 0 and "run_control" not in options:
        yield "the network's controllers do not run; set solver: { run_control: true }, or false to leave them out"
    if options.get("run_control") and any(getattr(each, "data_source", None) is not None for each in controllers):
        yield "the profiles of the network's controllers are not played; link a table to those set points (plugin: csv)"


def about_set_points(
    net: Any, directory: Directory, inputs: Collection[Address], parameters: Collection[Address]
) -> Iterator[str]:
    chosen = {*inputs, *parameters}
    problems: dict[str, list[str]] = {}
    for address in dict.fromkeys([*inputs, *parameters]):
        table = net[address.table]
        for index in table.index if address.index is None else [address.index]:
            row = table.loc[index]
            untouched = [
                column
                for column in ("in_service", "scaling")
                if column in row and chosen.isdisjoint(Address(address.table, i, column) for i in (index, None))
            ]
            if problem := _problem(address.column, row, untouched):
                problems.setdefault(problem, []).append(f"{directory.label(address.table, index)}.{address.column}")
    for problem, names in problems.items():
        yield f"{some(names)}: {problem}"


def _problem(column: str, row: Any, untouched: list[str]) -> str | None:
    if column in _NOT_IN_A_POWER_FLOW or (column == "sn_mva" and "scaling" in row):
        return "a power flow does not read this column"
    if "in_service" in untouched and not row.in_service:
        return "no effect, since the element is out of service; set its in_service in `parameters`"
    if "scaling" in untouched and column.startswith(_POWERS) and row.scaling != 1:
        return "pandapower multiplies this by the element's scaling, which is not 1; state the scaling in `parameters`"
    if column == "tap_pos" and not _has_tap_changer(row):
        return "no effect, since the transformer lacks tap_changer_type, tap_side, tap_neutral or a tap step"
    return None


def _has_tap_changer(trafo: Any) -> bool:
    def has(column: str) -> bool:
        return bool(pandas.notna(trafo.get(column)) and trafo[column])

    has_type = "tap_changer_type" not in trafo or has("tap_changer_type")  # The column came with pandapower 3.
    has_step = has("tap_step_percent") or has("tap_step_degree")
    return has("tap_dependency_table") or (
        has_type and has_step and has("tap_side") and pandas.notna(trafo.tap_neutral)
    )

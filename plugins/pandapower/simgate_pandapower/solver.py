"""Runs pandapower's power flow."""

from __future__ import annotations

import importlib.util
import inspect
from collections.abc import Sequence
from typing import Any

import pandapower
from pandapower.control.run_control import ControllerNotConverged, NetCalculationNotConverged
from pandapower.powerflow import LoadflowNotConverged
from pandapower.results import reset_results

from simgate import InputError

from .addresses import Address
from .spelling import nearest

NOT_CONVERGED = (LoadflowNotConverged, ControllerNotConverged, NetCalculationNotConverged)

# Each function, and what it takes beyond its signature. It would ignore a misspelt option.
_CALCULATIONS = {
    "ac": (
        pandapower.runpp,
        "numba lightsim2grid switch_rx_ratio delta_q trafo3w_losses init_vm_pu init_va_degree recycle "
        "neglect_open_switch_branches tdpf_update_r_theta use_umfpack permc_spec",
    ),
    "dc": (pandapower.rundcpp, ""),
    "three-phase": (pandapower.runpp_3ph, ""),
}
# What pandapower reads anew when it reuses the admittance matrix.
_INJECTIONS = {(table, column) for table in ("load", "sgen", "storage") for column in ("p_mw", "q_mvar", "scaling")}


class Solver:
    def __init__(self, net: Any, calculation: str, options: dict[str, Any]) -> None:
        self._net = net
        self._run, further_options = _CALCULATIONS[calculation]
        parameters = list(inspect.signature(self._run).parameters.values())[1:]
        known = [each.name for each in parameters if each.kind != each.VAR_KEYWORD] + further_options.split()
        if options.get("run_control"):
            known.append("max_iter")
        for name in options:
            if name not in known:
                message = f'{self._run.__name__} has no option "{name}"'
                raise InputError(message, key=["solver", name], hint=nearest(name, known))
            # An option that was saved with the network would outrank one that is given with its default value.
            net.user_pf_options.pop(name, None)
        self.options = {**net.user_pf_options, **options}
        self._arguments = dict(options)
        self._recycles = self._arguments.pop("recycle", False)
        if self._recycles is not False:
            self._check_recycling(calculation)
        if "numba" in known and not importlib.util.find_spec("numba"):
            self._arguments.setdefault("numba", False)
        self._has_solution = False

    def solve(self, changes: Sequence[Address]) -> None:
        """Raises one of NOT_CONVERGED."""
        had_solution, self._has_solution = self._has_solution, False
        can_recycle = self._recycles and had_solution and all((c.table, c.column) in _INJECTIONS for c in changes)
        if not (can_recycle and self._solve_recycled()):
            self._solve_anew()
        self._has_solution = True

    def _solve_anew(self) -> None:
        try:
            self._run(self._net, **self._arguments)
        except NOT_CONVERGED:
            # Or `init: results` would start the next solve from what the failure left.
            reset_results(self._net)
            raise

    def _solve_recycled(self) -> bool:
        try:
            self._run(self._net, **self._arguments, recycle={"bus_pq": True, "trafo": False, "gen": False})
        except LoadflowNotConverged:
            return False
        return True

    def _check_recycling(self, calculation: str) -> None:
        key = ["solver", "recycle"]
        if self._recycles is not True:
            raise InputError("recycle is true or false", key=key, hint="simgate knows what has changed.")
        is_newton = calculation == "ac" and self.options.get("algorithm", "nr") in ("nr", "iwamoto_nr")
        # These alter the internal network during a solve, so that the next cannot start from it.
        obstacles = [name for name in ("run_control", "enforce_q_lims", "distributed_slack") if self.options.get(name)]
        if not is_newton or obstacles or len(self._net.dcline) > 0:
            raise InputError(
                "recycle needs an AC Newton-Raphson with no dcline, run_control, enforce_q_lims or distributed_slack",
                key=key,
            )

"""A network as a model with no time of its own: it solves at the start, and whenever its inputs have changed."""

from __future__ import annotations

import contextlib
import logging
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from simgate import Context, Description, InputError, Plugin, Port, RunError

from . import advice
from .addresses import Address, Directory
from .loading import load_network
from .results import Results
from .set_points import SetPoints
from .solver import NOT_CONVERGED, Solver
from .spelling import some


class Grid(Plugin):
    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._solved_at: float | None = None
        self._input_time: float | None = None
        self._failures: list[str] = []
        self._watches_supply = not settings["allowUnsupplied"]

    def init(self, context: Context) -> Description:
        self._context = context
        _forward_warnings(context.warn)
        net = load_network(self._settings)
        calculation = self._settings["calculation"]
        self._directory = Directory(net)
        self._solver = Solver(net, calculation, self._settings["solver"])
        self._set_points = SetPoints(net, self._directory)
        self._results = Results(net, self._directory, "_3ph" if calculation == "three-phase" else "")

        preset = self._set_parameters(context.parameters)
        inputs = _declare("input", context.linked_inputs, self._set_points.add_input)
        names = [*(self._results.usual_names() if context.observes_all else []), *context.observed_outputs]
        outputs = _declare("output", [name for name in names if name != "converged"], self._results.add_output)
        for warning in (
            *advice.about_controllers(net, self._solver.options),
            *advice.about_set_points(net, self._directory, self._set_points.inputs.values(), preset),
        ):
            context.warn(warning)
        return Description(inputs, [Port("converged", "boolean"), *outputs], wait_for_inputs=True)

    def get_next_internal_event_time(self) -> float:
        if self._solved_at is None:
            return self._context.start
        if self._input_time is None:
            return math.inf
        # A loop with a controller would otherwise go on down to the last bit, and might circle there.
        tolerance = self._settings["loopTolerance"] if self._input_time == self._solved_at else 0
        return self._input_time if self._set_points.changes(tolerance) else math.inf

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        try:
            self._set_points.receive(port, value)
        except InputError as error:
            raise RunError(f'input "{port}": {error}', hint=error.hint) from error
        self._input_time = time

    def process_internal_event(self, time: float) -> None:
        changes = self._set_points.changes()
        is_first = self._solved_at is None
        self._set_points.mark_solved()
        self._solved_at, self._input_time = time, None
        try:
            self._solver.solve(changes)
        except NOT_CONVERGED as error:
            self._diverge(error, time, changes)
            return
        except Exception as error:
            # What fails at once is the network or an option, such as one with no slack bus.
            kind = InputError if is_first else RunError
            raise kind(f"pandapower cannot solve the network: {type(error).__name__}: {error}") from error
        self.emit("converged", True)
        for port, value in self._results.read().items():
            self.emit(port, value)
        if self._watches_supply and (buses := self._results.unsupplied_buses()):
            self._watches_supply = False
            self._context.warn(
                f"at {self._seconds(time)} no source reaches {some(buses)}, so voltages there are NaN and "
                "loads are left out; if that is meant, set allowUnsupplied: true"
            )

    def close(self) -> None:
        if self._failures:
            times = some(list(dict.fromkeys(self._failures)))
            self._context.warn(f"the power flow did not converge, and sent no results, at {times}")

    def _set_parameters(self, parameters: dict[str, Any]) -> list[Address]:
        cells = []
        # Whole columns first, so that an element's own value outranks them.
        for name in sorted(parameters, key=lambda name: "[" in name or name.count(".") > 1):
            with _blaming(f'parameter "{name}"', ["parameters", name]):
                cells += self._set_points.set_parameter(name, parameters[name])
        return cells

    def _diverge(self, error: Exception, time: float, changes: Sequence[Address]) -> None:
        if self._settings["onDivergence"] == "continue":
            self._failures.append(self._seconds(time))
            self.emit("converged", False)
            return
        values = [
            f"{self._directory.label(cell.table, cell.index)}.{cell.column} = {self._set_points.value(cell):g}"
            for cell in sorted(changes, key=lambda cell: -abs(self._set_points.value(cell)))
            if cell.index is not None
        ]
        raise RunError(
            f"the power flow does not converge{f' with {some(values)}' if values else ''} ({error})",
            hint="Powers are in MW, and a sender with no unit is not converted. "
            "`solver` takes max_iteration, init and algorithm; onDivergence: continue goes on.",
        ) from error

    def _seconds(self, time: float) -> str:
        return f"{time * self._context.time_unit:.15g} s"


def _declare(kind: str, names: Sequence[str], add: Callable[[str], Port]) -> list[Port]:
    ports = []
    for name in dict.fromkeys(names):
        with _blaming(f'{kind} "{name}"'):
            ports.append(add(name))
    return ports


@contextlib.contextmanager
def _blaming(what: str, key: Sequence[str] = ()) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{what}: {error}", key=key, hint=error.hint) from error


def _forward_warnings(warn: Callable[[str], None]) -> None:
    """pandapower logs its doubts about a network at every solve. Its Python warnings are for programmers."""
    told = set()

    class Forwarder(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            message = " ".join(record.getMessage().split())
            if message not in told and not message.startswith("numba cannot be imported"):
                told.add(message)
                warn(f"pandapower: {message}")

    logger = logging.getLogger("pandapower")
    logger.addHandler(Forwarder(logging.WARNING))
    logger.propagate = False
    for category in (DeprecationWarning, FutureWarning, RuntimeWarning):
        warnings.simplefilter("ignore", category)

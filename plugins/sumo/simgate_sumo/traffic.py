"""SUMO on the scenario's clock. An input acts at once, so the next step sees it."""

from __future__ import annotations

import math
from typing import Any

import libsumo
from libsumo import simulation

from simgate import Context, Description, InputError, Plugin

from .inputs import Inputs
from .outputs import Outputs
from .starting import FAULTS, start

_NAMES_TOLD = 5


def _milliseconds(seconds: float) -> int:
    """SUMO's own unit of time."""
    return round(seconds * 1000)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMES_TOLD]) + (", ..." if len(names) > _NAMES_TOLD else "")


class Traffic(Plugin):
    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._is_loaded = False
        self._has_finished = False

    def init(self, context: Context) -> Description:
        self._context = context
        start(self._settings, context)
        self._is_loaded = True
        self._now = _milliseconds(simulation.getTime())
        self._step = _milliseconds(simulation.getDeltaT())
        self._period = self._checked_period()
        self._stop = context.stop * context.time_unit
        self._check_span()
        steps_before_start = math.ceil((context.start * context.time_unit * 1000 - self._now) / self._step - 1e-9)
        self._next_report = self._now + max(0, steps_before_start) * self._step
        self._inputs = Inputs(context)
        self._outputs = Outputs(context)
        # Inputs never move a step, so they cause no output that was not due anyway.
        return Description(self._inputs.ports, self._outputs.ports, lookahead=math.inf)

    def get_next_internal_event_time(self) -> float:
        return self._next_report / 1000 / self._context.time_unit

    def process_internal_event(self, time: float) -> None:
        self._step_until(self._next_report)
        for port, value in self._outputs.collect():
            self.emit(port, value)
        self._next_report += self._period
        self._has_finished = self._next_report / 1000 > self._stop

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        # The steps before an input must not see it, however seldom outputs are due.
        self._step_until(min(math.floor(time * self._context.time_unit * 1000 + 1e-6), self._next_report - 1))
        self._inputs.receive(port, value)

    def close(self) -> None:
        if not self._is_loaded:
            return
        if self._has_finished:
            self._finish()
        libsumo.close()

    def _finish(self) -> None:
        # SUMO's own output files cover the whole run.
        self._step_until(_milliseconds(self._stop))
        if missed := self._inputs.missed:
            self._context.warn(
                f"inputs dropped because their vehicle had left or was not loaded yet: {sum(missed.values())},"
                f" for {_some(list(missed))}; the outputs departed and arrived tell which are there"
            )
        if unseen := self._outputs.unseen_vehicles():
            self._context.warn(f"these vehicles have outputs, but were not on the road at any report: {_some(unseen)}")

    def _step_until(self, limit: int) -> None:
        while self._now + self._step <= limit:
            try:
                libsumo.simulationStep()
            except FAULTS as fault:
                # SUMO reads its routes only as they are needed.
                raise InputError(f"SUMO cannot go on: {fault}", key=["file"]) from fault
            self._now += self._step
            self._outputs.note_step()

    def _checked_period(self) -> int:
        steps = self._settings.get("period", self._step / 1000) * 1000 / self._step
        if round(steps) < 1 or abs(steps - round(steps)) > 1e-9 * steps:
            raise InputError(
                f"the period is no multiple of SUMO's step of {self._step / 1000:g} s",
                key=["period"],
                hint="The parameter step-length sets the step.",
            )
        return int(round(steps) * self._step)

    def _check_span(self) -> None:
        begin, end = simulation.getTime(), simulation.getEndTime()
        if begin > self._stop:
            raise InputError(
                f"SUMO begins at {begin:g} s, after the scenario's stop",
                key=["file"],
                hint=f"They share one clock. Give the scenario `start: {begin:g}` and a later stop.",
            )
        if 0 <= end < self._stop:
            self._context.warn(
                f"SUMO runs on past its end at {end:g} s, to the scenario's stop;"
                " write `parameters: { end: -1 }` if that is meant"
            )

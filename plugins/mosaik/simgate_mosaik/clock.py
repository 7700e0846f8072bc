"""mosaik's whole-numbered time, which begins at the scenario's start, against the host's ticks."""

from __future__ import annotations

import math

from simgate import Context


class Clock:
    def __init__(self, context: Context, resolution: float) -> None:
        self._ticks_per_unit = context.ticks_per_unit
        self.ticks_per_second = context.ticks_per_unit / context.time_unit
        self._ticks_per_step = self.ticks_per_second * resolution
        if math.isclose(self._ticks_per_step, round(self._ticks_per_step), rel_tol=1e-12):
            self._ticks_per_step = round(self._ticks_per_step)
        self.start = self.tick_at(context.start)
        self.stop = self.tick_at(context.stop)
        self.until = self.step_from(self.stop + 1)
        """The first step that does not happen. Unlike mosaik's `until`, `stop` is part of the run."""

    @property
    def is_too_coarse(self) -> bool:
        return self._ticks_per_step < 1

    def tick_at(self, time: float) -> int:
        return math.floor(time * self._ticks_per_unit + 0.5)

    def time_at(self, tick: float) -> float:
        return tick / self._ticks_per_unit

    def tick_of(self, step: int) -> int:
        return self.start + round(step * self._ticks_per_step)

    def step_at(self, tick: int) -> int:
        """-1 if the tick lies between two steps."""
        step = round((tick - self.start) / self._ticks_per_step)
        return step if self.tick_of(step) == tick else -1

    def step_from(self, tick: int) -> int:
        """The first step at or after the tick."""
        step = round((tick - self.start) / self._ticks_per_step)
        return step if self.tick_of(step) >= tick else step + 1

    def in_seconds(self, tick: int) -> str:
        return f"{tick / self.ticks_per_second:.15g} s"

"""A delay line: each value leaves `delay` after it came in. Make it your own model."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Any

import simgate


@dataclass
class Settings:
    """The model's `parameters` in scenario.yaml."""

    delay: float = 1


class Delay(simgate.Plugin):
    def init(self, context: simgate.Context) -> simgate.Description:
        self.delay = context.read(Settings).delay
        if not self.delay >= 0:
            raise simgate.InputError("the delay must be 0 or more", key=["parameters", "delay"])
        self.waiting: deque[tuple[float, Any]] = deque()
        # The lookahead promises that no input causes an output sooner. Leave it out if you cannot promise that.
        return simgate.Description(inputs=["in"], outputs=["out"], lookahead=self.delay)

    def get_next_internal_event_time(self) -> float:
        return self.waiting[0][0] if self.waiting else math.inf

    def process_internal_event(self, time: float) -> None:
        _, value = self.waiting.popleft()
        self.emit("out", value)

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        self.waiting.append((time + self.delay, value))


if __name__ == "__main__":
    simgate.serve(Delay())

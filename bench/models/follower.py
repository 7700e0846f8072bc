"""One of two stepped models that feed each other, and do almost nothing."""

from collections.abc import Mapping
from typing import Any

import simgate


class Follower(simgate.Stepped):
    period = 1
    inputs = {"u": 0.0}
    outputs = ["y"]
    gain = 1.0

    def step(self, time: float, inputs: Mapping[str, Any]) -> dict[str, Any]:
        return {"y": self.gain * inputs["u"] + 1}

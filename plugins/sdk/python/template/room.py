"""A heated room, as a model with a fixed step. Make it your own model."""

from typing import Any

import simgate


class Room(simgate.Stepped):
    period = "15min"
    inputs = {"heat": 0.0}  # With their initial values.
    outputs = ["T"]
    units = {"heat": "W", "T": "degC"}

    # Parameters, which the scenario may set.
    C = 2e6
    UA = 100.0
    outside = 5.0
    T = 15.0

    def step(self, time: float, inputs: dict[str, Any]) -> dict[str, float]:
        if time > self.context.start:
            self.T += self.period * (inputs["heat"] - self.UA * (self.T - self.outside)) / self.C
        return {"T": self.T}


if __name__ == "__main__":
    simgate.serve(Room)

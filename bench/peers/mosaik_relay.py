"""A mosaik simulator that does little. simgate runs it too."""

from typing import Any

import mosaik_api_v3


class Relay(mosaik_api_v3.Simulator):  # type: ignore[misc]
    """Each entity follows the sum of its inputs."""

    def __init__(self) -> None:
        super().__init__(
            {"type": "time-based", "models": {"Relay": {"public": True, "params": [], "attrs": ["u", "y"]}}}
        )
        self.values: dict[str, float] = {}

    def create(self, num: int, model: str) -> list[dict[str, str]]:
        self.values = {f"r{i}": float(i) for i in range(num)}
        return [{"eid": eid, "type": model} for eid in self.values]

    def step(self, time: int, inputs: dict[str, Any], max_advance: int) -> int:
        for eid, value in self.values.items():
            self.values[eid] = 0.5 * value + (0.4 * sum(inputs[eid]["u"].values()) if eid in inputs else time % 7)
        return time + 1

    def get_data(self, outputs: dict[str, list[str]]) -> dict[str, Any]:
        return {eid: {"y": self.values[eid]} for eid in outputs}

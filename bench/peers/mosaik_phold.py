"""PHOLD in mosaik: an event-based simulator for each process, all in one Python process, its quickest placement."""

import time
from typing import Any

import mosaik
import mosaik_api_v3
from phold import PROCESSES, STOP, Process, report_hops

processes = [Process(i) for i in range(PROCESSES)]
ATTRIBUTES = ["in", *(f"to{i}" for i in range(PROCESSES))]


class Hopper(mosaik_api_v3.Simulator):  # type: ignore[misc]
    """A cycle needs links shifted by one step, so a token is sent one step before it leaves."""

    def __init__(self) -> None:
        model = {"public": True, "params": ["index"], "attrs": ATTRIBUTES}
        super().__init__({"type": "event-based", "models": {"Process": model}})

    def create(self, num: int, model: str, index: int) -> list[dict[str, str]]:
        self.process = processes[index]
        return [{"eid": "process", "type": model}]

    def step(self, time: int, inputs: dict[str, Any], max_advance: int) -> int:
        for tokens in inputs.get("process", {}).get("in", {}).values():
            for token in tokens:
                self.process.arrive(time, token)
        self.sent: dict[str, list[int]] = {}
        for neighbour, token in self.process.depart(time + 1):
            self.sent.setdefault(f"to{neighbour}", []).append(token)
        return self.process.next_time() - 1

    def get_data(self, outputs: dict[str, Any]) -> dict[str, Any]:
        return {"process": self.sent}


with mosaik.World({"Hopper": {"python": "__main__:Hopper"}}, skip_greetings=True) as world:
    entities = [world.start("Hopper").Process(index=i) for i in range(PROCESSES)]
    for process, entity in zip(processes, entities, strict=True):
        world.set_initial_event(entity.sid, 0)
        for neighbour in set(process.neighbours):
            world.connect(entity, entities[neighbour], (f"to{neighbour}", "in"), time_shifted=1)
    began = time.perf_counter()
    world.run(until=STOP, print_progress=False)
    report_hops(time.perf_counter() - began, processes)

"""A charging station in plain SimPy, which knows nothing of simgate. `python3 station.py` runs it alone."""

from __future__ import annotations

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

import simpy
from simpy.events import ProcessGenerator


@dataclass
class Settings:
    chargers: int = 2
    kilowatts: float = 50
    patience: float = 20
    """Minutes that a driver waits for a charger."""
    seed: int = 1


class Station:
    """Time is in minutes. It reports its `load` in kW, and each car as `charged` or `lost`."""

    def __init__(self, env: simpy.Environment, settings: Settings, report: Callable[[str, object], None]) -> None:
        self.env = env
        self.settings = settings
        self.report = report
        self.chargers = simpy.Resource(env, settings.chargers)
        self.random = random.Random(settings.seed)
        self.load = 0.0

    def visit(self, car: str, kwh: float) -> ProcessGenerator:
        with self.chargers.request() as turn:
            yield turn | self.env.timeout(self.settings.patience)
            if not turn.triggered:
                self.report("lost", car)
                return
            yield self.env.timeout(self.random.uniform(1, 3))  # Plugging in and paying.
            self.change_load(self.settings.kilowatts)
            yield self.env.timeout(60 * kwh / self.settings.kilowatts)
            self.change_load(-self.settings.kilowatts)
            self.report("charged", car)

    def change_load(self, kilowatts: float) -> None:
        self.load += kilowatts
        self.report("load", self.load)


def traffic(station: Station) -> ProcessGenerator:
    for number in range(1, 21):
        yield station.env.timeout(10)
        station.env.process(station.visit(f"car {number}", 20 + 10 * (number % 3)))


if __name__ == "__main__":
    env = simpy.Environment()
    env.process(traffic(Station(env, Settings(), lambda *report: print(json.dumps([env.now, *report])))))
    env.run()

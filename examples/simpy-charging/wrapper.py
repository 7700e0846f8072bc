"""Makes the SimPy station a simgate plugin."""

from typing import Any

import simpy
from simpy.events import ProcessGenerator
from station import Settings, Station

import simgate


class StationPlugin(simgate.Plugin):
    def init(self, context: simgate.Context) -> simgate.Description:
        self.env = simpy.Environment(context.start)
        self.station = Station(self.env, context.read(Settings), report=self.emit)
        return simgate.Description(
            inputs=[simgate.Port("arrival", "record")],
            outputs=[simgate.Port("load", "number", unit="kW"), "charged", "lost"],
        )

    def get_next_internal_event_time(self) -> float:
        return self.env.peek()

    def process_internal_event(self, time: float) -> None:
        due = self.env.peek()
        while self.env.peek() == due:
            self.env.step()

    def process_external_event(self, value: Any, time: float, port: str) -> None:
        self.env.process(self.arrive(value, time))

    def arrive(self, car: Any, time: float) -> ProcessGenerator:
        # SimPy's clock still stands at its last event, so wait for the input's time.
        yield self.env.timeout(max(0, time - self.env.now))
        yield from self.station.visit(car["car"], car["kwh"])


if __name__ == "__main__":
    simgate.serve(StationPlugin())

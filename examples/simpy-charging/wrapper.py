"""Makes the SimPy station a simgate plugin."""

from typing import Any

import simpy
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
        def arrive(_: simpy.Event) -> None:
            self.env.process(self.station.visit(value["car"], value["kwh"]))

        # SimPy's clock still stands at its last event, so the input becomes an event of its own.
        self.env.timeout(max(0, time - self.env.now)).callbacks.append(arrive)


if __name__ == "__main__":
    simgate.serve(StationPlugin())

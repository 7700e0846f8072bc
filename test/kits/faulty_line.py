"""A delay line that can be given one fault, named by the argument. It is the kit with that one thing changed."""

import contextlib
import math
import os
import random
import sys
import time as clock

import simgate
from simgate import _server, _session

fault = sys.argv[1]


class Line(simgate.Plugin):
    def init(self, context):
        self.waiting = []
        self.beat = 0.25 if "busy" in fault else math.inf
        self.leaving = None
        self.drift = 0
        self.steps = 0
        # Drawn once: a delay for each input could reorder the line, which is another fault.
        self.unseeded_delay = 1 + random.random()
        output = simgate.Port("out", "string" if fault == "wrong-type" else None)
        lookahead = {"hasty": 2, "busy-hasty": 2, "negative-lookahead": -1}.get(fault, 1)
        return simgate.Description(["in"], [output], lookahead, confluent="confluent" in fault)

    def get_next_internal_event_time(self):
        if fault == "drifting":
            self.drift += 1e-3
        return min(self.waiting[0][0] if self.waiting else math.inf, self.beat) + self.drift

    def process_internal_event(self, time):
        self.leaving = None
        self.steps += 1
        if fault == "endless" or (fault == "slow-to-settle" and self.steps < 150):
            return
        if self.waiting and self.waiting[0][0] <= self.beat:
            self.leaving = self.waiting.pop(0)[1]
        else:
            self.beat += 0.25

    def get_output_event(self, port):
        value = self.leaving
        if fault == "consuming":
            self.leaving = None
        return value

    def process_external_event(self, value, time, port):
        if fault == "crashing":
            print("out of luck")
            os._exit(3)
        if fault == "hanging":
            clock.sleep(60)
        if fault == "picky" and not isinstance(value, str):
            raise TypeError("only text")
        if fault == "needs-order":
            value = value["quantity"]
        delay = {"past": -1, "nan": math.nan, "unseeded": self.unseeded_delay}.get(fault, 1)
        self.waiting.append((time + delay, changed(value)))

    def close(self):
        if fault == "failing-close":
            raise OSError("disk full")


def changed(value):
    if fault == "doubling" and type(value) in (int, float):
        return 2 * value
    if fault == "integer-as-double" and isinstance(value, simgate.Int64):
        return float(value)
    if fault == "rounding" and isinstance(value, float):
        return float(f"{value:.7g}")
    if fault == "ascii" and isinstance(value, str):
        return value.encode("ascii", "replace").decode()
    if fault == "c-string" and isinstance(value, bytes):
        return value.split(b"\0")[0]
    if fault == "sorted-fields" and isinstance(value, dict):
        return dict(sorted(value.items()))
    return value


class Session(_session.Session):
    was_told_to_close = False

    def close(self, call, response):
        Session.was_told_to_close = True
        super().close(call, response)

    def init(self, call, response):
        super().init(call, response)
        response.description.version += fault == "other-version"
        response.description.can_run_ahead = fault != "no-run-ahead"

    def run_ahead(self, call, response):
        call.limit_tick += fault == "busy-overshooting"
        call.max_events += fault == "busy-uncounted"
        super().run_ahead(call, response)
        if fault == "mute-run-ahead":
            del response.outputs[:]

    def process_external_event(self, call, response):
        if fault == "fragile" and call.port > 0:
            os.abort()
        with contextlib.suppress(*[Exception] if fault == "swallowing" else []):
            super().process_external_event(call, response)


_server.Session = Session
if fault == "deaf":
    _server._exit_after_hang_up = lambda connection: None
simgate.serve(Line())
if fault == "deaf" and not Session.was_told_to_close:
    clock.sleep(600)
sys.exit(1 if fault == "bad-status" else 0)

"""Small simulators, each with one habit of those in the field."""

import datetime
import json
import subprocess
import sys

from diarists import Diarist


class Scripted(Diarist):
    """After each step, its output is the value of a Python expression."""

    def init(self, sid, time_resolution, output="time", following="time + 1", type="time-based"):
        self.output, self.following, self.resolution = output, following, time_resolution
        return {**super().init(sid, time_resolution, type), "extra_methods": ["note"]}

    def models(self):
        return {"Thing": {"public": True, "params": ["size", "rest"], "attrs": ["x", "y"]}}

    def create(self, num, model, size=1, rest=None):
        self.diary.append(repr((size, rest)))
        return [{"eid": f"t{i}", "type": model, "rel": ["t0"] if i else []} for i in range(num)]

    def note(self, text):
        self.diary.append(text)

    def step(self, time, inputs, max_advance):
        self.names = {**locals(), "datetime": datetime, "subprocess": subprocess, "sys": sys}
        self.diary.append(repr((time, inputs, max_advance)))
        return eval(self.following, self.names)

    def get_data(self, outputs):
        return {eid: {name: eval(self.output, self.names) for name in names} for eid, names in outputs.items()}


class Halver(Diarist):
    """Answers each number above 1 with half of it."""

    def models(self):
        return {"Halver": {"public": True, "params": [], "attrs": ["x", "y"]}}

    def step(self, time, inputs, max_advance):
        self.x = sum(inputs["sink"]["x"].values()) if inputs else 16
        return super().step(time, inputs, max_advance)

    def get_data(self, outputs):
        return {"sink": {"y": self.x / 2}} if self.x > 1 else {}


class Surveyor(Diarist):
    def setup_done(self):
        graph = yield self.mosaik.get_related_entities()
        near = yield self.mosaik.get_related_entities("a.t0")
        self.diary.append(json.dumps([graph, near]))


class Meddler(Diarist):
    def step(self, time, inputs, max_advance):
        yield self.mosaik.set_data({})


class Old(Diarist):
    def init(self, sid):
        meta = super().init(sid)
        return {"api_version": "2.4", "models": meta["models"]}

    def step(self, time, inputs):
        return super().step(time, inputs, None)


class Lenient(Diarist):
    def init(self, sid, time_resolution, period=1, **others):
        return super().init(sid, time_resolution, period=period)


if __name__ == "__main__":
    import mosaik_api_v3

    class Program(globals()[sys.argv.pop(1)], mosaik_api_v3.Simulator):
        def __init__(self):
            super().__init__({"extra_methods": ["note"] if hasattr(self, "note") else []})

    mosaik_api_v3.start_simulation(Program(), configure_logging=False)

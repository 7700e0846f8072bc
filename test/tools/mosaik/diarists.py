"""Simulators that write down what they are given. They import nothing of mosaik's, so they start quickly."""

import json
import random
import zlib

ATTRIBUTES = {
    "time-based": {"attrs": ["level", "count", "read"]},
    "event-based": {"attrs": ["ping", "pong", "wake"]},
    "hybrid": {
        "attrs": ["level", "count", "ping", "pong", "read", "wake"],
        "trigger": ["wake"],
        "non-persistent": ["ping", "pong"],
    },
}


class Diarist:
    def init(self, sid, time_resolution=1.0, type="time-based", period=1):
        self.sid, self.type, self.period = sid, type, period
        self.diary = []
        return {"api_version": "3.0", "type": type, "models": self.models()}

    def models(self):
        return {"Sink": {"public": True, "any_inputs": True, "params": [], "attrs": []}}

    def create(self, num, model):
        return [{"eid": "sink", "type": model}]

    def setup_done(self):
        pass

    def step(self, time, inputs, max_advance):
        self.diary.append({"time": time, "inputs": inputs})
        return time + self.period if self.type == "time-based" else None

    def finalize(self):
        with open(f"{self.sid}.json", "w") as file:
            json.dump(self.diary, file)


class Erratic(Diarist):
    """All that it does follows from all that it has been given, types included."""

    def init(self, sid, time_resolution=1.0, type="time-based", seed=0, dates_ahead=False):
        self.state, self.dates_ahead = seed, dates_ahead
        self.eids, self.time, self.repeats = [], None, 0
        return super().init(sid, time_resolution, type)

    def models(self):
        return {name: {"public": name == "Unit", "params": [], **ATTRIBUTES[self.type]} for name in ("Unit", "Part")}

    def create(self, num, model):
        self.eids += [f"{kind}{i}" for i in range(num) for kind in ("u", "p.")]
        return [{"eid": f"u{i}", "type": model, "children": [{"eid": f"p.{i}", "type": "Part"}]} for i in range(num)]

    def step(self, time, inputs, max_advance):
        seen = json.dumps(inputs, sort_keys=True)
        order = json.dumps(inputs)
        self.state = zlib.crc32(f"{self.state} {time} {seen}".encode())
        self.repeats = self.repeats + 1 if time == self.time else 0
        self.time = time
        dice = random.Random(self.state)
        following = time + dice.randint(1, 5) if self.type == "time-based" or dice.random() < 0.5 else None
        self.diary.append(
            {"time": time, "inputs": seen, "following": following, "maxAdvance": max_advance, "order": order}
        )
        self.data = {eid: {"level": dice.choice([dice.random(), 2.0]), "count": dice.randrange(9)} for eid in self.eids}
        for eid in self.eids:
            for name in ("ping", "pong"):
                if self.repeats < 3 and dice.random() < 0.5:
                    self.data[eid][name] = dice.choice([1, 1.0, 0.25, None, "on", [1, {"a": 2.0}], True])
        self.ahead = dice.choice([0, 0, 1, 4]) if self.dates_ahead else 0
        return following

    def get_data(self, outputs):
        data = {
            eid: {name: self.data[eid][name] for name in names if name in self.data[eid]}
            for eid, names in outputs.items()
        }
        return {**data, "time": self.time + self.ahead} if self.ahead else data

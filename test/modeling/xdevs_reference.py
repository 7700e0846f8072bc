"""Runs the random networks of xdevs.test.ts in xdevs: JSON in on standard input, each node's transitions out."""

import json
import math
import sys

from xdevs.models import Atomic, Coupled, Port
from xdevs.sim import Coordinator


class Node(Atomic):
    def __init__(self, name, spec, trace):
        super().__init__(name)
        self.spec, self.trace = spec, trace
        self.value, self.time = spec["value"], 0.0
        self.ports = {name: Port(int, name) for name in "abxy"}
        for port in "ab":
            self.add_in_port(self.ports[port])
        for port in "xy":
            self.add_out_port(self.ports[port])

    def initialize(self):
        self.fuel = self.spec["fuel"]
        self.reschedule()

    def exit(self):
        pass

    def reschedule(self):
        advance = self.spec["advances"][self.value % len(self.spec["advances"])]
        self.sigma = math.inf if advance is None or self.fuel <= 0 else advance

    def lambdaf(self):
        for i in range(self.value % 3):
            self.ports["x"].add(self.value + i)
        if self.value % 2:
            self.ports["y"].add(self.value)

    def note(self, kind, elapsed, change):
        bags = [sorted(self.ports[port].values) if kind != "internal" else [] for port in "ab"]
        self.time += elapsed
        self.value = (self.value * 31 + change + sum(bags[0]) + 7 * sum(bags[1]) + int(4 * elapsed)) % 1009
        self.fuel -= 1
        self.trace.append([kind, self.time, elapsed, *bags, self.value])

    def deltint(self):
        self.note("internal", self.sigma, 1)
        self.reschedule()

    def deltext(self, e):
        self.note("external", e, 2)
        if self.spec["keepsTimer"] and self.sigma != math.inf:
            self.sigma -= e
        else:
            self.reschedule()

    def deltcon(self):
        if self.spec["confluent"]:
            self.note("confluent", self.sigma, 3)
            self.reschedule()
        else:
            super().deltcon()


def build(name, spec, traces):
    if "models" not in spec:
        return Node(name, spec, traces.setdefault(name, []))
    group = Coupled(name)
    members = {key: build(f"{name}/{key}", member, traces) for key, member in spec["models"].items()}
    for member in members.values():
        group.add_component(member)

    def port_of(reference):
        member, port = reference.split(".")
        return members[member].ports[port]

    group.ports = {port: Port(int, port) for port in "abxy"}
    for port, references in spec["inputs"].items():
        group.add_in_port(group.ports[port])
        for reference in references:
            group.add_coupling(group.ports[port], port_of(reference))
    for port, references in spec["outputs"].items():
        group.add_out_port(group.ports[port])
        for reference in references:
            group.add_coupling(port_of(reference), group.ports[port])
    for link in spec["links"]:
        group.add_coupling(port_of(link["from"]), port_of(link["to"]))
    return group


def run(network):
    traces = {}
    coordinator = Coordinator(build("top", network, traces))
    coordinator.initialize()
    coordinator.simulate_time()
    return traces


json.dump([run(network) for network in json.load(sys.stdin)], sys.stdout)

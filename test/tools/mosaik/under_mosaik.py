"""The reference: runs simgate scenarios of mosaik simulators under mosaik itself.

The argument is a JSON file with a list of { folder, scenario, loop }. `loop` names the models of mosaik's one group.
"""

import contextlib
import json
import os
import shlex
import sys

import mosaik
import mosaik.scheduler
from mosaik.simmanager import SimRunner

# mosaik 3.6 drops cached outputs that a time-shifted connection still needs, and then supplies None with a warning.
mosaik.scheduler.prune_dataflow_cache = lambda world: None
schedule_step = SimRunner.schedule_step


def descendants(entities):
    for entity in entities:
        yield entity
        yield from descendants(entity.children)


def start(world, name, model):
    factory = world.start(name, sim_id=name, **model.get("parameters", {}))
    for order in model["entities"]:
        yield from descendants(
            getattr(factory, order["model"]).create(order.get("count", 1), **order.get("parameters", {}))
        )
    for call in model.get("calls", []):
        getattr(factory, call["method"])(**call.get("parameters", {}))
    if "initialEvent" in model:
        world.set_initial_event(name, round(model["initialEvent"] / world.time_resolution))


def run(scenario, loop):
    models = scenario["models"]
    resolution = next(iter(models.values())).get("timeUnit", 1)
    config = {
        name: {"python": model["simulator"]} if "simulator" in model else {"cmd": shlex.join(model["command"])}
        for name, model in models.items()
    }
    with mosaik.World(config, time_resolution=float(resolution), skip_greetings=True, configure_logging=False) as world:
        entities = {}
        for names, group in ((loop, world.group), ([name for name in models if name not in loop], None)):
            with group() if group else contextlib.nullcontext():
                entities.update(
                    {entity.full_id: entity for name in names for entity in start(world, name, models[name])}
                )
        for link in scenario["links"]:
            (sender, _, output), (receiver, _, attribute) = link["from"].rpartition("."), link["to"].rpartition(".")
            scale = link.get("operations", [{}])[0].get("scale")
            world.connect(
                entities[sender],
                entities[receiver],
                (output, attribute),
                time_shifted=round(link.get("delay", 0) / resolution),
                weak=link.get("weak", False),
                initial_data={output: link["initial"]} if "initial" in link else {},
                **({"transform": lambda value, scale=scale: value * scale} if scale else {}),
            )
        until = round(scenario["stop"] / resolution) + 1
        # It also waits forever for a step that is triggered beyond the end.
        SimRunner.schedule_step = lambda runner, time: time.time < until and schedule_step(runner, time)
        world.run(until=until, print_progress=False)


with open(sys.argv[1], encoding="utf-8") as file:
    for case in json.load(file):
        os.chdir(case["folder"])
        run(case["scenario"], case.get("loop", []))

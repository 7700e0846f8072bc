"""One simulator as a model: when it steps. The host gives the order among the simulators of a time."""

from __future__ import annotations

import json
import math
import numbers
import random
from typing import Any

from simgate import Context, Description, InputError, Plugin, RunError
from simgate._errors import suggest

from .clock import Clock
from .entities import Entities
from .foresight import Foresight
from .inbox import Inbox
from .links import Link
from .local import LocalSimulator
from .outbox import Outbox
from .simulator import Simulator
from .values import as_written
from .world import World


class MosaikModel(Plugin):
    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._world = World()
        self._simulator: Simulator | None = None
        self._is_set_up = False
        self._told: set[str] = set()
        self._steps: set[int] = set()
        self._second_steps: set[int] = set()
        """Triggered over a weak link before its turn, and so left for the loop's following iteration."""
        self.next_tick = math.inf
        """Of its next internal event. One follows each input on a trigger, be there a step or not."""
        self._bad_input: Exception | None = None

    def init(self, context: Context) -> Description:
        self._context = context
        parameters = as_written(dict(context.parameters.items()))
        resolution = _resolution(context, parameters.pop("time_resolution", None))
        self.clock = Clock(context, resolution)
        if self.clock.is_too_coarse:
            raise InputError("its time unit is shorter than a tick", key=["timeUnit"], hint="Set a finer resolution.")
        self._world.world.until, self._world.world.time_resolution = self.clock.until, resolution
        random.seed(context.seed)
        simulator = self._simulator = self._start()
        meta = simulator.init(context.name, resolution, parameters)
        self.entities = Entities(meta)
        self._make_calls(simulator, meta, before_entities=True)
        for index, order in enumerate(self._settings["entities"]):
            self.entities.add(_create(simulator, meta["models"], order, ["entities", str(index)]))
        self._make_calls(simulator, meta, before_entities=False)
        self._schedule_first_step()
        return Description(
            inputs=self.entities.inputs(context.linked_inputs),
            outputs=self.entities.outputs(context.observed_outputs, context.linked_inputs),
            wait_for_inputs=True,
        )

    def note(self) -> str:
        """What the other simulators need to know of this one."""
        assert self._simulator is not None
        entities = {eid: [kind.name, self.entities.related[eid]] for eid, kind in self.entities.kind_of.items()}
        return json.dumps({"entities": entities, "readsMaxAdvance": self._simulator.reads_max_advance is not False})

    def connect(self, notes: dict[str, str], links: list[Link], observed: dict[str, int]) -> None:
        assert self._simulator is not None
        name, world, clock = self._context.name, self._world, self.clock
        world.connect(notes, links)
        foresight = Foresight(world.notes, links)
        self._can_foresee = name in foresight.seers
        self._listens = name in foresight.listeners
        self._inbox = Inbox(name, links, self.entities, world, clock, self._tell)
        self._weak_links = {link.id: link for link in links if link.weak}
        self._trigger_links = {link.id for link in links if link.trigger and link.to_model == name}
        own = [link for link in links if link.from_model == name]
        named = self._context.observed_outputs
        self.outbox = Outbox(own, observed, named, self.entities, foresight.listeners, clock, self._tell)
        self.next_tick = clock.start if self.outbox.makes_promises else self._next_step_tick()
        if not self._steps and not self._trigger_links and "initialEvent" not in self._settings:
            self._context.warn("it is event-based and has no input, so it never steps; give it initialEvent: 0")
        self._is_set_up = True
        self._simulator.call("setup_done")

    def receive(self, link: int, value: Any, tick: int) -> None:
        if link in self._trigger_links:
            self.next_tick = tick
        try:
            step = self._inbox.receive(link, value, tick)
        except Exception as error:
            # Kept for the next event, since placement decides how long before that an input comes.
            self._bad_input = self._bad_input or error
            return
        if step is not None and step < self.clock.until:
            weak = self._weak_links.get(link)
            is_second = weak is not None and (weak.early or self.clock.tick_of(step) > tick)
            (self._second_steps if is_second else self._steps).add(step)

    def get_next_internal_event_time(self) -> float:
        return self.clock.time_at(self.next_tick)

    def take_event(self, tick: int) -> None:
        if self._bad_input is not None:
            raise self._bad_input
        outbox = self.outbox
        step = self.clock.step_at(tick)
        if step in self._steps:
            self._step(step, tick)
        if step in self._second_steps:
            self._second_steps.remove(step)
            self._steps.add(step)
        outbox.release(tick, self._earliest_step_tick() if outbox.makes_promises else 0)
        self.next_tick = min(self._next_step_tick(), outbox.next_tick)

    def close(self) -> None:
        if self._simulator is not None:
            (self._simulator.finalize if self._is_set_up else self._simulator.abandon)()

    def _step(self, step: int, tick: int) -> None:
        simulator, until = self._simulator, self.clock.until
        assert simulator is not None
        self._steps.remove(step)
        self._world.progress = 100 * step / until
        try:
            following = simulator.step(step, self._inbox.take(tick), self._max_advance(step))
        except Exception:
            if step > 0 and tick == self.clock.stop:
                self._context.warn("it fails in a step at stop; mosaik takes none at until, so try a stop just before")
            raise
        if type(following) is not int or following <= step:
            following = self._checked(following, step)
        if following is not None and following < until:
            self._steps.add(following)
        if not self._can_foresee and simulator.reads_max_advance and following == step + 1:
            self._tell(
                "max_advance", f"its step reads max_advance, {_CAUTIOUS}; it may step more often than under mosaik"
            )
        self.outbox.fetch(simulator, step, tick)

    def _max_advance(self, step: int) -> int:
        if not self._listens:
            return step
        earliest = self._earliest_step_tick()
        until = self.clock.until
        return until if earliest == math.inf else min(self.clock.step_from(int(earliest)) - 1, until)

    def _next_step_tick(self) -> float:
        steps = self._steps | self._second_steps if self._second_steps else self._steps
        return self.clock.tick_of(min(steps)) if steps else math.inf

    def _earliest_step_tick(self) -> float:
        return min(self._next_step_tick(), self._inbox.earliest_trigger())

    def _checked(self, following: Any, step: int) -> int | None:
        if following is None and self.entities.type != "time-based":
            return None
        if not isinstance(following, numbers.Integral):
            raise RunError(f"its step returned {following!r}", hint="It must return the time of its next step, an int.")
        if int(following) <= step:
            hint = "" if self._can_foresee else f"If that comes from max_advance, {_CAUTIOUS}."
            raise RunError(f"its step at {step} asked for the next at {following}, which is no later", hint=hint)
        return int(following)

    def _start(self) -> Simulator:
        settings = self._settings
        if "simulator" in settings:
            return LocalSimulator(settings["simulator"], settings["scenarioFolder"], self._world, self._context.warn)
        from .remote import RemoteSimulator

        return RemoteSimulator(settings["command"], self._world)

    def _make_calls(self, simulator: Simulator, meta: dict[str, Any], *, before_entities: bool) -> None:
        methods = meta.get("extra_methods", ())
        for index, call in enumerate(self._settings["calls"]):
            key, method = ["calls", str(index)], call["method"]
            if method not in methods:
                raise InputError(
                    f'it has no extra method "{method}"', key=[*key, "method"], hint=suggest(method, methods)
                )
            if call["beforeEntities"] == before_entities:
                simulator.call_as_told(key, method, **call.get("parameters") or {})

    def _schedule_first_step(self) -> None:
        clock = self.clock
        if "initialEvent" not in self._settings:
            self._steps = set() if self.entities.type == "event-based" else {0}
            return
        tick = round(self._settings["initialEvent"] * clock.ticks_per_second)
        step = clock.step_from(tick)
        if step < 0 or clock.tick_of(step) != tick:
            hint = "Give a time from the scenario's start on, which lies a whole number of its timeUnit after that."
            raise InputError(f"it has no step at {clock.in_seconds(tick)}", key=["initialEvent"], hint=hint)
        self._steps = {step} if step < clock.until else set()

    def _tell(self, topic: str, message: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._context.warn(message)


_CAUTIOUS = "which is only the step's own time where a loop, a link's operation or another kind of model triggers it"


def _resolution(context: Context, given: Any) -> float:
    if given is None:
        return context.time_unit
    key = ["parameters", "time_resolution"]
    if isinstance(given, bool) or not isinstance(given, (int, float)) or not 0 < given < math.inf:
        raise InputError(f"time_resolution: expected seconds above 0, found {given!r}", key=key)
    if context.time_unit not in (1, given):
        raise InputError("time_resolution and timeUnit differ", key=key, hint="They mean the same: keep timeUnit.")
    return float(given)


def _create(simulator: Simulator, models: dict[str, Any], order: dict[str, Any], key: list[str]) -> Any:
    model, count, parameters = order["model"], order["count"], order.get("parameters") or {}
    public = [name for name, description in models.items() if description.get("public", True)]
    if model not in public:
        problem = (
            f'"{model}" is made only as a child of another model' if model in models else f'it has no model "{model}"'
        )
        raise InputError(problem, key=[*key, "model"], hint=suggest(model, public))
    allowed = models[model].get("params", ())
    for name in parameters:
        if name not in allowed:
            raise InputError(
                f'{model} has no parameter "{name}"', key=[*key, "parameters", name], hint=suggest(name, allowed)
            )
    created = simulator.call_as_told(key, "create", count, model, **parameters)
    if not isinstance(created, (list, tuple)) or len(created) != count:
        raise RunError(f"its create did not return a list of {count} entities of {model}")
    return created

"""Turns what the links bring into the `inputs` of a step, and into further steps."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from .clock import Clock
from .entities import Entities
from .links import Link, places_in_bundle
from .values import MISSING, BundleFormat, from_link
from .world import World

Inputs = dict[str, dict[str, dict[str, Any]]]
Target = tuple[str, str, str]
"""An entity, its attribute, and the sender's full id."""


class _Source:
    """What arrives as one value: a bundle, a link, or the links that the host combines."""

    def __init__(self, link: Link, size: int) -> None:
        self.link = link
        self.is_bundle = link.is_bundled
        self.format = BundleFormat(size)
        self.latest: list[Any] = [MISSING] * size
        """By place, for the persistent links."""
        self.latest_number = -1
        self.triggers: list[int] = []
        self.events: list[tuple[int, Target, list[Any] | None]] = []
        """With the place of each, and its own store if an initial value makes it last."""
        self.promise: float = -math.inf


class Inbox:
    def __init__(
        self,
        name: str,
        links: list[Link],
        entities: Entities,
        world: World,
        clock: Clock,
        tell: Callable[[str, str], None],
    ) -> None:
        self._clock = clock
        self._tell = tell
        self._queue: list[tuple[int, int, _Source, Sequence[Any]]] = []
        self._numbers = itertools.count()
        self._sources: dict[int, _Source] = {}
        self._lasting: list[tuple[Target, list[Any]]] = []
        self._held: list[tuple[str, str, str, list[Any], int, Link]] = []
        self._records: list[tuple[Target, dict[str, str]]] = []
        """The inputs with `combine: record`, and the full id for each field."""
        groups: dict[int | str, list[Link]] = defaultdict(list)
        for link in links:
            if link.to_model == name:
                groups[link.to_port if link.combine else link.carrier].append(link)
        # Dicts get mosaik's order, on which a sum's last digits depend: by sender and delay, and events by output.
        first_of_course: dict[tuple[str, int, bool], int] = {}
        self._first_of_output: dict[tuple[str, str], int] = {}
        for link in links:
            self._first_of_output.setdefault((link.from_model, link.from_port), link.id)
            if link.to_model == name and link.persistent:
                first_of_course.setdefault((link.from_model, link.delay, link.weak), link.id)
        self._targets: Counter[Target] = Counter()
        for group in groups.values():
            self._add(group, entities, world)
        self._held.sort(
            key=lambda held: (
                first_of_course.get((held[5].from_model, held[5].delay, held[5].weak), held[5].id),
                held[5].id,
            )
        )
        self._triggering = [source for source in dict.fromkeys(self._sources.values()) if source.triggers]
        for (eid, attribute, sender), count in self._targets.items():
            if count > 1:
                tell(
                    "twice",
                    f"{count} links lead from {sender} to {eid}.{attribute}, and mosaik's inputs hold one value "
                    "for each sending entity; give the links combine: sum or list, or different inputs",
                )

    def _add(self, group: list[Link], entities: Entities, world: World) -> None:
        first = group[0]
        places = places_in_bundle(group if first.is_bundled else [first])
        source = _Source(first, len(places))
        for link in group:
            self._sources[link.carrier] = source
        if first.combine == "record":
            full_ids = {
                field: world.full_id(link.from_model, link.from_port)
                for link in group
                for field in (link.from_model, f"{link.from_model}.{link.from_port}")
            }
            self._records.append(((*entities.split(first.to_port), "combine.record"), full_ids))
        is_persistent = all(link.persistent for link in group)
        if first.combine:
            group = [first]
        for link in sorted(group, key=lambda link: self._first_of_output[link.from_model, link.from_port]):
            place = places[link.from_port]
            sender = f"combine.{link.combine}" if link.combine else world.full_id(link.from_model, link.from_port)
            target = (*entities.split(link.to_port), sender)
            self._targets[target] += 1
            if link.trigger:
                source.triggers.append(place)
            is_foreign = link.from_model not in world.notes
            if (is_persistent if link.combine else link.persistent) or (
                (is_foreign or link.combine) and not link.trigger
            ):
                self._held.append((*target, source.latest, place, link))
            elif link.initial is MISSING:
                source.events.append((place, target, None))
            else:
                self._lasting.append((target, [link.initial]))
                source.events.append((place, target, self._lasting[-1][1]))

    def receive(self, link: int, value: Any, tick: int) -> int | None:
        """Returns the step that it triggers, if it does."""
        source = self._sources[link]
        if source.is_bundle:
            tick, source.promise, values = source.format.unpack(value)
            if values is None:
                return None
            tick += source.link.delay
        else:
            values = [from_link(value, source.link.type)]
        heapq.heappush(self._queue, (tick, next(self._numbers), source, values))
        for place in source.triggers:
            if values[place] is not MISSING:
                return self._step_for(source, tick)
        return None

    def _step_for(self, source: _Source, tick: int) -> int:
        clock = self._clock
        step = clock.step_from(tick)
        if clock.tick_of(step) != tick:
            self._tell(
                "late",
                f"{source.link} triggered it at {clock.in_seconds(tick)}, but its times are whole numbers, so it "
                f"steps at {clock.in_seconds(clock.tick_of(step))}; give it a finer timeUnit",
            )
        return step

    def earliest_trigger(self) -> float:
        """By the senders' promises, as a tick."""
        earliest = math.inf
        for source in self._triggering:
            earliest = min(earliest, max(source.promise, self._clock.start) + source.link.delay)
        return earliest

    def take(self, tick: int) -> Inputs:
        inputs: Inputs = {}
        for (eid, attribute, sender), store in self._lasting:
            inputs.setdefault(eid, {}).setdefault(attribute, {})[sender] = store[0]
        queue = self._queue
        while queue and queue[0][0] <= tick:
            _, number, source, values = heapq.heappop(queue)
            # Outputs that were dated ahead can come out of order. As in mosaik, the one made last holds.
            if number > source.latest_number:
                source.latest[:], source.latest_number = values, number
            if source.events:
                self._add_events(inputs, source, values)
        for eid, attribute, sender, latest, place, link in self._held:
            value = latest[place]
            if value is MISSING and (value := self._stand_in(link)) is MISSING:
                continue
            if eid in inputs:
                inputs[eid].setdefault(attribute, {})[sender] = value
            else:
                inputs[eid] = {attribute: {sender: value}}
        for (eid, attribute, sender), full_ids in self._records:
            senders = inputs.get(eid, {}).get(attribute, {})
            if isinstance(senders.get(sender), dict):
                senders.update((full_ids.get(field, field), item) for field, item in senders.pop(sender).items())
        return inputs

    def _add_events(self, inputs: Inputs, source: _Source, values: Sequence[Any]) -> None:
        for place, (eid, attribute, sender), store in source.events:
            value = values[place]
            if value is MISSING:
                continue
            senders = inputs.setdefault(eid, {}).setdefault(attribute, {})
            if store is not None:
                store[0] = value
            elif sender in senders and not source.is_bundle and not source.link.combine:
                self._tell(
                    "replaced",
                    f"{source.link} brought several values for one step, and mosaik's inputs hold only the last; "
                    "send them as one list, or give the link settled: true if the last is meant",
                )
            senders[sender] = value

    def _stand_in(self, link: Link) -> Any:
        """For a persistent link that has no value."""
        has_sent = self._sources[link.carrier].latest_number >= 0
        if link.initial is not MISSING and not has_sent:
            return link.initial
        # mosaik would not run without an initial value here, so there is nothing to follow.
        needs_initial = (link.delay > 0 or link.weak) and not link.trigger
        if not link.is_bundled or (needs_initial and not has_sent):
            return MISSING
        mend = "have get_data give it after every step" if has_sent else "give the link an initial value"
        self._tell("none", f"the persistent output on {link} had no value, so it got None, as under mosaik; {mend}")
        return None

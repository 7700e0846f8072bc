"""Asks a simulator for its outputs, and sends them: in bundles to other simulators, and one by one to all else."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from typing import Any

from simgate import RunError
from simgate._messages import Value
from simgate._values import encode

from .clock import Clock
from .entities import Entities
from .links import Link, places_in_bundle
from .simulator import Simulator
from .values import MISSING, BundleFormat, for_link

Attribute = tuple[str, str]
"""An entity, and one of its attributes."""


class _Bundle:
    def __init__(self, links: list[Link], entities: Entities, listeners: Container[str]) -> None:
        self.port = links[0].bundle_port
        self.attributes = [entities.split(port) for port in places_in_bundle(links)]
        self.format = BundleFormat(len(self.attributes))
        self.has_persistent = any(link.persistent for link in links)
        self.carries_promise = links[0].to_model in listeners and any(link.trigger for link in links)


class _Singles:
    """The outputs of one step that leave one by one."""

    def __init__(self) -> None:
        self.number_ports: list[int] = []
        self.numbers: list[float] = []
        self.others: list[tuple[int, Any]] = []


class Outbox:
    def __init__(
        self,
        links: list[Link],
        observed: dict[str, int],
        named: Iterable[str],
        entities: Entities,
        listeners: Container[str],
        clock: Clock,
        tell: Callable[[str, str], None],
    ) -> None:
        """`links` leave from this model. Of the `observed` ports, those that are not `named` are recorded unasked."""
        self._entities = entities
        self._clock = clock
        self._tell = tell
        groups: dict[int, list[Link]] = defaultdict(list)
        for link in links:
            if link.is_bundled:
                groups[link.carrier].append(link)
        self._bundles = [_Bundle(group, entities, listeners) for group in groups.values()]
        self.makes_promises = any(bundle.carries_promise for bundle in self._bundles)
        self._promise = -math.inf
        self._linked = {entities.split(link.from_port) for link in links if not link.is_bundled}
        self._needed = dict.fromkeys(map(entities.split, [*(link.from_port for link in links), *named]))
        self._observe({entities.split(port): index for port, index in observed.items()})
        self._had_values: set[Attribute] = set()
        self._has_sent = False
        self._data: dict[str, Any] | None = None
        self._data_tick = 0
        self._waiting: list[tuple[int, int, _Singles]] = []
        self._numbers = itertools.count()
        self._leaving: list[_Singles] = []
        self._leaving_bundles: list[tuple[int | None, bytes]] = []

    def _observe(self, ports: dict[Attribute, int]) -> None:
        self._single_ports = ports
        self._single_attributes = list(ports)
        self._single_indices = list(ports.values())
        self._request = _request_for({**self._needed, **ports})

    @property
    def next_tick(self) -> float:
        """Of the outputs that were dated ahead."""
        return self._waiting[0][0] if self._waiting else math.inf

    def fetch(self, simulator: Simulator, step: int, tick: int) -> None:
        """After a step."""
        if not self._request:
            return
        try:
            data = simulator.call("get_data", self._request)
        except Exception:
            if not self._drop_failing(simulator, step):
                raise
            data = simulator.call("get_data", self._request) if self._request else {}
        if not isinstance(data, dict):
            raise RunError(f"its get_data returned {data!r:.60}", hint="Return a dict of entities, also an empty one.")
        if "time" in data:
            time = data.pop("time")
            if not time >= step:
                raise RunError(f"its get_data dated the outputs of step {step} back to {time}")
            tick = self._clock.tick_of(min(time, self._clock.until))
        self._data, self._data_tick = data, tick
        if self._single_attributes:
            heapq.heappush(self._waiting, (self._data_tick, next(self._numbers), self._singles(data)))

    def _drop_failing(self, simulator: Simulator, step: int) -> bool:
        """Stops asking for the attributes that nobody named and get_data fails for. Returns whether there were any."""
        groups: dict[str, list[Attribute]] = defaultdict(list)
        for eid, name in self._single_attributes:
            if (eid, name) not in self._needed:
                groups[f"{self._entities.kind_of[eid].name}.{name}"].append((eid, name))
        failing = [title for title, attributes in groups.items() if _fails(simulator, attributes)]
        if failing:
            asked = [*self._needed, *self._single_attributes]
            dropped = {attribute for title in failing for attribute in groups[title]}
            self._observe(
                {attribute: port for attribute, port in self._single_ports.items() if attribute not in dropped}
            )
            titles = ", ".join(failing)
            if step == 0 and all(self._entities.kind_of[eid].is_persistent(name) for eid, name in asked):
                # These are inputs, and asking again loses no event.
                print(f"not recorded, since get_data does not give them: {titles}")
            else:
                self._tell(
                    titles, f"its get_data fails for {titles}, which is not recorded; list the outputs under record"
                )
        return bool(failing)

    def _singles(self, data: dict[str, Any]) -> _Singles:
        singles = _Singles()
        values = _pick(data, self._single_attributes)
        if set(map(type, values)) == {float}:
            singles.number_ports, singles.numbers = self._single_indices, values
            if not self._has_sent:
                self._had_values.update(self._single_attributes)
                self._has_sent = True
            return singles
        for attribute, port, value in zip(self._single_attributes, self._single_indices, values):
            if value is None or value is MISSING:
                if attribute in self._had_values or (value is None and attribute in self._linked):
                    self._tell_of_gap(attribute, value)
                continue
            self._had_values.add(attribute)
            if isinstance(value, float) or (type(value) is int and abs(value) <= 2**53):
                singles.number_ports.append(port)
                singles.numbers.append(float(value))
            elif (message := self._encoded(attribute, value)) is not None:
                singles.others.append((port, message))
        return singles

    def _tell_of_gap(self, attribute: Attribute, value: Any) -> None:
        eid, name = attribute
        if self._entities.kind_of[eid].is_persistent(name) or (value is None and attribute in self._linked):
            state = "None" if value is None else "missing"
            self._tell(
                "gap",
                f"at {self._clock.in_seconds(self._data_tick)}, {eid}.{name} is {state}"
                ", which only mosaik simulators can be sent; for the results and other models, an earlier value stands",
            )

    def _encoded(self, attribute: Attribute, value: Any) -> Any:
        message = Value()
        try:
            encode(for_link(value), message)
        except (TypeError, OverflowError) as error:
            port = ".".join(attribute)
            if attribute in self._linked:
                raise RunError(f"on {port}: {error}") from None
            self._tell("unrecordable", f"{port} is not recorded: {error}; list the other outputs under record")
            return None
        return message

    def release(self, tick: int, promise: float) -> None:
        """Ends an internal event, with or without a step."""
        waiting, data = self._waiting, self._data
        self._leaving = []
        while waiting and waiting[0][0] <= tick:
            self._leaving.append(heapq.heappop(waiting)[2])
        self._leaving_bundles = []
        for bundle in self._bundles:
            values = None if data is None else _pick(data, bundle.attributes)
            if values is not None and not bundle.has_persistent and all(value is MISSING for value in values):
                values = None
            if values is not None or (bundle.carries_promise and promise != self._promise):
                self._leaving_bundles.append((bundle.port, bundle.format.pack(self._data_tick, promise, values)))
        self._data, self._promise = None, promise

    def write(self, response: Any) -> None:
        for port, packed in self._leaving_bundles:
            response.outputs.add(port=port).value.bytes = packed
        for singles in self._leaving:
            for port, message in singles.others:
                response.outputs.add(port=port, value=message)
            if singles is self._leaving[-1]:
                response.number_ports.extend(singles.number_ports)
                response.numbers.extend(singles.numbers)
            else:  # Those two come last, which would change the order of a port's values.
                for port, number in zip(singles.number_ports, singles.numbers):
                    response.outputs.add(port=port).value.number = number


def _request_for(attributes: Iterable[Attribute]) -> dict[str, list[str]]:
    request: dict[str, list[str]] = {}
    for eid, name in attributes:
        request.setdefault(eid, []).append(name)
    return request


def _fails(simulator: Simulator, attributes: list[Attribute]) -> bool:
    try:
        simulator.call("get_data", _request_for(attributes))
    except Exception:
        return True
    return False


def _pick(data: dict[str, Any], attributes: list[Attribute]) -> list[Any]:
    return [data[eid].get(name, MISSING) if eid in data else MISSING for eid, name in attributes]

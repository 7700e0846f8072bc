"""What can be told to SUMO."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from libsumo import edge, lane, route, trafficlight, vehicle

from simgate import Context, Port, RunError

from .addresses import resolve
from .starting import FAULTS

_DEPARTURE = ("departLane", "departPos", "departSpeed", "arrivalLane", "arrivalPos", "arrivalSpeed", "line")


@dataclass(frozen=True)
class Order:
    apply: Callable[[str, Any], None]
    """Takes the id and the value."""
    unit: str = ""


def _number(value: Any, least: float = 0) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not least <= value < math.inf:
        raise ValueError(f"expected a number of at least {least}, not {value!r}")
    return float(value)


def _text(value: Any) -> str:
    """SUMO's ids are often digits, which YAML reads as numbers."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        raise ValueError(f"expected text, not {value!r}")
    return str(int(value) if float(value).is_integer() else value)


def _record(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"expected a record, not {value!r}")
    return value


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _set_phase(signal: str, index: Any) -> None:
    if not _number(index).is_integer():
        raise ValueError(f"expected a whole number, not {index!r}")
    trafficlight.setPhase(signal, int(index))


def _checked_state(signal: str, state: Any) -> str:
    """SUMO takes any text here, and reads past its end."""
    text, links = _text(state), len(trafficlight.getControlledLinks(signal))
    if len(text) < links or set(text) - set("rygGsuoOY"):
        raise ValueError(f"expected {links} letters out of rygGsuoO, not {state!r}")
    return text


def _set_program(signal: str, program: Any) -> None:
    if not isinstance(program, list):
        trafficlight.setProgram(signal, _text(program))
        return
    if not program or any(set(_record(phase)) != {"state", "duration"} for phase in program):
        raise ValueError("expected a program's id, or a list of { state, duration }")
    phases = [trafficlight.Phase(_number(one["duration"]), _checked_state(signal, one["state"])) for one in program]
    trafficlight.setProgramLogic(signal, trafficlight.Logic("simgate", 0, 0, phases))
    trafficlight.setProgram(signal, "simgate")
    trafficlight.setPhase(signal, 0)


def _set_route(name: str, way: Any) -> None:
    if isinstance(way, list):
        vehicle.setRoute(name, [_text(one) for one in way])
    else:
        vehicle.setRouteID(name, _text(way))


_ORDERS: dict[str, dict[str, Order]] = {
    "trafficlight": {
        "program": Order(_set_program),
        "phase": Order(_set_phase),
        "phaseDuration": Order(lambda signal, time: trafficlight.setPhaseDuration(signal, _number(time)), "s"),
        "state": Order(
            lambda signal, state: trafficlight.setRedYellowGreenState(signal, _checked_state(signal, state))
        ),
    },
    "edge": {"maxSpeed": Order(lambda name, speed: edge.setMaxSpeed(name, _number(speed)), "m/s")},
    "lane": {"maxSpeed": Order(lambda name, speed: lane.setMaxSpeed(name, _number(speed)), "m/s")},
    "vehicle": {
        # Any speed below 0 gives control back to the driver, so that -1 does it in any unit.
        "speed": Order(lambda name, speed: vehicle.setSpeed(name, max(-1.0, _number(speed, -math.inf))), "m/s"),
        "maxSpeed": Order(lambda name, speed: vehicle.setMaxSpeed(name, _number(speed)), "m/s"),
        "route": Order(_set_route),
        "target": Order(lambda name, target: vehicle.changeTarget(name, _text(target))),
    },
}


class Inputs:
    def __init__(self, context: Context) -> None:
        self.missed: Counter[str] = Counter()
        """The inputs that found no vehicle, by its name."""
        self._added = 0
        of_vehicles = _ORDERS["vehicle"]
        self._actions: dict[str, Callable[[Any], None]] = {
            **{f"{name}s": partial(self._order_each, order) for name, order in of_vehicles.items()},
            "add": self._add,
            "remove": self._remove,
        }
        others = list(self._actions)
        self.ports = [Port(name) for name in others]
        for name in context.linked_inputs:
            if name not in self._actions:
                identifier, order = resolve(name, "input", _ORDERS, others)
                apply = partial(self._order, order) if name.startswith("vehicle.") else order.apply
                self._actions[name] = partial(apply, identifier)
                self.ports.append(Port(name, "number" if order.unit else None, order.unit))

    def receive(self, port: str, value: Any) -> None:
        try:
            self._actions[port](value)
        except (ValueError, *FAULTS) as fault:
            raise RunError(f'input "{port}": {fault}') from fault

    def _order_each(self, order: Order, values: Any) -> None:
        for name, value in _record(values).items():
            self._order(order, name, value)

    def _order(self, order: Order, name: str, value: Any) -> None:
        try:
            vehicle.getTypeID(name)
        except FAULTS:
            self.missed[name] += 1
        else:
            order.apply(name, value)

    def _remove(self, names: Any) -> None:
        for name in _items(names):
            self._order(Order(lambda name, _: vehicle.remove(name)), _text(name), None)

    def _add(self, vehicles: Any) -> None:
        for given in map(_record, _items(vehicles)):
            allowed = ("id", "route", "from", "to", "type", *_DEPARTURE)
            if unknown := [field for field in given if field not in allowed]:
                raise ValueError(f'a vehicle has no field "{unknown[0]}", only {", ".join(allowed)}')
            self._added += 1
            name = _text(given.get("id", f"simgate.{self._added}"))
            kind = _text(given.get("type", "DEFAULT_VEHTYPE"))
            departure = {field: _text(given[field]) for field in _DEPARTURE if field in given}
            vehicle.add(name, self._route_for(given), kind, "now", **departure)

    def _route_for(self, given: dict[str, Any]) -> str:
        if {"route", "from", "to"} & set(given) not in ({"route"}, {"from", "to"}):
            raise ValueError("a vehicle needs either route, or from and to")
        if "from" in given:
            # SUMO takes two edges that do not meet as a trip. findRoute would draw a random number.
            edges = list(dict.fromkeys([_text(given["from"]), _text(given["to"])]))
        elif isinstance(given["route"], list):
            edges = [_text(one) for one in given["route"]]
        else:
            return _text(given["route"])
        name = f"simgate.{self._added}"
        route.add(name, edges)
        return name

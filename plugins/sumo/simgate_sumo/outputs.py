"""What can be read from SUMO."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import libsumo
from libsumo import edge, inductionloop, lane, lanearea, multientryexit, simulation, trafficlight, vehicle

from simgate import Context, Port

from .addresses import resolve


@dataclass(frozen=True)
class Reading:
    read: Callable[[str], Any]
    """Takes the id. None means that there is no value now."""
    unit: str = ""
    type: Literal["number", "string", "list"] = "number"


def _measured(read: Callable[[str], float], unit: str) -> Reading:
    """A detector gives -1 where it has seen no vehicle."""
    return Reading(lambda detector: value if (value := read(detector)) >= 0 else None, unit)


def _of_detectors(domain: Any) -> dict[str, Reading]:
    return {
        "count": Reading(domain.getLastStepVehicleNumber),
        "vehicles": Reading(domain.getLastStepVehicleIDs, type="list"),
        "speed": _measured(domain.getLastStepMeanSpeed, "m/s"),
    }


def _of_roads(domain: Any) -> dict[str, Reading]:
    return {
        **_of_detectors(domain),
        "halting": Reading(domain.getLastStepHaltingNumber),
        # Unlike a detector's, it comes as a share of 1.
        "occupancy": Reading(lambda road: 100 * domain.getLastStepOccupancy(road), "%"),
        "waitingTime": Reading(domain.getWaitingTime, "s"),
        "travelTime": Reading(domain.getTraveltime, "s"),
        **_of_emitters(domain),
    }


def _of_emitters(domain: Any) -> dict[str, Reading]:
    return {
        "co2": Reading(domain.getCO2Emission, "mg/s"),
        "fuel": Reading(domain.getFuelConsumption, "mg/s"),
        # SUMO gives Wh each second.
        "power": Reading(lambda emitter: 3600 * domain.getElectricityConsumption(emitter), "W"),
    }


def _describe_vehicles() -> dict[str, dict[str, Any]]:
    described = {}
    for name in vehicle.getIDList():
        x, y, z = vehicle.getPosition3D(name)
        described[name] = {
            "x": x,
            "y": y,
            "z": z,
            "speed": vehicle.getSpeed(name),
            "angle": vehicle.getAngle(name),
            "edge": vehicle.getRoadID(name),
            "type": vehicle.getTypeID(name),
        }
    return described


class Outputs:
    """The ports that the scenario observes. Only those are read."""

    def __init__(self, context: Context) -> None:
        self._departed: list[str] = []
        self._arrived: list[str] = []
        self._passed: dict[str, int] = {}
        self._on_loop: dict[str, set[str]] = {}
        self._unseen: set[str] = set()
        self._present: set[str] | None = None
        self._readers: dict[str, Callable[[], Any]] = {}
        self.ports: list[Port] = []

        whole: dict[Port, Callable[[], Any]] = {
            Port("vehicles", "record"): _describe_vehicles,
            Port("running", "number"): vehicle.getIDCount,
            Port("departed", "list"): lambda: list(self._departed) or None,
            Port("arrived", "list"): lambda: list(self._arrived) or None,
        }
        for port, read in whole.items():
            self.ports.append(port)
            if context.observes_all or port.name in context.observed_outputs:
                self._readers[port.name] = read
        table, others = self._table(), [port.name for port in whole]
        for name in dict.fromkeys([*(_usual_names() if context.observes_all else []), *context.observed_outputs]):
            if name not in others:
                self._declare(name, *resolve(name, "output", table, others))

    def note_step(self) -> None:
        """Gathers what would be lost between two reports."""
        self._departed += simulation.getDepartedIDList()
        self._arrived += simulation.getArrivedIDList()
        for loop in self._passed:
            on_loop = set(inductionloop.getLastStepVehicleIDs(loop))
            self._passed[loop] += len(on_loop - self._on_loop.get(loop, set()))
            self._on_loop[loop] = on_loop

    def collect(self) -> Iterator[tuple[str, Any]]:
        self._present = None
        for name, read in self._readers.items():
            value = read()
            if value is not None:
                yield name, list(value) if isinstance(value, tuple) else value
        self._departed, self._arrived = [], []

    def unseen_vehicles(self) -> list[str]:
        return sorted(self._unseen)

    def _declare(self, name: str, identifier: str, reading: Reading) -> None:
        self.ports.append(Port(name, reading.type, reading.unit))
        if name.startswith("vehicle."):
            self._unseen.add(identifier)
            self._readers[name] = lambda: reading.read(identifier) if self._is_on_road(identifier) else None
        else:
            self._readers[name] = lambda: reading.read(identifier)
        if name.endswith(".passed"):
            self._passed[identifier] = 0

    def _is_on_road(self, name: str) -> bool:
        if self._present is None:
            self._present = set(vehicle.getIDList())
            self._unseen -= self._present
        return name in self._present

    def _table(self) -> dict[str, dict[str, Reading]]:
        return {
            "inductionloop": {
                **_of_detectors(inductionloop),
                "passed": Reading(self._passed.get),
                "occupancy": Reading(inductionloop.getLastStepOccupancy, "%"),
            },
            "lanearea": {
                **_of_detectors(lanearea),
                "halting": Reading(lanearea.getLastStepHaltingNumber),
                "occupancy": Reading(lanearea.getLastStepOccupancy, "%"),
                "jamLength": Reading(lanearea.getJamLengthMeters, "m"),
            },
            "multientryexit": {
                **_of_detectors(multientryexit),
                "halting": Reading(multientryexit.getLastStepHaltingNumber),
            },
            "trafficlight": {
                "state": Reading(trafficlight.getRedYellowGreenState, type="string"),
                "phase": Reading(trafficlight.getPhase),
                "program": Reading(trafficlight.getProgram, type="string"),
                "nextSwitch": Reading(trafficlight.getNextSwitch, "s"),
            },
            "edge": _of_roads(edge),
            "lane": _of_roads(lane),
            "vehicle": {
                "x": Reading(lambda name: vehicle.getPosition(name)[0], "m"),
                "y": Reading(lambda name: vehicle.getPosition(name)[1], "m"),
                "speed": Reading(vehicle.getSpeed, "m/s"),
                "acceleration": Reading(vehicle.getAcceleration, "m/s2"),
                "angle": Reading(vehicle.getAngle, "deg"),
                "distance": Reading(vehicle.getDistance, "m"),
                "waitingTime": Reading(vehicle.getWaitingTime, "s"),
                "edge": Reading(vehicle.getRoadID, type="string"),
                "lane": Reading(vehicle.getLaneID, type="string"),
                "route": Reading(vehicle.getRoute, type="list"),
                **_of_emitters(vehicle),
            },
        }


def _usual_names() -> Iterator[str]:
    usual = {"inductionloop": "passed", "lanearea": "count", "multientryexit": "count", "trafficlight": "state"}
    for domain, attribute in usual.items():
        for identifier in getattr(libsumo, domain).getIDList():
            yield f"{domain}.{identifier}.{attribute}"

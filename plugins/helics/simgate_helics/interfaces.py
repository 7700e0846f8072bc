"""A federate's publications, inputs and endpoints, as the ports of a model."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import helics

from simgate import RunError

from . import values
from .config import Outline, endpoints_of, inputs_of, publications_of
from .federate import Federate

Event = tuple[str, Any]
"""A port and a value."""


class Values:
    def __init__(self, federate: Federate, outline: Outline) -> None:
        self._publications = {
            interface.name: (handle, values.kind_of(interface.type))
            for interface, handle in zip(outline.publications, publications_of(federate.handle))
        }
        self._inputs = [
            (interface, handle, values.kind_of(interface.type))
            for interface, handle in zip(outline.inputs, inputs_of(federate.handle))
        ]

    def __contains__(self, port: str) -> bool:
        return port in self._publications

    def publish(self, port: str, value: object) -> None:
        handle, declared = self._publications[port]
        values.kind_for(value, port, declared).publish(handle, value)

    def defaults(self) -> list[Event]:
        return [
            (interface.name, values.read_default(handle, kind))
            for interface, handle, kind in self._inputs
            if interface.has_default and not helics.helicsInputIsUpdated(handle)
        ]

    def updates(self) -> list[Event]:
        return [
            (interface.name, values.read(handle, kind))
            for interface, handle, kind in self._inputs
            if helics.helicsInputIsUpdated(handle)
        ]

    def have_sources(self) -> bool:
        connections = helics.HELICS_HANDLE_OPTION_CONNECTIONS
        return any(helics.helicsInputGetOption(handle, connections) for _, handle, _ in self._inputs)

    def warn_of_units(self, warn: Callable[[str], None]) -> None:
        for interface, handle, _ in self._inputs:
            unit, type_name = helics.helicsInputGetInjectionUnits(handle), helics.helicsInputGetPublicationType(handle)
            kind = values.kind_of(type_name)
            is_converted = kind in (None, values.DOUBLE, values.INTEGER, values.BYTES)
            if unit and interface.unit and unit != interface.unit and not is_converted:
                warn(
                    f'"{interface.name}" is published in {unit} and taken as {interface.unit}, but HELICS does not '
                    f"convert a {type_name}. Give the subscription the unit {unit}."
                )


class Messages:
    def __init__(self, federate: Federate, outline: Outline) -> None:
        self._endpoints = {
            interface.name: handle for interface, handle in zip(outline.endpoints, endpoints_of(federate.handle))
        }

    def send(self, port: str, value: Any) -> None:
        handle = self._endpoints[port]
        if isinstance(value, dict) and value.keys() == {"to", "value"}:
            destination, value = value["to"], value["value"]
            if not isinstance(destination, str) or not destination:
                raise RunError(
                    f'a message from "{port}" is addressed to {destination!r}, not to the name of an endpoint'
                )
            helics.helicsEndpointSendBytesTo(handle, values.payload(value), destination)
        else:
            helics.helicsEndpointSendBytes(handle, values.payload(value))

    def arrivals(self) -> list[Event]:
        arrived = []
        for port, handle in self._endpoints.items():
            while helics.helicsEndpointHasMessage(handle):
                arrived.append((port, _take(port, handle)))
        return arrived


def _take(port: str, handle: Any) -> dict[str, Any]:
    message = helics.helicsEndpointGetMessage(handle)
    taken = {
        "from": helics.helicsMessageGetOriginalSource(message) or helics.helicsMessageGetSource(message),
        "to": port,
        "value": values.from_payload(helics.helicsMessageGetBytes(message)),
        "time": helics.helicsMessageGetTime(message),
    }
    helics.helicsMessageFree(message)
    return taken

"""A simulator's entities, and what its meta data says of their attributes."""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import Any

from simgate import RunError

SIMULATOR_TYPES = ("time-based", "event-based", "hybrid")


class Kind:
    """One model of the meta data."""

    def __init__(self, name: str, description: dict[str, Any], simulator_type: str) -> None:
        self.name = name
        self._is_event_based = simulator_type == "event-based"
        self._is_hybrid = simulator_type == "hybrid"
        self._lists: dict[str, list[str]] = {
            key: list(description[key])
            for key in ("attrs", "trigger", "non-trigger", "persistent", "non-persistent")
            if key in description
        }
        self.takes_any = bool(description.get("any_inputs"))
        self.inputs = self._listed("attrs") or self._listed("trigger", "non-trigger")
        self.outputs = self._listed("attrs") or self._listed("persistent", "non-persistent")
        for key in {"time-based": ("trigger", "non-persistent"), "event-based": ("non-trigger", "persistent")}.get(
            simulator_type, ()
        ):
            if self._listed(key):
                raise RunError(
                    f'its model {name} lists attributes as "{key}", which a {simulator_type} simulator cannot have',
                    hint='mosaik refuses that too. Give the simulator the type "hybrid".',
                )

    def _listed(self, *keys: str) -> list[str]:
        return list(dict.fromkeys(attribute for key in keys for attribute in self._lists.get(key, ())))

    def is_trigger(self, attribute: str) -> bool:
        if not self._is_hybrid:
            return self._is_event_based
        if "trigger" in self._lists:
            return attribute in self._lists["trigger"]
        return "non-trigger" in self._lists and attribute not in self._lists["non-trigger"]

    def is_persistent(self, attribute: str) -> bool:
        if self._is_event_based:
            return False
        if "persistent" in self._lists:
            return attribute in self._lists["persistent"]
        return attribute not in self._lists.get("non-persistent", ())

    def declared_inputs(self) -> set[str]:
        """Those that the meta data singles out as inputs."""
        named = set(self._listed("trigger")) - set(self._listed("persistent", "non-persistent"))
        return set() if named.issuperset(self.outputs) else named


def split_port(port: str, eids: Container[str]) -> tuple[str, str] | None:
    """ENTITY.ATTRIBUTE, either of which may hold dots. The longest entity counts."""
    dot = len(port)
    while (dot := port.rfind(".", 0, dot)) >= 0:
        if port[:dot] in eids:
            return port[:dot], port[dot + 1 :]
    return None


class Entities:
    def __init__(self, meta: dict[str, Any]) -> None:
        self.type: str = meta.get("type", "")
        if self.type not in SIMULATOR_TYPES:
            raise RunError(f'its meta data has the type "{self.type}"', hint=f"Types: {', '.join(SIMULATOR_TYPES)}.")
        self._kinds = {name: Kind(name, description, self.type) for name, description in meta["models"].items()}
        self.kind_of: dict[str, Kind] = {}
        self.related: dict[str, list[str]] = {}

    def add(self, created: Iterable[dict[str, Any]]) -> None:
        for entity in created:
            self.add(entity.get("children") or ())
            eid = entity["eid"]
            if not isinstance(eid, str):
                raise RunError(f"create gave an entity the id {eid!r}, which is not text")
            if eid in self.kind_of:
                raise RunError(f'create gave two entities the id "{eid}"')
            if entity["type"] not in self._kinds:
                raise RunError(f'create gave "{eid}" the type "{entity["type"]}", which its meta data lacks')
            self.kind_of[eid] = self._kinds[entity["type"]]
            self.related[eid] = list(entity.get("rel") or ())

    def split(self, port: str) -> tuple[str, str]:
        parts = split_port(port, self.kind_of)
        assert parts is not None
        return parts

    def is_trigger(self, port: str) -> bool:
        eid, attribute = self.split(port)
        return self.kind_of[eid].is_trigger(attribute)

    def is_persistent(self, port: str) -> bool:
        eid, attribute = self.split(port)
        return self.kind_of[eid].is_persistent(attribute)

    def inputs(self, linked: Iterable[str]) -> list[str]:
        """The linked ones. If one of those is unknown, all, among which the host finds a spelling."""
        known = [port for port in linked if self._takes(port)]
        if len(known) == len(list(linked)):
            return known
        listed = (f"{eid}.{name}" for eid, kind in self.kind_of.items() for name in kind.inputs)
        free = (f"{eid}.ANY_NAME" for eid, kind in self.kind_of.items() if kind.takes_any)
        return list(dict.fromkeys([*known, *listed, *free]))

    def outputs(self, named: Iterable[str], linked_inputs: Iterable[str]) -> list[str]:
        """mosaik lists inputs and outputs together, and get_data often fails for an input. So those must be named."""
        inputs = {kind: kind.declared_inputs() for kind in self._kinds.values()}
        for eid, attribute in (self.split(port) for port in linked_inputs if self._takes(port)):
            inputs[self.kind_of[eid]].add(attribute)
        wanted = set(named)
        return [
            f"{eid}.{name}"
            for eid, kind in self.kind_of.items()
            for name in kind.outputs
            if name not in inputs[kind] or f"{eid}.{name}" in wanted
        ]

    def _takes(self, port: str) -> bool:
        parts = split_port(port, self.kind_of)
        return parts is not None and (self.kind_of[parts[0]].takes_any or parts[1] in self.kind_of[parts[0]].inputs)

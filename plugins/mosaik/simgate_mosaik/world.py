"""What a simulator may ask of mosaik, as `self.mosaik`."""

from __future__ import annotations

import functools
import json
from types import SimpleNamespace
from typing import Any

from simgate import RunError

from .entities import split_port
from .links import Link

_REQUESTS = ("get_progress", "get_related_entities", "get_data", "set_data", "set_event")


class World:
    def __init__(self) -> None:
        self.progress = 0.0
        self.world = SimpleNamespace()
        """No part of the API, but some classes read `until` and `time_resolution` from it."""
        self._written_notes: dict[str, str] = {}
        self._links: list[Link] = []

    def connect(self, notes: dict[str, str], links: list[Link]) -> None:
        self._written_notes = notes
        self._links = links
        self.notes: dict[str, Any] = {model: json.loads(note) for model, note in notes.items()}

    def full_id(self, model: str, port: str) -> str:
        """Any other model is a simulator with an entity for each port."""
        parts = split_port(port, self.notes[model]["entities"]) if model in self.notes else None
        return f"{model}.{parts[0] if parts else port}"

    def answer(self, request: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if request not in _REQUESTS:
            raise RunError(f'it made the request "{request}", which mosaik\'s API does not have')
        return getattr(self, request)(*arguments, **keywords)

    def get_progress(self) -> float:
        return self.progress

    def get_related_entities(self, entities: str | list[str] | None = None) -> Any:
        if not self._written_notes:
            raise RunError("it called get_related_entities before setup_done, when the other entities are unknown")
        nodes, neighbours = self._graph
        if entities is None:
            places = {node: place for place, node in enumerate(nodes)}
            edges = ([one, other, {}] for one in nodes for other in neighbours[one] if places[other] >= places[one])
            return {"nodes": nodes, "edges": tuple(edges)}
        if isinstance(entities, str):
            return {other: nodes[other] for other in neighbours[entities]}
        return {entity: self.get_related_entities(entity) for entity in entities}

    def get_data(self, _attributes: Any) -> Any:
        raise RunError(
            "it called mosaik's get_data, which reads another simulator past the links",
            hint="simgate has no async_requests. Link those attributes, and read them from the inputs of step.",
        )

    def set_data(self, _data: Any) -> None:
        raise RunError(
            "it called mosaik's set_data, which writes to another simulator past the links",
            hint="simgate has no async_requests. Return those values from get_data, and link them with a delay.",
        )

    def set_event(self, _time: int) -> None:
        raise RunError(
            "it called mosaik's set_event, by which wall-clock time would change the results",
            hint="Return the time from step, or send to a trigger input of a simulation that was made with `open`.",
        )

    @functools.cached_property
    def _graph(self) -> tuple[dict[str, dict[str, str]], dict[str, dict[str, None]]]:
        """The entities, and each one's neighbours in order."""
        nodes: dict[str, dict[str, str]] = {}
        neighbours: dict[str, dict[str, None]] = {}

        def join(*ends: str) -> None:
            for one, other in (ends, ends[::-1]):
                nodes.setdefault(one, {})
                neighbours.setdefault(one, {})[other] = None

        for sid, note in self.notes.items():
            for eid, (kind, related) in note["entities"].items():
                nodes[f"{sid}.{eid}"] = {"sid": sid, "type": kind}
                neighbours.setdefault(f"{sid}.{eid}", {})
                for other in related:
                    join(f"{sid}.{eid}", f"{sid}.{other}")
        for link in self._links:
            ends = {
                self.full_id(model, port): model
                for model, port in ((link.from_model, link.from_port), (link.to_model, link.to_port))
            }
            for full_id, model in ends.items():
                nodes.setdefault(full_id, {"sid": model, "type": "Port"})
            join(next(iter(ends)), next(reversed(ends)))
        return nodes, neighbours

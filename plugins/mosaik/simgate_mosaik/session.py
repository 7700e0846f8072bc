"""The kit's session, with the part of devs.proto that is for a family of models."""

from __future__ import annotations

import os
import re
import time
from collections import deque
from typing import Any

from simgate._session import Session
from simgate._values import decode

from .links import Link
from .model import MosaikModel
from .values import from_settings

_OWN_FRAMES = re.compile(rf'  File "{re.escape(os.path.dirname(__file__))}[^\n]*\n(?:    [^\n]*\n)*')
_BATCH_SECONDS = 0.01


class MosaikSession(Session):
    def __init__(self, settings: dict[str, Any]) -> None:
        self._model = MosaikModel(from_settings(settings))
        super().__init__(lambda: self._model)
        self._arrivals: deque[tuple[int, bytes, int]] = deque()
        """The inputs of batches that lie beyond the last event."""

    def answer(self, request: Any) -> Any:
        response = super().answer(request)
        if self._has_failed and response.HasField("failure"):
            response.failure.trace = _OWN_FRAMES.sub("", response.failure.trace)
        return response

    def init(self, call: Any, response: Any) -> None:
        super().init(call, response)
        description, entities = response.description, self._model.entities
        description.can_run_ahead = False
        description.family.name = "mosaik"
        description.family.note = self._model.note()
        description.family.takes_batches = True
        for port in description.inputs:
            port.trigger = entities.is_trigger(port.name)
        for port in description.outputs:
            port.persistent = entities.is_persistent(port.name)

    def connect(self, call: Any, _response: Any) -> None:
        self._model.connect(
            {relative.model: relative.note for relative in call.relatives},
            [Link.read(link) for link in call.links],
            {self._outputs[index]: index for index in call.observed},
        )

    def process_external_event(self, call: Any, _response: Any) -> None:
        self._model.receive(call.link, decode(call.value), self._model.clock.tick_at(call.time))

    def process_internal_event(self, call: Any, _response: Any) -> None:
        self._model.take_event(self._model.clock.tick_at(call.time))

    def get_output_event(self, _call: Any, response: Any) -> None:
        self._model.outbox.write(response)

    def run_batch(self, call: Any, response: Any) -> None:
        model, arrivals, limit = self._model, self._arrivals, call.limit_tick
        arrivals.extend([(one.link, one.value.bytes, model.clock.tick_at(one.time)) for one in call.inputs])
        events: list[tuple[float, float, int, int]] = []
        outputs, numbers = response.outputs, response.numbers
        deadline = time.monotonic() + _BATCH_SECONDS
        try:
            while True:
                while arrivals and arrivals[0][2] <= model.next_tick:
                    model.receive(*arrivals.popleft())
                tick = model.next_tick
                if tick >= limit or (events and time.monotonic() > deadline):
                    return
                model.take_event(int(tick))
                model.outbox.write(response)
                events.append((tick, model.clock.time_at(model.next_tick), len(outputs), len(numbers)))
        finally:
            batch = response.batch
            batch.SetInParent()
            batch.reached_tick = min(model.next_tick, limit)
            for field, column in zip(
                (batch.ticks, batch.next_times, batch.output_counts, batch.number_counts), zip(*events)
            ):
                field.extend(column)

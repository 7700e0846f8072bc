"""The kit's session, with the part of devs.proto that is for a family of models."""

from __future__ import annotations

import os
import re
from typing import Any

from simgate._session import Session
from simgate._values import decode

from .links import Link
from .model import MosaikModel
from .values import from_settings

_OWN_FRAMES = re.compile(rf'  File "{re.escape(os.path.dirname(__file__))}[^\n]*\n(?:    [^\n]*\n)*')


class MosaikSession(Session):
    def __init__(self, settings: dict[str, Any]) -> None:
        self._model = MosaikModel(from_settings(settings))
        super().__init__(lambda: self._model)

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
        self._model.receive(call.link, decode(call.value), call.time)

    def process_internal_event(self, call: Any, _response: Any) -> None:
        self._model.process_internal_event(call.time)

    def get_output_event(self, _call: Any, response: Any) -> None:
        self._model.outbox.write(response)

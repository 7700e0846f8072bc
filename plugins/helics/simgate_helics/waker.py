"""Ends a stall of HELICS 3.6.1 between federates with endpoints that all ask for a later time."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

import helics

_SECONDS_OF_PATIENCE = 0.25


class Waker:
    """Such a federate depends on itself. If the broker's answer overtakes its own note of its request, it never tells
    the others what it has learnt, and all wait for ever. A message to itself interrupts it, and it asks anew. Where the
    others are only slow, that is one early grant with nothing in it, which changes no result."""

    def __init__(self, federate: Any) -> None:
        # A targeted one could not send during a request.
        self._endpoint = helics.helicsFederateRegisterEndpoint(federate, "simgate-waker", "")
        self._name = helics.helicsEndpointGetName(self._endpoint)

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        timer = threading.Timer(_SECONDS_OF_PATIENCE, self._wake)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
        while helics.helicsEndpointHasMessage(self._endpoint):
            helics.helicsMessageFree(helics.helicsEndpointGetMessage(self._endpoint))

    def _wake(self) -> None:
        with contextlib.suppress(helics.HelicsException):  # The request itself tells of a failure.
            helics.helicsEndpointSendBytesTo(self._endpoint, b"wake", self._name)

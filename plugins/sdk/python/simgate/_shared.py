"""One process for several models of a file. Each has a socket and a thread, and they take turns."""

from __future__ import annotations

import io
import json
import os
import random
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

from ._messages import Response
from ._plugin import Plugin
from ._server import SECONDS_TO_END_ALONE, answer_all, prepare_process
from ._session import Session
from ._system import connect


class _Guest(Session):
    """A model with what it would have to itself in a process of its own: its folder's modules, and the generators."""

    present: _Guest | None = None
    _turn = threading.Lock()

    def __init__(self, name: str, folder: Path, make: Callable[[], Plugin]) -> None:
        super().__init__(make)
        self.name = name
        self._folder = folder
        self._modules: dict[str, ModuleType] = {}
        self._generators: list[tuple[Any, object]] = []

    def answer(self, request: Any) -> Any:
        with self._turn:
            self._step_in()
            known = len(sys.modules)
            try:
                response = super().answer(request)
            except SystemExit as ending:
                return Response(failure={"message": f"it called sys.exit({ending.code!r}) in a process that it shares"})
            if len(sys.modules) != known:
                self._modules = {name: module for name, module in list(sys.modules.items()) if self._owns(module)}
            return response

    def abandon(self) -> None:
        with self._turn:
            self._step_in()
            super().abandon()

    def _step_in(self) -> None:
        if _Guest.present is self:
            return
        if _Guest.present is not None:
            _Guest.present._step_out()
        _Guest.present = self
        sys.modules.update(self._modules)
        for restore, state in self._generators:
            restore(state)

    def _step_out(self) -> None:
        for name in self._modules:
            sys.modules.pop(name, None)
        self._generators = [(random.setstate, random.getstate())]
        if numpy := sys.modules.get("numpy.random"):
            self._generators.append((numpy.set_state, numpy.get_state(legacy=False)))

    def _owns(self, module: object) -> bool:
        """Installed packages stay shared, also those of an environment within the folder."""
        file = vars(module).get("__file__") if type(module) is ModuleType else None
        if not isinstance(file, str) or not file.startswith(f"{self._folder}{os.sep}") or not file.endswith(".py"):
            return False
        return not file.startswith(_INSTALLED) and "site-packages" not in file


_INSTALLED = (os.path.dirname(os.__file__) + os.sep, os.path.dirname(__file__) + os.sep)


class _NamedLines(io.TextIOBase):
    """Starts each line with the name of the model that prints it, for the host's log."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._writer: _Guest | None = None

    def write(self, text: str) -> int:
        guest = _Guest.present
        for line in text.splitlines(keepends=True):
            if guest is not None and self._writer is not guest:
                self._stream.write(("\n" if self._writer else "") + f"[{guest.name}] ")
            self._stream.write(line)
            self._writer = None if line.endswith("\n") else guest
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def fileno(self) -> int:
        return self._stream.fileno()


def _serve(guest: _Guest, socket: str) -> None:
    try:
        answer_all(connect(socket), guest)
    except BaseException:  # It would have ended a process of its own, and the host waits for an answer.
        traceback.print_exc()
        sys.stdout.flush()
        os._exit(1)


def serve_shared(folder: Path, make: Callable[[], Plugin]) -> None:
    """The host writes a line for each model to standard input, and ends that when it is done or dead."""
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    prepare_process()
    sys.stdout, sys.stderr = _NamedLines(sys.stdout), _NamedLines(sys.stderr)
    threads = []
    for order in map(json.loads, orders):
        guest = _Guest(order["name"], folder, make)
        threads.append(threading.Thread(target=_serve, args=(guest, order["socket"]), daemon=True))
        threads[-1].start()
    deadline = time.monotonic() + SECONDS_TO_END_ALONE
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))
    # A model with threads of its own would otherwise outlive the host.
    watchdog = threading.Timer(SECONDS_TO_END_ALONE, os._exit, [0])
    watchdog.daemon = True
    watchdog.start()

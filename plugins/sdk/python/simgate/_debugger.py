"""`breakpoint()` in a model, whose own standard streams lead to simgate's log."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable
from typing import Any

from ._system import connect

_debugger: Any = None


def install() -> None:
    """PYTHONBREAKPOINT keeps its meaning."""
    if not os.environ.get("PYTHONBREAKPOINT"):
        sys.breakpointhook = _stop


def _stop(*_arguments: object, **_keywords: object) -> None:
    import pdb

    global _debugger
    caller = sys._getframe(1)
    if _debugger is None:
        try:
            console: Any = _Console(_ask_python() if "SIMGATE_DEBUGGER" in os.environ else _ask_terminal())
        except OSError as error:
            sys.breakpointhook = lambda *_arguments, **_keywords: None
            print(f"breakpoint() is passed over, as simgate has no input to read commands from: {error}")
            return
        _debugger = pdb.Pdb(stdin=console, stdout=console, nosigint=True)
    _debugger.set_trace(caller)


class _Console:
    """Gathers what pdb prints until it asks for a command."""

    def __init__(self, ask: Callable[[str], str]) -> None:
        self._ask = ask
        self._text = ""

    def write(self, text: str) -> None:
        self._text += text

    def flush(self) -> None:
        pass

    def readline(self) -> str:
        text, self._text = self._text, ""
        return self._ask(text) or "continue\n"


def _ask_python() -> Callable[[str], str]:
    """The Python that started the run asks its user, also in a notebook."""
    connection = connect(os.environ["SIMGATE_DEBUGGER"])
    answers = connection.makefile("rb")

    def ask(text: str) -> str:
        connection.sendall(f"{json.dumps(text)}\n".encode())
        return answers.readline().decode()

    return ask


def _ask_terminal() -> Callable[[str], str]:
    """A model has a session of its own, and so no /dev/tty. It borrows the streams of simgate, its parent."""
    if sys.platform != "linux":
        raise OSError("on this system, only a run that is started from Python has")
    streams = f"/proc/{os.getppid()}/fd"
    if os.path.realpath(f"{streams}/0") == os.devnull:
        raise OSError(f"it is {os.devnull}")
    # Unbuffered, so that the commands for another model are left to it.
    commands = open(os.open(f"{streams}/0", os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK), "rb", buffering=0)  # noqa: SIM115
    os.set_blocking(commands.fileno(), True)
    screen = os.open(f"{streams}/0", os.O_WRONLY | os.O_NOCTTY) if commands.isatty() else sys.stderr.fileno()

    def ask(text: str) -> str:
        os.write(screen, text.encode(errors="replace"))
        return commands.readline().decode(errors="replace")

    return ask

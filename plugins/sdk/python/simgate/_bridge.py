"""A Node process that runs scenarios for this one. The other end is src/python/bridge-main.ts."""

from __future__ import annotations

import json
import os
import socket
import subprocess
import sys
import warnings
import weakref
from collections.abc import Callable
from typing import Any

from ._errors import InputError, RunError, RunWarning
from ._json import decoder
from ._node import environment, script
from ._system import APART, Connection, start_connected

_SECONDS_TO_END = 5


class Bridge:
    def __init__(self, *, quiet: bool) -> None:
        self.on_progress: Callable[[float, float], None] | None = None
        self._quiet = quiet
        self._socket, self._process = start_connected(
            script("python-bridge"), stdin=subprocess.DEVNULL, env=environment(), **APART
        )
        self._unread = b""
        self._end = weakref.finalize(self, _end, self._socket, self._process, os.getpid())

    @property
    def is_open(self) -> bool:
        return self._end.alive

    def close(self) -> None:
        self._end()

    def call(self, *request: object) -> list[Any]:
        return self.call_with(f"{json.dumps(request)}\n")

    def call_with(self, line: str) -> list[Any]:
        try:
            self._socket.sendall(line.encode())
            while True:
                message = decoder.raw_decode(self._read_line().decode())[0]
                if type(message) is list:
                    return message
                if "error" in message:
                    break
                self._take_notice(message)
        except (ConnectionError, EOFError):
            self.close()
            status = self._process.returncode
            how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
            raise RunError(f"simgate's process {how}", hint="isolate=True finds a model that crashes it.") from None
        except BaseException:  # Above all, Ctrl-C. The answer that is still to come would be taken for the next one's.
            self.close()
            raise
        raise _exception(message["error"])

    def _read_line(self) -> bytes:
        chunk = self._unread or self._socket.recv(65536)
        if not self._unread and chunk.find(b"\n") == len(chunk) - 1 >= 0:  # As nearly always.
            return chunk
        parts = []
        while (end := chunk.find(b"\n")) < 0:
            if not chunk:
                raise EOFError
            parts.append(chunk)
            chunk = self._socket.recv(65536)
        self._unread = chunk[end + 1 :]
        return b"".join([*parts, chunk[:end]])

    def _take_notice(self, notice: dict[str, Any]) -> None:
        if "warning" in notice:
            model, message = notice["warning"].get("model"), notice["warning"]["message"]
            warnings.warn(f'model "{model}": {message}' if model else message, RunWarning, stacklevel=_users_level())
        elif "question" in notice:
            self._socket.sendall(f"{json.dumps(['debug', _ask(notice['question'])])}\n".encode())
        elif "progress" in notice and self.on_progress:
            self.on_progress(notice["progress"]["time"], notice["progress"]["fraction"])
        elif "log" in notice and not self._quiet:
            print(f"[{notice['model']}] {notice['log']}" if "model" in notice else notice["log"], file=sys.stderr)


def _end(connection: Connection, process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() != owner:  # A forked child leaves its parent's simulation alone.
        return
    try:
        connection.shutdown(socket.SHUT_RDWR)
        process.wait(_SECONDS_TO_END)
    except (OSError, subprocess.TimeoutExpired):
        pass
    finally:
        connection.close()
        process.kill()
        process.wait()


def _exception(error: dict[str, Any]) -> Exception:
    """A traceback shows no attribute, so the message holds all."""
    hint = error.get("hint", "")
    message = "\n".join(filter(None, [error["message"], error.get("trace", "").rstrip(), hint and f"  {hint}"]))
    return InputError(message, hint=hint) if error["badInput"] else RunError(message, hint=hint)


def _ask(text: str) -> str:
    """For a model's debugger."""
    output, newline, prompt = text.rpartition("\n")
    print(output, end=newline)
    try:
        return input(prompt)
    except (EOFError, OSError, NotImplementedError):  # Nobody is there, as in a notebook that is run as a batch.
        return "continue"


def _users_level() -> int:
    level, frame = 1, sys._getframe(1)
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    return level

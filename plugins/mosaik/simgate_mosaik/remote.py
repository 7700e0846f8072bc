"""A simulator that is a program. It connects to a loopback port, and each message is a length and JSON."""

from __future__ import annotations

import contextlib
import json
import socket
import subprocess
import sys
import time
from typing import Any

from simgate import InputError, RunError

from .simulator import Simulator
from .world import World

_REQUEST, _SUCCESS, _FAILURE = range(3)
_SECONDS_TO_CONNECT = 120
_SECONDS_AFTER_LAUNCHER = 10


class RemoteSimulator(Simulator):
    def __init__(self, command: list[str], world: World) -> None:
        self._world = world
        self._requests = 0
        with socket.create_server(("127.0.0.1", 0)) as server:
            self._process = _launch(command, f"127.0.0.1:{server.getsockname()[1]}")
            self._socket = self._accept(server)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._stream = self._socket.makefile("rb")

    def call(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        try:
            self._request(method, arguments, keywords)
            while (message := self._read())[0] == _REQUEST:
                name, their_arguments, their_keywords = message[2]
                self._write([_SUCCESS, message[1], self._world.answer(name, their_arguments, their_keywords)])
        except ConnectionError:
            raise RunError(f"its command {self._ending()} during {method}") from None
        if message[0] == _FAILURE:
            raise RunError(f"its {method} failed: {_describe(message[2])}")
        return message[2]

    def finalize(self) -> None:
        if self._process.poll() is not None:
            return
        with contextlib.suppress(ConnectionError):
            self._request("stop", (), {})
            self._socket.shutdown(socket.SHUT_WR)
        # It may be writing its results. The host limits the wait.
        if self._process.wait() != 0:
            raise RunError(f"its command {self._ending()} when it was stopped")

    def abandon(self) -> None:
        self._process.kill()

    def _accept(self, server: socket.socket) -> socket.socket:
        server.settimeout(0.1)
        deadline = time.monotonic() + _SECONDS_TO_CONNECT
        while time.monotonic() < deadline and not self._process.poll():
            with contextlib.suppress(socket.timeout):
                return server.accept()[0]
            # One that ends with status 0 may have been a launcher.
            if self._process.poll() == 0:
                deadline = min(deadline, time.monotonic() + _SECONDS_AFTER_LAUNCHER)
        how = f"ran for {_SECONDS_TO_CONNECT} s" if self._process.poll() is None else self._ending()
        raise RunError(f"its command {how} and did not connect", hint="It must connect to the HOST:PORT of %(addr)s.")

    def _ending(self) -> str:
        try:
            return f"ended with status {self._process.wait(2)}"
        except subprocess.TimeoutExpired:
            return "closed the connection"

    def _request(self, method: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        self._write([_REQUEST, self._requests, [method, arguments, keywords]])
        self._requests += 1

    def _write(self, message: list[Any]) -> None:
        content = json.dumps(message, default=_as_json).encode()
        self._socket.sendall(len(content).to_bytes(4, "big") + content)

    def _read(self) -> list[Any]:
        content = self._read_exactly(int.from_bytes(self._read_exactly(4), "big"))
        with contextlib.suppress(ValueError):
            message = json.loads(content)
            if isinstance(message, list) and len(message) == 3:
                return message
        raise RunError(f"its command sent {content[:60]!r}, which is no message of mosaik's")

    def _read_exactly(self, length: int) -> bytes:
        content = self._stream.read(length)
        if len(content) < length:
            raise ConnectionError
        return content


def _launch(command: list[str], address: str) -> subprocess.Popen[bytes]:
    words = [word.replace("%(addr)s", address).replace("%(python)s", sys.executable) for word in command]
    if not any("%(addr)s" in word for word in command):
        words.append(address)
    try:
        return subprocess.Popen(words, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise InputError(f"cannot start {words[0]}: {error.strerror}", key=["command"]) from None


def _as_json(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise RunError(f"it was sent a {type(value).__name__}, and mosaik's socket protocol carries only JSON")


def _describe(failure: Any) -> str:
    """The Python API sends a type, a message and the lines of a traceback; others send one text."""
    if isinstance(failure, list) and len(failure) >= 2:
        return f"{failure[0]}: {failure[1]}\n{''.join(map(str, failure[2:]))}".rstrip()
    return str(failure)

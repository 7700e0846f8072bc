"""The socket to the host, and its frames."""

from __future__ import annotations

import contextlib
import io
import os
import select
import sys
import threading
import time
from collections.abc import Callable
from types import FunctionType
from typing import Any

from . import _debugger
from ._messages import Request
from ._plugin import Plugin
from ._session import Session
from ._stepped import Stepped
from ._stepper import Stepper
from ._system import Connection, connect

SECONDS_TO_END_ALONE = 2


def serve(plugin: Plugin | type[Stepped] | Session | Callable[[], Plugin | Session]) -> None:
    """Answers simgate until it closes the plugin or goes away.

    A function that makes the plugin is called after connecting, so its imports may outlast simgate's wait for that.
    """
    if isinstance(plugin, Stepped):
        sys.exit(f"simgate.serve takes the class of a stepped model: write {type(plugin).__name__}.")
    if isinstance(plugin, type) and not issubclass(plugin, Stepped):
        sys.exit(f"simgate.serve takes an instance: write {plugin.__name__}().")
    _serve_session(lambda: _session_of(plugin))


def _session_of(plugin: Any) -> Session:
    if isinstance(plugin, FunctionType):
        plugin = plugin()
    if isinstance(plugin, Session):
        return plugin
    made = Stepper(plugin) if isinstance(plugin, type) else plugin
    return Session(lambda: made)


def serve_made(make: Callable[[], Plugin]) -> None:
    _serve_session(lambda: Session(make))


def _serve_session(make_session: Callable[[], Session]) -> None:
    # Programs that the model starts must not take the socket for their own.
    address = os.environ.pop("SIMGATE_SOCKET", None)
    if address is None:
        sys.exit("This program is a simgate plugin. Start it with `simgate run` or `simgate verify-plugin`.")
    prepare_process()
    connection = connect(address)
    if sys.platform != "win32":  # There, the host's job ends this process.
        threading.Thread(target=_exit_after_hang_up, args=(connection,), daemon=True).start()
    answer_all(connection, make_session())


def prepare_process() -> None:
    _debugger.install()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)  # Or a crash would lose the end of the log.
    for log in sys.stdout, sys.stderr:
        if sys.platform == "win32" and isinstance(log, io.TextIOWrapper):
            log.reconfigure(encoding="utf-8", errors="backslashreplace")


def answer_all(connection: Connection, session: Session) -> None:
    with contextlib.suppress(ConnectionError), connection.makefile("rb") as stream:
        while not session.is_closed and (frame := _read_frame(stream)) is not None:
            connection.sendall(_framed(session.answer(Request.FromString(frame)).SerializeToString()))
    if not session.is_closed:
        session.abandon()


def _exit_after_hang_up(connection: Connection) -> None:
    """A model in a long computation, or with threads of its own, would otherwise outlive the host."""
    watcher = select.poll()
    watcher.register(connection, select.POLLHUP)
    watcher.poll()
    time.sleep(SECONDS_TO_END_ALONE)
    os._exit(0)


def _read_frame(stream: io.BufferedReader) -> bytes | None:
    length = shift = 0
    while byte := stream.read(1):
        length |= (byte[0] & 0x7F) << shift
        shift += 7
        if byte[0] < 0x80:
            frame = stream.read(length)
            return frame if len(frame) == length else None
    return None


def _framed(message: bytes) -> bytes:
    prefix = bytearray()
    length = len(message)
    while length >= 0x80:
        prefix.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*prefix, length]) + message

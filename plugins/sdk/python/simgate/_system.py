"""Connections and processes, as the operating system has them."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
from typing import Any, NoReturn

# `APART` holds the options of Popen that keep the terminal's Ctrl-C from a child, so that we can end things in order.
if sys.platform == "win32":
    from ._windows import Pipe as Connection
    from ._windows import start_connected

    APART: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    connect = Connection.connect

    def ask_to_stop(process: subprocess.Popen[bytes]) -> None:
        try:
            process.send_signal(signal.CTRL_BREAK_EVENT)
        except OSError:  # We have no console.
            process.terminate()

    def become(command: list[str], environment: dict[str, str]) -> NoReturn:
        """There, exec would return to the prompt at once. The program gets Ctrl-C from the console."""
        for number in signal.SIGINT, signal.SIGBREAK:
            signal.signal(number, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment))

else:
    Connection = socket.socket
    APART: dict[str, Any] = {"start_new_session": True}

    def connect(address: str) -> Connection:
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(address)
        return connection

    def start_connected(command: list[str], **options: Any) -> tuple[Connection, subprocess.Popen[bytes]]:
        """The program's last argument leads it to the other end."""
        ours, theirs = socket.socketpair()
        with theirs:
            return ours, subprocess.Popen([*command, str(theirs.fileno())], pass_fds=[theirs.fileno()], **options)

    def ask_to_stop(process: subprocess.Popen[bytes]) -> None:
        process.terminate()

    def become(command: list[str], environment: dict[str, str]) -> NoReturn:
        os.execve(command[0], command, environment)


__all__ = ["APART", "Connection", "ask_to_stop", "become", "connect", "start_connected"]

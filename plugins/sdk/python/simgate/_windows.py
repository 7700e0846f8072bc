"""Named pipes, which Node has on Windows in place of Unix sockets."""

# ruff: noqa: E402
from __future__ import annotations

import sys

assert sys.platform == "win32"

import _winapi
import io
import subprocess
import uuid
from typing import Any

_BUFFER_BYTES = 65536
_START_POLL_MILLISECONDS = 100


class Pipe(io.RawIOBase):
    """With the methods of a socket that simgate uses. Unlike a file, it lets Ctrl-C end a wait."""

    def __init__(self, handle: int) -> None:
        self._handle = handle

    @classmethod
    def connect(cls, name: str) -> Pipe:
        access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
        return cls(_winapi.CreateFile(name, access, 0, 0, _winapi.OPEN_EXISTING, _winapi.FILE_FLAG_OVERLAPPED, 0))

    def recv(self, size: int) -> bytes:
        try:
            reading = _winapi.ReadFile(self._handle, size, overlapped=True)[0]
            _finish(reading)
        except BrokenPipeError:
            return b""
        return reading.getbuffer() or b""

    def sendall(self, data: bytes) -> None:
        _finish(_winapi.WriteFile(self._handle, data, overlapped=True)[0])

    def makefile(self, _mode: str) -> io.BufferedReader:
        return io.BufferedReader(self, _BUFFER_BYTES)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.recv(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def shutdown(self, _how: int) -> None:
        self.close()

    def close(self) -> None:
        if not self.closed:
            super().close()
            _winapi.CloseHandle(self._handle)


def start_connected(command: list[str], **options: Any) -> tuple[Pipe, subprocess.Popen[bytes]]:
    name = rf"\\.\pipe\simgate-{uuid.uuid4()}"
    mode = _winapi.PIPE_ACCESS_DUPLEX | _winapi.FILE_FLAG_OVERLAPPED | _winapi.FILE_FLAG_FIRST_PIPE_INSTANCE
    handle = _winapi.CreateNamedPipe(name, mode, _winapi.PIPE_WAIT, 1, _BUFFER_BYTES, _BUFFER_BYTES, 0, 0)
    pipe = Pipe(handle)
    connecting = _winapi.ConnectNamedPipe(handle, overlapped=True)
    process = subprocess.Popen([*command, name], **options)
    while _winapi.WaitForSingleObject(connecting.event, _START_POLL_MILLISECONDS) == _winapi.WAIT_TIMEOUT:
        if process.poll() is not None:
            Pipe.connect(name).close()  # So that it reads as one whose other end has gone.
            break
    connecting.GetOverlappedResult(True)
    return pipe, process


def _finish(operation: _winapi.Overlapped) -> None:
    try:
        _winapi.WaitForMultipleObjects([operation.event], False, _winapi.INFINITE)
    except BaseException:
        operation.cancel()
        raise
    finally:
        operation.GetOverlappedResult(True)

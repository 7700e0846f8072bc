"""The cases `python-step` and `sweep`: python_study.py SIZE SIDE FMU. It prints a Measurement."""

import csv
import json
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import simgate
from simgate._node import command, node

ECHO = "const s = new net.Socket({ fd: +process.argv[1] }); s.on('data', (bytes) => s.write(bytes));"


def steps(count: int, fmu: str) -> tuple[float, list[float]]:
    with simgate.open(fmu, inputs=["u"], record=["x0"], stop=count * 0.01 + 1, fmu={"step": 0.01}) as simulation:
        start = time.perf_counter()
        for _ in range(count):
            simulation.send("u", -0.1 * simulation.get("x0"))
            simulation.advance(0.01)
        return time.perf_counter() - start, []


def round_trips(count: int, _fmu: str) -> tuple[float, list[float]]:
    ours, theirs = socket.socketpair()
    with subprocess.Popen([node(), "-e", ECHO, str(theirs.fileno())], pass_fds=[theirs.fileno()]), ours, theirs:
        ours.sendall(b"ready?")
        ours.recv(65536)
        start = time.perf_counter()
        for _ in range(count):
            ours.sendall(b"x" * 48)
            ours.recv(65536)
        return time.perf_counter() - start, []


def sweep(count: int, fmu: str) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        _simgate("sweep", fmu, f"--vary=u={','.join(_inputs(count))}", "--jobs=1", f"--out={out}")
        return time.perf_counter() - start, [float(row["x0"]) for row in _rows(Path(out, "runs.csv"))]


def commands(count: int, fmu: str) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        for run, value in enumerate(_inputs(count)):
            _simgate("run", fmu, f"--set=u={value}", f"--out={out}/{run}")
        seconds = time.perf_counter() - start
        return seconds, [float(_rows(Path(out, str(run), "table.csv"))[-1]["x0"]) for run in range(count)]


def _inputs(count: int) -> list[str]:
    return [str(run / 1000) for run in range(count)]


def _simgate(*words: str) -> None:
    subprocess.run(command(*words, "--stop=1", "--step=0.01", "--quiet"), check=True)


def _rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


if __name__ == "__main__":
    size, side, fmu = int(sys.argv[1]), sys.argv[2], sys.argv[3]
    seconds, result = {case.__name__: case for case in (steps, round_trips, sweep, commands)}[side](size, fmu)
    print(json.dumps({"seconds": seconds, "units": size, "result": result}))

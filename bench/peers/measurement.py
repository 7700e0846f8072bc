"""What every peer prints: see bench/measurement.ts."""

import json
from collections.abc import Iterable

STEP = 0.01


def report(seconds: float, units: int, result: Iterable[float]) -> None:
    print(json.dumps({"seconds": seconds, "units": units, "result": [float(value) for value in result]}), flush=True)

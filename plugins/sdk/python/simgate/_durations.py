"""Times as scenarios write them."""

from __future__ import annotations

import datetime
import math
import re

_SECONDS_IN = {
    "ps": (1, -12),
    "ns": (1, -9),
    "us": (1, -6),
    "\N{MICRO SIGN}s": (1, -6),
    "\N{GREEK SMALL LETTER MU}s": (1, -6),
    "ms": (1, -3),
    "s": (1, 0),
    "min": (60, 0),
    "h": (3600, 0),
    "d": (86400, 0),
}
_DURATION = re.compile(rf"\s*([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d+))?\s*({'|'.join(_SECONDS_IN)})?\s*")


def seconds_in(duration: object) -> float:
    """From a timedelta, or text such as "10ms". NaN for anything else."""
    if isinstance(duration, datetime.timedelta):
        return duration.total_seconds()
    match = _DURATION.fullmatch(duration) if isinstance(duration, str) else None
    if match is None:
        return math.nan
    factor, exponent = _SECONDS_IN[match[3] or "s"]
    return float(f"{match[1]}e{int(match[2] or 0) + exponent}") * factor

"""Where the rest of simgate is."""

from pathlib import Path

_HERE = Path(__file__).resolve().parent

IS_WHEEL = (_HERE / "runtime").is_dir()
# What npm would install. A wheel holds it inside the Python package; elsewhere it is the other way round.
ROOT = _HERE / "runtime" if IS_WHEEL else _HERE.parents[3]

"""Gets the network from a file or from pandapower's collection."""

from __future__ import annotations

import inspect
import json
import random
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandapower
import pandapower.networks

from simgate import InputError

from .spelling import nearest


def load_network(settings: dict[str, Any]) -> Any:
    if int(pandapower.__version__.split(".")[0]) < 3:
        hint = f"Run `{sys.executable} -m pip install --upgrade pandapower`. It reads the files of older releases."
        raise InputError(f"pandapower 3 or later is needed, and this is {pandapower.__version__}", hint=hint)
    # Some Kerber networks draw their cables at random. Every run of a sweep must get the same ones.
    random.seed(0)
    if "network" in settings:
        key, name = "network", settings["network"]
        make = _from_collection(name)
    else:
        key, name = "file", Path(settings["file"]).name
        if settings["format"] == "script":
            return _from_script(settings["file"], settings["arguments"])
        make = _reader(settings["format"], settings["file"])
    try:
        net = make(**settings["arguments"])
    except Exception as error:
        raise InputError(
            f"pandapower {pandapower.__version__} cannot load {name}: {type(error).__name__}: {error}",
            key=["arguments" if settings["arguments"] and isinstance(error, (TypeError, ValueError)) else key],
        ) from error
    if not _is_network(net):
        raise InputError(f"{name} gives no pandapower network with buses", key=[key])
    return net


def _is_network(net: Any) -> bool:
    return isinstance(net, pandapower.pandapowerNet) and len(net.bus) > 0


def _from_collection(name: str) -> Callable[..., Any]:
    makers = {
        key: value
        for key, value in vars(pandapower.networks).items()
        if inspect.isfunction(value) and value.__module__.startswith("pandapower.networks")
    }
    if name not in makers:
        raise InputError(f'pandapower.networks has no "{name}"', key=["network"], hint=nearest(name, makers))
    return makers[name]


def _reader(file_format: str, file: str) -> Callable[..., Any]:
    readers = {
        "json": _from_json,
        "excel": pandapower.from_excel,
        "sqlite": pandapower.from_sqlite,
        "matpower": _from_matpower,
        "pickle": pandapower.from_pickle,
    }
    return lambda **arguments: readers[file_format](file, **arguments)


def _from_json(file: str, **arguments: Any) -> Any:
    """pandapower's own `from_json` reads in the locale's encoding, and fails on a byte order mark."""
    content = Path(file).read_bytes()
    return pandapower.from_json_string(content.decode(json.detect_encoding(content)), **{"convert": True, **arguments})


def _from_matpower(file: str, **arguments: Any) -> Any:
    from pandapower.converter.matpower import from_mpc

    return from_mpc(file, **arguments)


def _from_script(file: str, arguments: dict[str, Any]) -> Any:
    if arguments:
        raise InputError("a script takes no arguments", key=["arguments"])
    sys.path.insert(0, str(Path(file).parent))
    sys.argv[:] = [file]
    net = runpy.run_path(file).get("net")
    if not _is_network(net):
        raise InputError(
            f"{Path(file).name} leaves no network with buses in `net`",
            key=["file"],
            hint='Assign it at the top level, outside `if __name__ == "__main__"`.',
        )
    return net

"""Loads a configuration into libsumo, with the scenario's parameters as further options."""

from __future__ import annotations

import contextlib
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

import libsumo

from simgate import Context, InputError

FAULTS = (libsumo.TraCIException, libsumo.FatalTraCIError)
_VALIDATIONS = ("xml-validation", "xml-validation.net", "xml-validation.routes")
_TRUE = ("true", "yes", "on", "1", "x", "t")


def start(settings: dict[str, Any], context: Context) -> None:
    configured = _read_options(settings["file"])
    given = {name: _as_text(name, value) for name, value in context.parameters.items()}
    options = {"no-step-log": "true", **given}
    options.update(_seed_options(settings.get("seed"), configured, given, context))
    effective = {**configured, **given}
    # These two values fetch schemas from the web. The default is to use only those on the disk.
    options.update({name: "local" for name in _VALIDATIONS if effective.get(name) in ("auto", "always")})
    if effective.get("remote-port", "0") != "0":
        options["remote-port"] = "0"  # SUMO would wait for a client. simgate takes that client's place.
    arguments = [part for name, value in options.items() for part in (f"--{name}", value)]

    with tempfile.TemporaryFile() as log:
        try:
            with _errors_into(log):
                libsumo.start(["sumo", "-c", settings["file"], *arguments])
        except FAULTS as fault:
            raise _refusal(_text_of(log), str(fault), given) from fault
        sys.stderr.write(_text_of(log))


def _read_options(file: str) -> dict[str, str]:
    name = os.path.basename(file)
    try:
        root = ElementTree.parse(file).getroot()
    except ElementTree.ParseError as fault:
        raise InputError(f"{name} is not well-formed XML: {fault}", key=["file"]) from fault
    except (ValueError, LookupError):
        return {}  # An encoding that only SUMO's parser knows.
    if root.tag in ("net", "routes", "additional"):
        raise InputError(
            f"{name} is no configuration",
            key=["file"],
            hint="`sumo -n NETWORK -r ROUTES --save-configuration city.sumocfg` writes one.",
        )
    values = {node.tag: node.get("value") or node.get("v") or (node.text or "").strip() for node in root.iter()}
    return {option: value for option, value in values.items() if value}


def _as_text(name: str, value: object) -> str:
    if isinstance(value, list):
        return ",".join(_as_text(name, item) for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, (int, float, str)):
        return str(value)
    raise InputError("an option of SUMO is a number, text, true, false or a list", key=["parameters", name])


def _seed_options(seed: object, configured: dict[str, str], given: dict[str, str], context: Context) -> dict[str, str]:
    if "seed" in given and seed is not None:
        raise InputError("the key `seed` gives the seed too", key=["parameters", "seed"], hint="Keep one of the two.")
    if seed == "file" or given.get("random") in _TRUE:
        return {}
    if seed is None and "seed" not in given:
        if configured.get("random", "").lower() in _TRUE:
            context.warn(
                "the file asks for a seed from the clock, and gets the scenario's so that runs repeat;"
                " write `seed: scenario` or `seed: file` to choose"
            )
        elif "seed" in configured:
            context.warn(
                "the file sets its own seed, so the scenario's has no effect;"
                " write `seed: scenario` or `seed: file` to choose"
            )
            return {}
    return {"random": "false", "seed": given.get("seed", str(seed if isinstance(seed, int) else context.seed))}


@contextlib.contextmanager
def _errors_into(log: IO[bytes]) -> Iterator[None]:
    """SUMO prints why it cannot load, and raises only that it cannot."""
    sys.stderr.flush()
    saved = os.dup(2)
    os.dup2(log.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def _text_of(log: IO[bytes]) -> str:
    log.seek(0)
    return log.read().decode(errors="replace")


def _refusal(log: str, raised: str, parameters: dict[str, str]) -> InputError:
    errors = log[log.find("Error: ") :].replace("Error: ", "") if "Error: " in log else ""
    reason = " ".join(f"{errors} {'' if raised == 'Process Error' else raised}".split())[:1000]
    named = [name for name in parameters if re.search(f"'(--)?{re.escape(name)}'", reason)]
    return InputError(f"SUMO cannot start: {reason}", key=["parameters", named[0]] if named else ["file"])

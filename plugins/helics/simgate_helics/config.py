"""A federate's JSON configuration, and what HELICS itself reads in it."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import helics

from simgate import InputError

Config = dict[str, Any]

_TEXT_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_NETWORK_KEY = re.compile(r"core|broker|autobroker|port|localport|encrypt|profiler|log")
_NO_VALUE = f"{-1e49:f}"
_ADDRESS_KEY = re.compile(r"(broker|brokeraddress|brokerport)$")


@dataclass(frozen=True)
class Interface:
    name: str
    type: str = ""
    unit: str = ""
    has_default: bool = False
    """Of an input: the configuration gives it a value to start with."""


@dataclass(frozen=True)
class Outline:
    """The lists are in the order of HELICS's indices, and times are in nanoseconds."""

    publications: list[Interface]
    inputs: list[Interface]
    endpoints: list[Interface]
    period: int
    offset: int
    time_delta: int
    input_delay: int
    goes_last: bool
    """wait_for_current_time_update"""
    is_uninterruptible: bool


def load(source: str | Config, broker: str | None, period: float | None) -> Config:
    config = _read(Path(source)) if isinstance(source, str) else source
    if broker is not None:
        config = {**_without(config, _ADDRESS_KEY), "broker": _with_address(config.get("broker"), broker)}
    if period is not None:
        config = {**_without(config, re.compile("period$")), "period": period}
    return config


def outline(config: Config) -> Outline:
    """Registers the interfaces on a core with no network, so that `simgate check` joins nothing."""
    offline = {**_without(config, _NETWORK_KEY), "coretype": "inproc", "autobroker": True, "loglevel": "no_print"}
    try:
        federate = helics.helicsCreateCombinationFederateFromConfig(json.dumps(offline))
    except helics.HelicsException as error:
        raise InputError(f"HELICS refuses the configuration: {reason(error)}", key=["config"]) from None
    try:
        found = _outline_of(federate)
    finally:
        helics.helicsFederateDisconnect(federate)
    _check_names(found)
    return found


def reason(error: Exception) -> str:
    """Without HELICS's error number."""
    return re.sub(r"^\[-?\d+\] ", "", str(error)).strip()


def _read(file: Path) -> Config:
    try:
        text = file.read_bytes()
        decoded = text.decode(json.detect_encoding(text))
        # HELICS allows comments. Their line breaks stay, for the line of an error.
        config = json.loads(_TEXT_OR_COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), decoded))
    except OSError as error:
        raise InputError(f"cannot read {file.name}: {error.strerror}", key=["config"]) from None
    except ValueError as error:
        hint = "Write the same keys as JSON, or in the scenario under config." if file.suffix == ".toml" else ""
        raise InputError(f"{file.name} is not JSON: {error}", key=["config"], hint=hint) from None
    if not isinstance(config, dict):
        raise InputError(f"{file.name} holds no JSON object", key=["config"])
    return config


def _without(config: Config, keys: re.Pattern[str]) -> Config:
    """HELICS takes a key in any case, with or without underscores, and also in a section named helics."""
    return {
        key: _without(value, keys) if key == "helics" and isinstance(value, dict) else value
        for key, value in config.items()
        if not keys.match(key.lower().replace("_", ""))
    }


def _with_address(section: object, address: str) -> str | Config:
    if not isinstance(section, dict):
        return address
    return {**_without(section, re.compile("(name|host|port)$")), "host": address}


def _outline_of(federate: Any) -> Outline:
    def nanoseconds(time_property: int) -> int:
        return round(float(helics.helicsFederateGetTimeProperty(federate, time_property)) * 1e9)

    period = nanoseconds(helics.HELICS_PROPERTY_TIME_PERIOD)
    return Outline(
        publications=[
            Interface(
                helics.helicsPublicationGetName(handle),
                helics.helicsPublicationGetType(handle),
                helics.helicsPublicationGetUnits(handle),
            )
            for handle in publications_of(federate)
        ],
        inputs=[_input(handle) for handle in inputs_of(federate)],
        endpoints=[Interface(helics.helicsEndpointGetName(handle)) for handle in endpoints_of(federate)],
        period=period if period > 1 else 0,  # HELICS takes its own smallest step for no period.
        offset=nanoseconds(helics.HELICS_PROPERTY_TIME_OFFSET),
        time_delta=nanoseconds(helics.HELICS_PROPERTY_TIME_DELTA),
        input_delay=nanoseconds(helics.HELICS_PROPERTY_TIME_INPUT_DELAY),
        goes_last=helics.helicsFederateGetFlagOption(federate, helics.HELICS_FLAG_WAIT_FOR_CURRENT_TIME_UPDATE),
        is_uninterruptible=helics.helicsFederateGetFlagOption(federate, helics.HELICS_FLAG_UNINTERRUPTIBLE),
    )


def _input(handle: Any) -> Interface:
    name = helics.helicsInputGetName(handle)
    is_subscription = re.fullmatch(r"(_input_\d+)?", name)
    method = helics.helicsInputGetOption(handle, helics.HELICS_HANDLE_OPTION_MULTI_INPUT_HANDLING_METHOD)
    return Interface(
        helics.helicsInputGetTarget(handle) if is_subscription else name,
        "vector" if method == helics.HELICS_MULTI_INPUT_VECTORIZE_OPERATION else helics.helicsInputGetType(handle),
        helics.helicsInputGetUnits(handle),
        has_default=helics.helicsInputGetString(handle) != _NO_VALUE,
    )


def _check_names(found: Outline) -> None:
    if not (found.publications or found.inputs or found.endpoints):
        raise InputError(
            "the configuration declares no publications, subscriptions, inputs or endpoints",
            key=["config"],
            hint="Give the file of one federate, not that of `helics run`.",
        )
    for values in (found.publications, found.inputs):
        for name, count in Counter(interface.name for interface in (*values, *found.endpoints)).items():
            if count > 1 or not name:
                raise InputError(
                    f'two of its interfaces would be the port "{name}"' if name else "an interface has no name",
                    key=["config"],
                    hint="An entry under inputs can have a name of its own, and the publication under targets.",
                )


def publications_of(federate: Any) -> list[Any]:
    count = helics.helicsFederateGetPublicationCount(federate)
    return [helics.helicsFederateGetPublicationByIndex(federate, index) for index in range(count)]


def inputs_of(federate: Any) -> list[Any]:
    count = helics.helicsFederateGetInputCount(federate)
    return [helics.helicsFederateGetInputByIndex(federate, index) for index in range(count)]


def endpoints_of(federate: Any) -> list[Any]:
    count = helics.helicsFederateGetEndpointCount(federate)
    return [helics.helicsFederateGetEndpointByIndex(federate, index) for index in range(count)]

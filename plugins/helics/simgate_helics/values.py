"""Values on links to and from HELICS's types."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import helics

from simgate import Int64, RunError


@dataclass(frozen=True)
class Kind:
    """One of HELICS's types."""

    names: str
    """What a configuration may call it."""
    code: int
    port_type: Literal["boolean", "number", "integer", "string", "bytes", "list", "record"] | None
    wanted: str
    fits: Callable[[Any], bool]
    read: Callable[[Any], Any]
    publish: Callable[[Any, Any], object]


def _is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _is_complex(value: object) -> bool:
    return _is_number(value) or isinstance(value, complex) or _has_fields(value, re=_is_number, im=_is_number)


def _complex(value: Any) -> complex:
    return complex(value["re"], value["im"]) if isinstance(value, dict) else complex(value)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and "\0" not in value  # HELICS would cut it there.


def _has_fields(record: object, /, **fields: Callable[[Any], bool]) -> bool:
    return isinstance(record, dict) and record.keys() == fields.keys() and all(fields[k](record[k]) for k in fields)


def _publish_complex_vector(handle: Any, value: list[Any]) -> None:
    # The Python function of this name passes twice the length, and so publishes memory from beyond the list.
    parts = [part for item in map(_complex, value) for part in (item.real, item.imag)]
    error = helics.helicsErrorInitialize()
    helics.loadSym("helicsPublicationPublishComplexVector")(handle.handle, parts, len(value), error)
    if error.error_code != 0:
        raise helics.HelicsException(helics.ffi.string(error.message).decode())


DOUBLE = Kind(
    "double float d f",
    helics.HELICS_DATA_TYPE_DOUBLE,
    "number",
    "a number",
    _is_number,
    helics.helicsInputGetDouble,
    lambda handle, value: helics.helicsPublicationPublishDouble(handle, float(value)),
)
INTEGER = Kind(
    "int integer i i64 int8 int16 int32 int64 uint8 uint16 uint32 uint64 byte uchar unsignedchar short unsignedshort "
    "long unsignedlong longlong",
    helics.HELICS_DATA_TYPE_INT,
    "integer",
    "a whole number",
    lambda value: _is_number(value) and value % 1 == 0 and -(2**63) <= value < 2**63,
    helics.helicsInputGetInteger,
    lambda handle, value: helics.helicsPublicationPublishInteger(handle, int(value)),
)
TEXT = Kind(
    "string s char c char8t json",
    helics.HELICS_DATA_TYPE_STRING,
    "string",
    "text",
    _is_text,
    helics.helicsInputGetString,
    helics.helicsPublicationPublishString,
)
BYTES = Kind(
    "bytes raw",
    helics.HELICS_DATA_TYPE_RAW,
    None,
    "bytes or text",
    lambda value: isinstance(value, (bytes, str)),
    helics.helicsInputGetBytes,
    lambda handle, value: helics.helicsPublicationPublishBytes(handle, payload(value)),
)
# An untyped publication takes the first that fits.
KINDS = (
    Kind(
        "bool boolean binary flag",
        helics.HELICS_DATA_TYPE_BOOLEAN,
        "boolean",
        "true or false",
        lambda value: isinstance(value, bool),
        helics.helicsInputGetBoolean,
        helics.helicsPublicationPublishBoolean,
    ),
    DOUBLE,
    INTEGER,
    TEXT,
    Kind(
        "time t tm",
        helics.HELICS_DATA_TYPE_TIME,
        "number",
        "a number of seconds",
        _is_number,
        helics.helicsInputGetTime,
        helics.helicsPublicationPublishTime,
    ),
    Kind(
        "complex pair",
        helics.HELICS_DATA_TYPE_COMPLEX,
        None,
        "a number or { re, im }",
        _is_complex,
        helics.helicsInputGetComplex,
        lambda handle, value: helics.helicsPublicationPublishComplex(handle, _complex(value)),
    ),
    Kind(
        "vector doublevector v",
        helics.HELICS_DATA_TYPE_VECTOR,
        "list",
        "a list of numbers",
        lambda value: isinstance(value, list) and all(map(_is_number, value)),
        helics.helicsInputGetVector,
        helics.helicsPublicationPublishVector,
    ),
    Kind(
        "complexvector cv",
        helics.HELICS_DATA_TYPE_COMPLEX_VECTOR,
        "list",
        "a list of { re, im }",
        lambda value: isinstance(value, list) and all(map(_is_complex, value)),
        helics.helicsInputGetComplexVector,
        _publish_complex_vector,
    ),
    Kind(
        "namedpoint point np pt",
        helics.HELICS_DATA_TYPE_NAMED_POINT,
        "record",
        "{ name, value }",
        lambda value: _has_fields(value, name=_is_text, value=_is_number),
        lambda handle: dict(zip(("name", "value"), helics.helicsInputGetNamedPoint(handle))),
        lambda handle, point: helics.helicsPublicationPublishNamedPoint(handle, point["name"], point["value"]),
    ),
    BYTES,
)
_BY_NAME = {
    **dict.fromkeys(("", "any", "all", "def", "default", "multi", "many")),
    **{name: kind for kind in KINDS for name in kind.names.split()},
}
_BY_CODE = {kind.code: kind for kind in KINDS}


def kind_of(type_name: str) -> Kind | None:
    """None for any type. To HELICS, a name that it does not know stands for bytes."""
    return _BY_NAME.get(type_name.lower().replace("_", "").replace(" ", ""), BYTES)


def kind_for(value: object, name: str, declared: Kind | None) -> Kind:
    """The kind as which the value is published."""
    declared = declared or (INTEGER if isinstance(value, Int64) else None)
    for kind in [declared] if declared else KINDS:
        if kind.fits(value):
            return kind
    raise RunError(
        f'the publication "{name}" takes {declared.wanted if declared else "none of this form"}, not {value!r:.80}',
        hint="Change its type in the configuration, or convert the value on the link.",
    )


def read(handle: Any, declared: Kind | None) -> Any:
    """An input with no type takes its publication's, or else that of the value itself."""
    kind = declared or kind_of(helics.helicsInputGetPublicationType(handle))
    if kind is None or (declared is None and _has_several_sources(handle)):
        buffer = helics.helicsInputGetDataBuffer(handle).handle
        kind = _BY_CODE.get(helics.helicsDataBufferType(buffer), BYTES)
        helics.helicsDataBufferFree(buffer)
    return kind.read(handle)


def read_default(handle: Any, declared: Kind | None) -> Any:
    """HELICS keeps a default as text."""
    kind = declared or kind_of(helics.helicsInputGetPublicationType(handle))
    if kind is not None:
        return kind.read(handle)
    with contextlib.suppress(ValueError):
        return float(TEXT.read(handle))
    return TEXT.read(handle)


def _has_several_sources(handle: Any) -> bool:
    return bool(helics.helicsInputGetOption(handle, helics.HELICS_HANDLE_OPTION_CONNECTIONS) > 1)


def payload(value: object) -> bytes:
    """A message is bytes. Text goes as UTF-8, and all else as JSON."""
    if isinstance(value, bytes):
        return value
    try:
        return (value if isinstance(value, str) else json.dumps(value)).encode()
    except TypeError:
        raise RunError(f"a message cannot hold {value!r:.80}", hint="Send text, bytes, or what JSON holds.") from None


def from_payload(data: bytes) -> str | bytes:
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    return data

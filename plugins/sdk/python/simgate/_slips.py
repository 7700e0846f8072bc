"""Mistakes in a model that Python lets pass, and that would leave its outputs silent."""

from __future__ import annotations

import inspect
from collections.abc import Collection, Mapping

from ._errors import RunError
from ._plugin import Plugin

_NEXT_TIME = "get_next_internal_event_time"


def overrides(plugin: Plugin, method: str) -> bool:
    return getattr(getattr(plugin, method), "__func__", None) is not getattr(Plugin, method)


def never_steps(plugin: Plugin) -> str | None:
    """A warning for a model that was meant to have events, but never says when."""
    has_step = overrides(plugin, "process_internal_event") or hasattr(plugin, "processInternalEvent")
    if has_step and not overrides(plugin, _NEXT_TIME):
        return f"it has no method {_NEXT_TIME}, so it never takes an event"
    if hasattr(plugin, "getOutputEvent") and not overrides(plugin, "get_output_event"):
        return "its method getOutputEvent is never called. Name it get_output_event"
    return None


def lost_result(method: str, result: object, silent_outputs: Collection[str], has_emitted: bool) -> str | None:
    """A warning for outputs that were returned. A model that does emit may well return something of no meaning."""
    if inspect.isgenerator(result) or inspect.iscoroutine(result):
        result.close()
        raise RunError(f"{method} never ran, as it is async or yields", hint="Make it a plain method that calls emit.")
    if not silent_outputs:
        return None
    if has_emitted and not (isinstance(result, Mapping) and any(port in result for port in silent_outputs)):
        return None
    return f"what {method} returns goes nowhere. Send outputs with self.emit(PORT, VALUE) in process_internal_event"

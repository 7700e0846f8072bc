"""What a simulator in this process and one behind a socket have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from simgate import InputError


class Simulator(ABC):
    reads_max_advance: bool | None = None
    """None where that cannot be seen."""
    is_old = False
    """Of an API before version 3, which has no max_advance."""

    @abstractmethod
    def call(self, method: str, /, *arguments: Any, **keywords: Any) -> Any: ...

    @abstractmethod
    def finalize(self) -> None: ...

    def abandon(self) -> None:  # noqa: B027 (optional on purpose)
        """In the place of `finalize`, if the run never began. That might write empty results over earlier ones."""

    def call_as_told(self, key: list[str], method: str, /, *arguments: Any, **keywords: Any) -> Any:
        """A call whose keywords the scenario gives under `key`."""
        return self.call(method, *arguments, **keywords)

    def init(self, sid: str, resolution: float, parameters: dict[str, Any]) -> dict[str, Any]:
        meta = self.call_as_told([], "init", sid, **{**self.time_keywords(resolution), **parameters})
        key = ["simulator" if self.reads_max_advance is not None else "command"]
        if not isinstance(meta, dict) or not isinstance(meta.get("models"), dict):
            raise InputError(f"its init returned {meta!r:.60}, and not mosaik's meta data", key=key)
        version = str(meta.get("api_version", "1"))
        if not version.startswith(("2.", "3")) or version in ("2.0", "2.1"):
            raise InputError(f"it has version {version} of mosaik's API, and simgate takes 2.2 to 3", key=key)
        self.is_old |= version.startswith("2")
        return {"type": "time-based", **meta} if self.is_old else meta

    def time_keywords(self, resolution: float) -> dict[str, float]:
        return {"time_resolution": resolution}

    def step(self, time: int, inputs: dict[str, Any], max_advance: int) -> Any:
        return self.call("step", time, inputs) if self.is_old else self.call("step", time, inputs, max_advance)

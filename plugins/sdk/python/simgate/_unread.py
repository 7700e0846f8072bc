"""Finds the parameters that a model never looks at, as it would one that is misspelt."""

from __future__ import annotations

import difflib
import weakref
from collections.abc import Iterator, Mapping
from typing import Any

_LEAST_LIKENESS = 0.7


class Reads:
    """Which of its parameters a model has asked for."""

    def __init__(self) -> None:
        self.unread: list[str] = []
        self._missed: set[str] = set()
        self._has_new_miss = False
        self._parameters: weakref.ref[_Parameters] | None = None

    def watch(self, given: Mapping[str, Any]) -> dict[str, Any]:
        parameters = _Parameters(given, self)
        self.unread = list(given)
        self._parameters = weakref.ref(parameters)
        return parameters

    def note(self, name: object, is_given: bool) -> None:
        if name in self.unread:
            self.unread.remove(name)
        elif not is_given and isinstance(name, str) and name not in self._missed:
            self._missed.add(name)
            self._has_new_miss = True

    def take_warnings(self, *, has_failed: bool, has_ended: bool) -> list[str]:
        """A model that keeps its parameters may yet read one. Only a near miss is told before the end."""
        is_final = not has_failed and (has_ended or self._parameters is None or self._parameters() is None)
        if not self.unread or not (is_final or self._has_new_miss):
            return []
        self._has_new_miss = False
        meant = {name: self._meant(name) for name in self.unread}
        told = [name for name in self.unread if is_final or meant[name]]
        self.unread = [name for name in self.unread if name not in told]
        return [
            f'it does not read the parameter "{name}"' + (f'. Did you mean "{meant[name]}"?' if meant[name] else "")
            for name in told
        ]

    def _meant(self, name: str) -> str | None:
        missed = {other.lower(): other for other in sorted(self._missed)}
        nearest = difflib.get_close_matches(name.lower(), missed, n=1, cutoff=_LEAST_LIKENESS)
        return missed[nearest[0]] if nearest else None


class _Parameters(dict[str, Any]):
    """Whatever goes through all of it, as `**parameters` does, reads all of it."""

    def __init__(self, given: Any = (), reads: Reads | None = None) -> None:
        super().__init__(given)
        self._reads = reads or Reads()

    def __contains__(self, name: object) -> bool:
        is_given = super().__contains__(name)
        self._reads.note(name, is_given)
        return is_given

    def __getitem__(self, name: str) -> Any:
        self.__contains__(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        self.__contains__(name)
        return super().get(name, default)

    def pop(self, name: str, *default: Any) -> Any:
        self.__contains__(name)
        return super().pop(name, *default)

    def setdefault(self, name: str, default: Any = None) -> Any:
        self.__contains__(name)
        return super().setdefault(name, default)

    def __iter__(self) -> Iterator[str]:
        self._reads.unread.clear()
        return super().__iter__()

    def keys(self) -> Any:
        self._reads.unread.clear()
        return super().keys()

    def values(self) -> Any:
        self._reads.unread.clear()
        return super().values()

    def items(self) -> Any:
        self._reads.unread.clear()
        return super().items()

    def __reduce__(self) -> Any:
        return dict, (list(self.items()),)

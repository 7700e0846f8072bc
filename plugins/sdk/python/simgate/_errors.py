"""Errors that simgate shows as a few lines. Any other exception is shown with its traceback."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence


class RunError(Exception):
    """The run cannot go on. simgate adds the model and the time."""

    def __init__(self, message: str, *, hint: str = "") -> None:
        super().__init__(message)
        self.hint = hint


class InputError(Exception):
    """The scenario is at fault. simgate turns `key`, such as ["parameters", "gain"], into a file and line."""

    def __init__(self, message: str, *, key: Sequence[str] = (), hint: str = "") -> None:
        super().__init__(message)
        self.key = key
        self.hint = hint


class RunWarning(UserWarning):
    """A warning of a run, such as of something that it dropped or guessed."""


def suggest(name: str, valid_names: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(name, list(valid_names), n=1, cutoff=0)
    return f'Did you mean "{nearest[0]}"?' if nearest else "There are none to choose from."

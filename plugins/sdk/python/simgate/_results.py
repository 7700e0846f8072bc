"""The results of a run."""

from __future__ import annotations

import functools
import html
import json
import os
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError, RunError
from ._folder import Folder
from ._node import command

if TYPE_CHECKING:
    import pandas


class Result:
    """Both DataFrames are indexed by seconds, or by dates if the run has a calendar."""

    def __init__(self, folder: Folder) -> None:
        from ._frames import read_rows

        self._folder = folder
        self.summary: dict[str, Any] = _summary_in(folder.path)
        """The content of run.json."""
        # At once, since the next run may replace the folder's content.
        self._rows = read_rows(folder.path, self.summary)

    @property
    def folder(self) -> Path:
        """If the run had no `out`, it is removed with this object."""
        return self._folder.path

    @functools.cached_property
    def events(self) -> pandas.DataFrame:
        """A row an event: its microstep, model, port and value."""
        from ._frames import dated

        if self.summary["format"] != "events":
            raise InputError(f'the results in {self.folder} are a table, with no events. Run with format="events"')
        return dated(self._rows, self.summary)

    @functools.cached_property
    def table(self) -> pandas.DataFrame:
        """A row a time and a column a recorded name, with its last value at the end of that time."""
        from ._frames import dated, table_of

        is_table = self.summary["format"] != "events"
        return dated(self._rows if is_table else table_of(self._rows, self.summary), self.summary)

    def report(self) -> str:
        """The report, as a page of HTML. It is also written to the folder."""
        if json.dumps(_summary_in(self.folder)) != json.dumps(self.summary):
            raise InputError(f"a later run has replaced the results in {self.folder}")
        written = subprocess.run(command("report", self.folder), capture_output=True, text=True, check=False)
        if written.returncode != 0:
            raise RunError(written.stderr.strip().removeprefix("error: "))
        return (self.folder / "report.html").read_text(encoding="utf-8")

    def _repr_html_(self) -> str:
        # In ASCII, since the page refuses its own script if a wrong encoding changes it.
        page = html.escape(self.report()).encode("ascii", "xmlcharrefreplace").decode()
        return f'<iframe sandbox="allow-scripts" srcdoc="{page}" style="width:100%;height:720px;border:0"></iframe>'

    def __repr__(self) -> str:
        status, time, counts = (self.summary[key] for key in ("status", "timeReached", "counts"))
        return f"<simgate.Result: {status} at {time} s, {counts['recordedEvents']} events>"


def read(folder: str | os.PathLike[str]) -> Result:
    """The results in a folder that `out` or `--out` named."""
    return Result(Folder(folder))


def _summary_in(folder: Path) -> Any:
    try:
        return json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"{folder} holds no results: {error}") from None

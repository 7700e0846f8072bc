"""Runs a scenario to its end."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING

from ._bridge import Bridge
from ._folder import Folder
from ._json import marked
from ._options import Options, Scenario, for_node
from ._progress import progress_bar
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


def run(scenario: Scenario, *, progress: bool | None = None, **options: Unpack[Options]) -> Result:
    """Runs a scenario, given as a dict or as the path of a scenario, SSP or FMU file.

    Raises InputError or RunError. After a failure or Ctrl-C, the rows up to that point are in `out`.
    By default, a run that takes long shows its progress in a terminal or notebook.
    """
    folder = Folder(options.get("out"))
    request = marked(scenario), for_node({"format": "events", **options, "out": folder.path})
    quiet = options.get("quiet", False)
    bar = progress_bar(False if quiet and progress is None else progress)
    with contextlib.closing(Bridge(quiet=quiet)) as bridge, bar as bridge.on_progress:
        bridge.call("run", *request)
    return Result(folder)

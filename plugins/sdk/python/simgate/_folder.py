"""Where a run's results are."""

from __future__ import annotations

import os
import shutil
import tempfile
import weakref
from pathlib import Path


class Folder:
    """The one that the user names, or else a temporary one, which lasts as long as this object."""

    def __init__(self, name: str | os.PathLike[str] | None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="simgate-") if name is None else name).absolute()
        if name is None:
            weakref.finalize(self, _remove, self.path, os.getpid())


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)

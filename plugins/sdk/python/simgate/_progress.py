"""The progress bar of a run."""

from __future__ import annotations

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator

_FORMAT = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"


@contextlib.contextmanager
def progress_bar(is_wanted: bool | None) -> Iterator[Callable[[float, float], None] | None]:
    """Gives a function that takes the simulated time and the fraction that is done."""
    is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
    if not (is_watched if is_wanted is None else is_wanted):
        yield None
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A notebook with no widgets gets a bar of text, which is as good.
        from tqdm.auto import tqdm

    with tqdm(total=1.0, bar_format=_FORMAT, leave=False, miniters=0, delay=0 if is_wanted else 1) as bar:

        def show(time: float, fraction: float) -> None:
            bar.set_description_str(f"t = {time:g} s", refresh=False)
            bar.update(fraction - bar.n)

        yield show

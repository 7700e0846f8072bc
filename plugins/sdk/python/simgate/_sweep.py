"""Runs a scenario for many parameters and seeds, here or through an executor."""

from __future__ import annotations

import concurrent.futures
import contextlib
import errno
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas

from ._errors import InputError, RunError, RunWarning
from ._folder import Folder
from ._frames import _table_value
from ._node import command, environment
from ._options import Options, Scenario
from ._sweep_flags import Cases, cases_flag, option_flags, scenario_flags, seeds_flag, vary_flags
from ._system import APART, ask_to_stop

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_SHARDS = 32
_BAD_INPUT = 2

Notice = dict[str, Any]


def sweep(
    scenario: Scenario,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    cases: Cases | None = None,
    seeds: int | Iterable[int] | None = None,
    jobs: int | None = None,
    executor: concurrent.futures.Executor | None = None,
    run_timeout: float | str | None = None,
    overwrite: bool = False,
    ignore_changes: bool = False,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> pandas.DataFrame:
    """Runs each of the `cases`, at each point of the grid `vary`, with each seed. Returns runs.csv: a row a run.

    Each run's results are in `out`, under the name in its column `run`, and the same call goes on after an
    interruption. Runs that fail give a RunWarning, or an error if all do. The workers of an `executor` must see
    the scenario and `out` under the same paths; they get `jobs` tasks.
    """
    rest: dict[str, Any] = dict(options)
    out, directory, report = (rest.pop(name, None) for name in ("out", "directory", "report"))
    if executor is not None and out is None:
        raise InputError("a sweep through an executor needs `out`, a folder that its workers share")
    if report and out is None:
        raise InputError("`report` needs `out`, where the report goes")
    if rest.pop("quiet", False) and progress is None:
        progress = False
    folder = Folder(out)
    placement = option_flags({name: rest.pop(name, None) for name in ("isolate", "workers")})
    placement += [] if run_timeout is None else [f"--run-timeout={run_timeout}"]
    placement += ["--ignore-changes"] if ignore_changes else []

    notices: list[Notice] = []
    with tempfile.TemporaryDirectory(prefix="simgate-") as scratch, _counter(progress) as show:

        def take(notice: Notice) -> None:
            notices.append(notice)
            if "ended" in notice:
                show(notice["ended"], notice["total"])

        words = [
            f"--out={folder.path}",
            *placement,
            *option_flags(rest),
            *vary_flags(vary or {}),
            *([] if cases is None else [cases_flag(cases, Path(scratch))]),
            *([] if seeds is None else [seeds_flag(seeds)]),
            *([] if jobs is None else [f"--jobs={jobs}"]),
            *(["--overwrite"] if overwrite else []),
            *([] if executor is None else ["--prepare"]),
            *scenario_flags(scenario, Path(scratch)),
        ]
        _call(words, take, directory)
        if executor is not None:
            for notice in _spread(executor, folder.path, placement, jobs, notices[-1]["total"]):
                take(notice)

    runs = _read_runs(folder.path)
    _tell(notices, runs)
    if report:
        made = subprocess.run(command("report", folder.path), capture_output=True, text=True, check=False)
        if made.returncode != 0:
            raise RunError(made.stderr.strip().removeprefix("error: "))
    return runs


@contextlib.contextmanager
def _counter(is_wanted: bool | None) -> Iterator[Callable[[int, int], object]]:
    """Gives a function that takes how many runs have ended, and of how many."""
    is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A notebook with no widgets gets a bar of text.
        from tqdm.auto import tqdm

    is_shown = is_watched if is_wanted is None else is_wanted
    with tqdm(unit="run", leave=False, disable=not is_shown, delay=0 if is_wanted else 1) as bar:

        def show(ended: int, total: int) -> None:
            bar.total = total
            bar.update(ended - bar.n)

        yield show


def _call(words: list[str], take: Callable[[Notice], None], directory: str | None = None) -> None:
    """Raises only if the sweep as a whole fails. Its runs' failures come as notices."""
    with tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                command("sweep", "--json", *words),
                cwd=directory,
                env=environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                **APART,
            )
        except OSError as error:
            if error.errno == errno.E2BIG:
                raise InputError(
                    "there are too many values for `vary`, `seeds` or `set`; give them as `cases`"
                ) from None
            raise
        with process:
            try:
                for line in process.stdout or ():
                    take(json.loads(line))
            except BaseException:  # Above all, Ctrl-C. The sweep ends its runs and writes runs.csv.
                ask_to_stop(process)
                process.wait()
                raise
        errors.seek(0)
        _, is_error, message = errors.read().decode(errors="replace").strip().partition("error: ")
    if is_error:
        raise InputError(message) if process.returncode == _BAD_INPUT else RunError(message)
    if not 0 <= process.returncode <= _BAD_INPUT:
        raise RunError(f"the sweep was stopped (status {process.returncode}); the same call goes on with it")


def _spread(executor: Any, folder: Path, placement: list[str], jobs: int | None, total: int) -> Iterator[Notice]:
    """A task is a shard and not a run, since starting Node takes longer than a short run."""
    if hasattr(executor, "get_executor"):  # A Dask client.
        executor = executor.get_executor(pure=False)
    count = min(total, jobs or _MOST_SHARDS)
    futures = [executor.submit(run_shard, str(folder), f"{i + 1}/{count}", placement) for i in range(count)]
    ended, failures = 0, []
    try:
        for future in concurrent.futures.as_completed(futures):
            try:
                notices = future.result()
            except Exception as error:  # A lost worker must not end the other shards.
                failures.append(error)
                continue
            ended += max(notice.get("ended", 0) for notice in notices)
            yield from (notice for notice in notices if "ended" not in notice)
            yield {"ended": ended, "total": total}
    finally:
        for future in futures:
            future.cancel()
    if failures:
        message = f"{len(failures)} of {count} tasks failed, and the same call does their runs again: {failures[0]}"
        raise RunError(message) from failures[0]


def run_shard(folder: str, shard: str, placement: list[str]) -> list[Notice]:
    """On a worker of the executor."""
    if not os.path.exists(os.path.join(folder, "sweep.json")):
        raise RunError(f"a worker cannot see {folder}; `out` must be on a file system that the workers share")
    notices: list[Notice] = []
    _call([folder, f"--shard={shard}", "--jobs=1", *placement], notices.append)
    return notices


def _read_runs(folder: Path) -> pandas.DataFrame:
    cells = pandas.read_csv(folder / "runs.csv", dtype=object, na_filter=False)
    runs = {}
    for name, column in cells.items():
        is_label = name in ("run", "status", "case", "error")
        values = [cell.removeprefix("'") if is_label else _table_value(cell, None) for cell in column]
        runs[str(name).removeprefix("'")] = pandas.Series(values, dtype=object).infer_objects()
    frame = pandas.DataFrame(runs)
    for name in "seed", "warnings":
        with contextlib.suppress(ValueError):  # A run that never began has neither.
            frame[name] = frame[name].astype(float).astype("int64")
    return frame


def _tell(notices: list[Notice], runs: pandas.DataFrame) -> None:
    # Each shard tells a warning of all runs, under the name of its own first.
    distinct = {notice["warning"].partition(": ")[2]: notice["warning"] for notice in notices if "warning" in notice}
    for message in distinct.values():
        warnings.warn(message, RunWarning, stacklevel=3)
    errors = [notice for notice in notices if "error" in notice]
    failed = (runs["status"] != "done").sum()
    if failed == len(runs) and errors:
        kind = InputError if all(error["isBadInput"] for error in errors) else RunError
        raise kind(f"every run failed. {errors[0]['error']}")
    if failed > 0:
        first = f" {errors[0]['error']}" if errors else ""
        warnings.warn(f"{failed} of {len(runs)} runs failed; see the column `error`.{first}", RunWarning, stacklevel=3)

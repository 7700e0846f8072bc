"""A simulation that is stepped and steered."""

from __future__ import annotations

import contextlib
import copy
import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._bridge import Bridge
from ._errors import InputError, RunError
from ._folder import Folder
from ._json import as_result, marked
from ._options import Options, Scenario, Time, for_node
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

_TIME, _NEXT_TIME = 0, 1


def open(scenario: Scenario, *, inputs: Sequence[str] = (), **options: Unpack[Options]) -> Simulation:
    """Starts a scenario and runs its start time. `inputs` are the MODEL.PORT names that `send` may use."""
    folder = Folder(options.get("out"))
    bridge = Bridge(quiet=options.get("quiet", False))
    try:
        return Simulation(bridge, scenario, {"format": "events", **options, "inputs": inputs}, folder)
    except BaseException:
        bridge.close()
        raise


class Simulation:
    """Made by `simgate.open`. An InputError leaves it usable. A RunError or Ctrl-C ends it."""

    def __init__(self, bridge: Bridge, scenario: Scenario, options: Mapping[str, Any], folder: Folder | None) -> None:
        """With no folder, nothing is written, and the bridge is left open for the next simulation."""
        self._bridge = bridge
        self._folder = folder
        summary, *self._state = bridge.call(
            "open", marked(scenario), for_node({**options, "out": folder and folder.path})
        )
        self.stop = float(summary["stop"])
        self._types = {port["column"]: port.get("type") for port in summary["recorded"]}
        self._places: dict[str, int] = {}
        """Of each watched name in the state, which comes with every answer."""
        self._accepted: dict[tuple[str, type], str] = {}
        """The JSON of each input's name, once it has taken a value of this type."""
        self._unsent: list[str] = []
        self._has_ended = False
        self._result: Result | None = None

    @property
    def time(self) -> float:
        """In seconds. Every event up to and including it has happened."""
        return float(self._state[_TIME])

    @property
    def next_time(self) -> float:
        """Of the next event. math.inf if none comes up to the stop."""
        return self.time if self._unsent else float(self._state[_NEXT_TIME])

    def advance(self, duration: Time) -> None:
        """By seconds, or a time such as "15min". `advance(0)` lets sent values act."""
        self._call(f'["advance",{_to_json(duration)},{self._take_unsent()}]\n')

    def advance_to(self, time: Time) -> None:
        """To seconds, a time such as "2h", or a date."""
        self._call(f'["advanceTo",{_to_json(time)},{self._take_unsent()}]\n')

    def send(self, name: str, value: object) -> None:
        """The value acts at the present time, after what has happened in it."""
        accepted = self._accepted.get((name, type(value)))
        self._unsent.append(f"[{accepted or json.dumps(name)},{_to_json(value)}]")
        # The first of its kind is checked at once. Later ones travel with the next step.
        if accepted is None or self._has_ended:
            self._call(f'["send",{self._take_unsent()}]\n')
            self._accepted[name, type(value)] = json.dumps(name)

    def get(self, name: str) -> Any:
        """The latest value of a recorded name, or None before its first."""
        if name not in self._places:
            self._call(f"{json.dumps(['watch', name])}\n")
            self._places[name] = len(self._state) - 1
        value = self._state[self._places[name]]
        return value if type(value) is float else as_result(copy.deepcopy(value), self._types.get(name))

    def close(self) -> None:
        """Ends the models and completes the results. Before the stop, their status is "interrupted"."""
        try:
            if not self._has_ended:
                self._has_ended = True
                self._bridge.call_with(f'["close",{self._take_unsent()}]\n')
        finally:
            if self._folder:
                self._bridge.close()

    @property
    def result(self) -> Result:
        """What `run` would return. It is there once the simulation is closed."""
        if not self._has_ended or self._folder is None:
            raise InputError("the result is there once the simulation is closed. Until then, use get")
        self._result = self._result or Result(self._folder)
        return self._result

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        with contextlib.suppress(InputError, RunError) if error else contextlib.nullcontext():
            self.close()

    def _take_unsent(self) -> str:
        sends = f"[{','.join(self._unsent)}]"
        self._unsent.clear()
        return sends

    def _call(self, request: str) -> None:
        if self._has_ended:
            raise InputError("the simulation has ended")
        try:
            self._state = self._bridge.call_with(request)
        except InputError:
            raise
        except BaseException:
            self._has_ended = True
            self._bridge.close()
            raise


def _to_json(value: Any) -> str:
    is_plain = (type(value) is float and math.isfinite(value)) or (type(value) is int and abs(value) < 2**53)
    return repr(value) if is_plain else json.dumps(marked(value))

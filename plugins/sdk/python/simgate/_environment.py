"""A scenario as a Gymnasium environment."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Union

import gymnasium
import numpy

from ._bridge import Bridge
from ._durations import seconds_in
from ._errors import InputError
from ._options import Options, Scenario, Time
from ._simulation import Simulation

if TYPE_CHECKING:
    from typing_extensions import Unpack

Names = Union[Sequence[str], Mapping[str, Any]]
Values = dict[str, Any]

_SEEDS = 2**31 - 1


class Environment(gymnasium.Env[Any, Any]):
    """Each step sends the actions, advances by `period` and reads the observations. An episode ends at the stop.

    `actions` and `observations` are names, or a dict from each name to its bounds as a tuple. Actions may instead
    each have a list of choices. `reward` is a recorded name, or a function of the actions and observations by name.
    `terminated` is such a function too.
    """

    def __init__(
        self,
        scenario: Scenario,
        *,
        actions: Names,
        observations: Names,
        period: Time,
        reward: str | Callable[[Values], float],
        terminated: Callable[[Values], bool] | None = None,
        **options: Unpack[Options],
    ) -> None:
        for name in "out", "format", "report":
            if name in options:
                raise TypeError(f'an environment writes no results, so it has no option "{name}"')
        self._period = float(period) if isinstance(period, (int, float)) else seconds_in(period)
        if not 0 < self._period < math.inf:
            raise InputError(f'the period is {period!r}. Give a time such as 0.5 or "15min"')
        self._choices = _choices_in(actions)
        self.action_space = _discrete(self._choices) if self._choices else _box(actions)
        self.observation_space = _box(observations)
        self._actions, self._observations = list(actions), list(observations)
        self._reward, self._terminated = reward, terminated
        rewards = [reward] if isinstance(reward, str) else []
        self._recorded = list(dict.fromkeys([*observations, *rewards, *options.get("record", ())]))
        self._scenario = scenario
        self._options: Values = {**options, "directory": os.path.abspath(options.get("directory", "."))}
        self._bridge: Bridge | None = None
        self._simulation: Simulation | None = None
        self._start, self._steps = 0.0, 0

    def reset(self, *, seed: int | None = None, options: Values | None = None) -> tuple[Any, Values]:
        """Starts the models anew, in the same Node. `options` are those of `open`, for this episode."""
        if seed is None and self._bridge is None:
            seed = self._options.get("seed")
        super().reset(seed=seed)
        self._end_episode()
        if self._bridge is None or not self._bridge.is_open:
            self._bridge = Bridge(quiet=self._options.get("quiet", False))
        episode = {
            **self._options,
            "seed": int(self.np_random.integers(_SEEDS)) if seed is None else seed,
            **(options or {}),
            "set": {**self._options.get("set", {}), **(options or {}).get("set", {})},
            "inputs": self._actions,
            "record": self._recorded,
        }
        simulation = self._simulation = Simulation(self._bridge, self._scenario, episode, None)
        self._start, self._steps = simulation.time, 0
        values = self._read(simulation)
        return self._observation(values), values

    def step(self, action: Any) -> tuple[Any, float, bool, bool, Values]:
        simulation = self._simulation
        if simulation is None or simulation.time >= simulation.stop:
            raise gymnasium.error.ResetNeeded("call reset to start an episode")
        sent = self._values_of(action)
        for name, value in sent.items():
            simulation.send(name, value)
        self._steps += 1
        time = self._start + self._steps * self._period
        simulation.advance_to(simulation.stop if time > simulation.stop - self._period * 1e-9 else time)
        values = {**sent, **self._read(simulation)}
        reward = _number(values, self._reward) if isinstance(self._reward, str) else float(self._reward(values))
        terminated = self._terminated is not None and bool(self._terminated(values))
        return self._observation(values), reward, terminated, simulation.time >= simulation.stop, values

    def close(self) -> None:
        try:
            self._end_episode()
        finally:
            if self._bridge:
                self._bridge.close()

    def _end_episode(self) -> None:
        simulation, self._simulation = self._simulation, None
        if simulation:
            simulation.close()

    def _values_of(self, action: Any) -> Values:
        items = numpy.ravel(action).tolist()
        if len(items) != len(self._actions):
            raise InputError(f"expected {len(self._actions)} actions, found {len(items)}")
        if not self._choices:
            return dict(zip(self._actions, map(float, items)))
        if any(item not in range(len(choices)) for item, choices in zip(items, self._choices)):
            raise InputError(f"the action {action} is not in {self.action_space}")
        return {name: choices[int(item)] for name, choices, item in zip(self._actions, self._choices, items)}

    def _read(self, simulation: Simulation) -> Values:
        return {"time": simulation.time, **{name: simulation.get(name) for name in self._recorded}}

    def _observation(self, values: Values) -> Any:
        return numpy.array([_number(values, name) for name in self._observations])


def _number(values: Values, name: str) -> float:
    value = values[name]
    if not isinstance(value, (int, float)):
        found = "has no value yet" if value is None else f"is {value!r}, not a number"
        raise InputError(f'at {values["time"]} s, "{name}" {found}')
    return float(value)


def _choices_in(actions: Names) -> list[list[Any]]:
    choices = [given for given in actions.values() if isinstance(given, list)] if isinstance(actions, Mapping) else []
    if 0 < len(choices) < len(actions):
        raise InputError("give every action its bounds as a tuple, or every action a list of choices")
    return choices


def _discrete(choices: list[list[Any]]) -> gymnasium.Space[Any]:
    counts = [len(each) for each in choices]
    return gymnasium.spaces.Discrete(counts[0]) if len(counts) == 1 else gymnasium.spaces.MultiDiscrete(counts)


def _box(names: Names) -> gymnasium.Space[Any]:
    if isinstance(names, str) or len(names) == 0:
        raise InputError(f"expected a list of names, or a dict with their bounds, found {names!r}")
    bounds = list(names.values()) if isinstance(names, Mapping) else [(-math.inf, math.inf)] * len(names)
    low, high = numpy.array(bounds, dtype=float).T
    return gymnasium.spaces.Box(low, high, dtype=numpy.float64)

"""A simulator that is a Python class, in this process."""

from __future__ import annotations

import dis
import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Generator
from types import GeneratorType
from typing import Any

from simgate import InputError, RunError
from simgate._errors import suggest

from .simulator import Simulator
from .world import World

_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class LocalSimulator(Simulator):
    def __init__(self, name: str, folder: str, world: World, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._instance = _find_class(name, folder)()
        self._instance.mosaik = world
        names = list(inspect.signature(self._instance.step).parameters)
        self.is_old = names == ["time", "inputs"]
        self.reads_max_advance = not self.is_old and _reads(self._instance.step, names[min(2, len(names) - 1)])

    def call(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        try:
            result = getattr(self._instance, method)(*arguments, **keywords)
            return _finish(result) if type(result) is GeneratorType else result
        except SystemExit as ending:
            raise RunError(f"its {method} called sys.exit({ending.code!r})") from None

    def call_as_told(self, key: list[str], method: str, /, *arguments: Any, **keywords: Any) -> Any:
        self._check_keywords([*key, "parameters"], method, len(arguments), keywords)
        try:
            return self.call(method, *arguments, **keywords)
        except (OSError, ValueError) as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            raise InputError(
                f"its {method} failed with {type(error).__name__}: {error}",
                key=[*key, "parameters"],
                hint=f"That was raised at {place.filename}:{place.lineno}.",
            ) from None

    def time_keywords(self, resolution: float) -> dict[str, float]:
        parameters = inspect.signature(self._instance.init).parameters.values()
        takes_it = any(one.name == "time_resolution" or one.kind is one.VAR_KEYWORD for one in parameters)
        return super().time_keywords(resolution) if takes_it else {}

    def finalize(self) -> None:
        self.call("finalize")

    def _check_keywords(self, key: list[str], method: str, given: int, keywords: dict[str, Any]) -> None:
        function = getattr(self._instance, method)
        parameters = list(inspect.signature(function).parameters.values())
        rest = next((one.name for one in parameters if one.kind is one.VAR_KEYWORD), None)
        named = {one.name: one for one in parameters[given:] if one.kind in _BY_NAME}
        choices = [name for name in named if name != "time_resolution"]
        for name in keywords:
            if name in named or name == "time_resolution":
                continue
            if rest is None:
                raise InputError(
                    f'its {method} has no parameter "{name}"', key=[*key, name], hint=suggest(name, choices)
                )
            if not _reads(function, rest):
                self._warn(f'its {method} ignores the parameter "{name}". {suggest(name, choices) if choices else ""}')
        for name, parameter in named.items():
            if name not in keywords and parameter.default is parameter.empty:
                raise InputError(f'its {method} needs the parameter "{name}"', key=key)


def _finish(generator: Generator[Any, Any, Any]) -> Any:
    """A simulator yields its requests to mosaik. Here each has been answered already."""
    answer = None
    try:
        while True:
            answer = generator.send(answer)
    except StopIteration as end:
        return end.value


def _reads(function: Any, name: str) -> bool:
    """False only if the function's own code never looks at this parameter."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    if code is None or name in code.co_cellvars or {"locals", "vars"}.intersection(code.co_names):
        return True
    loads = (one.argval for one in dis.get_instructions(code) if "LOAD_FAST" in one.opname)
    return any(name == loaded or (isinstance(loaded, tuple) and name in loaded) for loaded in loads)


def _find_class(name: str, folder: str) -> Any:
    module_name, _, class_name = name.rpartition(":")
    # As for a mosaik script, the modules beside the scenario can be imported.
    sys.path[:0] = dict.fromkeys([folder, os.getcwd()])
    if module_name.endswith(".py"):
        file = os.path.join(folder, module_name.replace("\\", "/"))
        if not os.path.isfile(file):
            raise InputError(f"there is no file {module_name}", key=["simulator"])
        sys.path.insert(0, os.path.dirname(file))
        module_name = os.path.basename(file)[: -len(".py")]
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        package = "mosaik-api-v3" if error.name == "mosaik_api_v3" else "PACKAGE"
        raise InputError(
            f'{sys.executable} has no module "{error.name}"',
            key=["simulator"],
            hint=f"Run `{sys.executable} -m pip install {package}`, or name another interpreter with the key `python`.",
        ) from None
    found = getattr(module, class_name, None)
    if not _is_simulator(found):
        classes = [key for key, value in vars(module).items() if _is_simulator(value)]
        raise InputError(
            f'{module.__file__ or module_name} has no simulator "{class_name}"',
            key=["simulator"],
            hint=suggest(class_name, classes),
        )
    return found


def _is_simulator(candidate: Any) -> bool:
    return isinstance(candidate, type) and all(hasattr(candidate, name) for name in ("init", "create", "step"))

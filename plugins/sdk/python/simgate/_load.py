"""The process of `plugin: python`: finds the model's class in its file, and serves it."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import inspect
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from ._errors import InputError, suggest
from ._plugin import Plugin
from ._server import serve_made
from ._stepped import Stepped
from ._stepper import Stepper


def main(is_shared: bool = False) -> None:
    file, name = Path(sys.argv[1]), sys.argv[2]
    sys.argv[:] = [str(file)]

    def make() -> Plugin:
        return _make(_class_in(_import(file), name))

    if is_shared:
        from ._shared import serve_shared

        serve_shared(file.parent, make)
    else:
        serve_made(make)


def _make(model: Any) -> Plugin:
    plugin: Plugin = Stepper(model) if issubclass(model, Stepped) else model()
    return plugin


def _import(file: Path) -> ModuleType:
    """As a script would be, with its neighbours importable, but not as `__main__`."""
    name = f"_{file.stem}" if file.stem in sys.modules else file.stem
    loader = importlib.machinery.SourceFileLoader(name, str(file))
    specification = importlib.util.spec_from_file_location(name, file, loader=loader)
    assert specification is not None
    module = sys.modules[name] = importlib.util.module_from_spec(specification)
    if sys.path[0] != str(file.parent):
        sys.path.insert(0, str(file.parent))
    # Not from cached bytecode, which misses an edit that keeps the file's size and second.
    exec(loader.source_to_code(file.read_bytes(), str(file)), vars(module))
    return module


def _class_in(module: ModuleType, name: str) -> type:
    models = {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, (Stepped, Plugin)) and value not in (Stepped, Plugin)
    }
    if not models:
        raise InputError("the file has no subclass of simgate.Stepped or simgate.Plugin", key=["module"])
    if name:
        if name not in models:
            raise InputError(f'the file has no model "{name}"', key=["class"], hint=suggest(name, models))
        return models[name]
    own = {key: model for key, model in models.items() if model.__module__ == module.__name__} or models
    whole = {key: model for key, model in own.items() if not inspect.isabstract(model)} or own
    if len(set(whole.values())) > 1:
        raise InputError(
            f"the file has several models: {', '.join(whole)}", key=["module"], hint="Name one with the key `class`."
        )
    return next(iter(whole.values()))

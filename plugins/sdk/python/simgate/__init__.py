"""Makes a Python model a simgate plugin: subclass `Plugin` and hand an instance to `serve`."""

from ._errors import InputError, RunError
from ._plugin import Context, Description, Plugin, Port
from ._server import serve
from ._values import Int64

__all__ = ["Context", "Description", "InputError", "Int64", "Plugin", "Port", "RunError", "serve"]

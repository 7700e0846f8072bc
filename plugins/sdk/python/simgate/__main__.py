"""The `simgate` command."""

import sys

from ._errors import RunError
from ._node import command, environment
from ._system import become


def main() -> None:
    try:
        words = command(*sys.argv[1:])
    except RunError as error:
        sys.exit(f"error: {error}\n  {error.hint}")
    become(words, environment())


if __name__ == "__main__":
    main()

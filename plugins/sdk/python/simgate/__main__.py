"""The `simgate` command."""

import os
import sys

from ._errors import RunError
from ._node import command, environment


def main() -> None:
    try:
        words = command(*sys.argv[1:])
    except RunError as error:
        sys.exit(f"error: {error}\n  {error.hint}")
    os.execve(words[0], words, environment())


if __name__ == "__main__":
    main()

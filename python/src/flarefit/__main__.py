"""The flarefit command, from the JavaScript that this package carries."""

import os
import subprocess
import sys

from ._errors import NodeError
from ._node import find_node, script


def main() -> None:
    try:
        command = [find_node(), script("cli/main.js"), *sys.argv[1:]]
    except NodeError as error:
        sys.exit(str(error))
    # Becoming Node leaves signals to the command, which saves its work on Ctrl-C. Windows has no true exec.
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()

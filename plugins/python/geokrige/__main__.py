"""The geokrige-gis command."""
import os
import signal
import subprocess
import sys

from . import _program


def main() -> None:
    words = [_program.PATH, *sys.argv[1:]]
    if sys.platform != "win32":
        os.execve(_program.PATH, words, _program.environment())
    # Windows has no exec. Its console sends Ctrl-C to the program too, which is left to stop by itself.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(words, env=_program.environment()))


if __name__ == "__main__":
    main()

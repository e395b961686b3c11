"""The shardlab command."""

import os
import signal
import subprocess
import sys

from ._process import PROGRAM


def main() -> None:
    command = [PROGRAM, *sys.argv[1:]]
    if sys.platform == "win32":
        # No process can become another there. The console gives Ctrl-C to both.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    else:
        # Python ignores these, and what the program starts would inherit that.
        for ignored in signal.SIGPIPE, signal.SIGXFSZ:
            signal.signal(ignored, signal.SIG_DFL)
        os.execv(PROGRAM, command)


if __name__ == "__main__":
    main()

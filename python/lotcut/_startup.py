"""Lets Ctrl-C end the command without a traceback while its modules are still being imported."""

import os
import signal
import sys


def _leave(*_: object) -> None:
    os.write(2, b"\nAborted!\n")
    os._exit(1)


def _is_the_command() -> bool:
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)] in ("lotcut", "-mlotcut")
    return os.path.basename(next(iter(sys.argv), "")) in ("lotcut", "lotcut.exe")


def end() -> None:
    """From here on, click deals with a KeyboardInterrupt."""
    if signal.getsignal(signal.SIGINT) is _leave:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)

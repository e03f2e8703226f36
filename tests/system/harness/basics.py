"""Where things are, and how to wait for them."""

import contextlib
import os
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
BUILD = SOURCE / os.environ.get("ISLED_BUILD", "build")

# Seconds. Only a failing test waits this long.
DEADLINE = 20


def now():
    """Seconds on CLOCK_MONOTONIC, which is the clock of every log and history here."""
    return time.monotonic()


def wait_until(condition, what=None, timeout=DEADLINE):
    """Returns the first true value of condition(). `what` is text, or gives it, for a failure."""
    __tracebackhide__ = True
    deadline = now() + timeout
    pause = 0.001
    while not (value := condition()):
        if now() > deadline:
            text = what() if callable(what) else what or "a condition"
            raise AssertionError(f"waited {timeout} s for {text}")
        time.sleep(pause)
        pause = min(pause * 2, 0.02)
    return value


def context_switches(pid):
    """The counts of the main thread and the workers, which have names of their own.

    ThreadSanitizer's thread, which never rests, keeps the program's name.
    """
    lines, program = [], Path(f"/proc/{pid}/comm").read_text()
    for thread in sorted(Path(f"/proc/{pid}/task").iterdir()):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            if thread.name == str(pid) or (thread / "comm").read_text() != program:
                lines += (thread / "status").read_text().splitlines()
    return [line for line in lines if "ctxt_switches" in line]


def built(path):
    """The full path of something in the build folder."""
    assert (BUILD / path).exists(), f"{BUILD / path} is missing: build it, or set ISLED_BUILD"
    return BUILD / path

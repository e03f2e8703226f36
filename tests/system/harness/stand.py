"""What the fixtures give a test, for the benchmarks and stress runs, which need no pytest."""

import os
import tempfile
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from .bus import Bus
from .daemon import Daemon
from .programs import Programs
from .rig import Rig
from .sound import PulseAudio

# Each of these would lead a program to something of the host's.
HOST_VARIABLES = [
    "DISPLAY", "WAYLAND_DISPLAY", "NOTIFY_SOCKET", "JOURNAL_STREAM", "WATCHDOG_USEC",
    "STATE_DIRECTORY", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME",
]


@contextmanager
def private_folder():
    """A folder into which the environment points. pytest's is too long for a socket's address."""
    with tempfile.TemporaryDirectory(prefix="isled-") as name, mock.patch.dict(os.environ):
        path = Path(name).resolve()
        path.chmod(0o755)
        for variable in HOST_VARIABLES:
            os.environ.pop(variable, None)
        os.environ.update(DBUS_SESSION_BUS_ADDRESS=f"unix:path={path}/session-bus",
                          DBUS_SYSTEM_BUS_ADDRESS=f"unix:path={path}/system-bus",
                          PULSE_SERVER=f"unix:{path}/pulse", XDG_RUNTIME_DIR=str(path),
                          HOME=str(path))
        yield path


@contextmanager
def stand():
    """Gives `folder`, `rig`, `bus`, `programs`, `isled` and `server`. The rig does not record."""
    with ExitStack() as stack:
        folder = stack.enter_context(private_folder())
        server = PulseAudio(folder)
        os.environ["PULSE_SERVER"] = server.address
        stack.callback(server.kill)
        rig = stack.enter_context(closing(Rig(folder / "rig")))
        rig.recording = False
        bus = stack.enter_context(closing(Bus(folder / "session-bus")))
        programs = Programs(folder, rig)
        stack.callback(programs.close, quiet=True)
        yield SimpleNamespace(folder=folder, rig=rig, bus=bus, programs=programs, server=server,
                              isled=Daemon(folder, programs, bus))
        assert rig.violations == [], rig.violations

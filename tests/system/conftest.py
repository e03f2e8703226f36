"""The fixtures of the system tests. tests/README.md describes them."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import Bus, Daemon, Programs, Rig  # noqa: E402
from harness.sound import PulseAudio  # noqa: E402

# Each of these would lead a program to something of the host's.
HOST_VARIABLES = [
    "DISPLAY", "WAYLAND_DISPLAY", "NOTIFY_SOCKET", "JOURNAL_STREAM", "WATCHDOG_USEC",
    "STATE_DIRECTORY", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME",
]


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    """The test's own folder. pytest's tmp_path is too long for a socket's address."""
    path = Path(os.path.realpath(tempfile.mkdtemp(prefix="isled-")))
    path.chmod(0o755)
    for name in HOST_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={path}/session-bus")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={path}/system-bus")
    monkeypatch.setenv("PULSE_SERVER", f"unix:{path}/pulse")
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(path))
    monkeypatch.setenv("HOME", str(path))
    yield path
    shutil.rmtree(path)


@pytest.fixture
def rig(folder):
    rig = Rig(folder / "rig")
    yield rig
    rig.close()
    assert rig.violations == []


@pytest.fixture
def bus(folder):
    bus = Bus(folder / "session-bus")
    yield bus
    bus.close()


@pytest.fixture
def programs(folder, rig, bus):
    """Asks for the bus so that the programs end before it does."""
    programs = Programs(folder, rig)
    yield programs
    programs.close()


@pytest.fixture
def isled(folder, programs, bus):
    return Daemon(folder, programs, bus)


@pytest.fixture
def server(request, folder, bus, monkeypatch):
    """A sound server, not yet started: PulseAudio, or the class that parametrizes it."""
    server = getattr(request, "param", PulseAudio)(folder)
    monkeypatch.setenv("PULSE_SERVER", server.address)
    yield server
    server.kill()

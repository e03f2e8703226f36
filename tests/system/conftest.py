"""The fixtures of the system tests. tests/README.md describes them."""

import pytest

pytest.register_assert_rewrite("harness")

from harness import Bus, Daemon, Programs, Rig  # noqa: E402
from harness.sound import PulseAudio  # noqa: E402
from harness.stand import private_folder  # noqa: E402


@pytest.fixture(autouse=True)
def folder():
    with private_folder() as path:
        yield path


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

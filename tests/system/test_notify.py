"""What the daemon tells its service manager."""

import signal
import socket

import pytest

from harness.basics import DEADLINE
from harness.bus import NAME
from wiring import fit, section


@pytest.fixture
def launch(folder, isled):
    """Gives a function that waits for a message, and returns those before it."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(folder / "notify"))
        manager.settimeout(DEADLINE)

        def launch(config, **environment):
            isled.process = isled.launch(config, env={"NOTIFY_SOCKET": str(folder / "notify"),
                                                      **environment})
            return lambda last: list(iter(lambda: manager.recv(4096).decode().split()[0], last))

        yield launch


def test_ready_follows_the_name_and_every_reload(rig, isled, launch):
    chip = fit(rig.add_adapter(1), "sn3199")
    until = launch(section("leds", chip))
    assert until("READY=1") == []
    assert isled.client.ask_bus("NameHasOwner", "s", NAME)

    for zone in ["[zone lit]\nleds = leds.4\ncolor = white\n", "[zone broken]\n"]:
        isled.write_config(section("leds", chip) + zone)
        isled.process.signal(signal.SIGHUP)
        assert until("READY=1") == ["RELOADING=1"]
        chip.wait_lit({4})
    isled.stop()
    assert until("STOPPING=1") == []


def test_the_watchdog_is_fed_while_a_bus_is_stuck(rig, isled, launch):
    adapter = rig.add_adapter(1)
    adapter.stick()
    until = launch(section("leds", fit(adapter, "sn3199")), WATCHDOG_USEC="100000")
    until("READY=1")
    for _ in range(5):
        assert until("WATCHDOG=1") == []
    adapter.unstick()

"""Clients that stop reading, and pictures that take longer than a frame."""

import re
from pathlib import Path

import pytest
from harness import Bus, wait_until
from harness.bus import MANAGER_PATH, OPEN_BUS, PROPERTIES

BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64
"""
MANAGER = "org.isled.Manager"
LAYERS = [f"layer-{number}" for number in range(220)]
LONG_KEYS = {"type": "frames"} | {f"frame-{n}": "black".ljust(15800) + "black" for n in "1234"}


@pytest.fixture
def bus(folder):
    """It stops reading from a sender when 1 MiB waits for others. A system bus allows 127."""
    limit = '<limit name="max_incoming_bytes">1048576</limit></busconfig>'
    bus = Bus(folder / "session-bus", OPEN_BUS.replace("</busconfig>", limit))
    yield bus
    bus.close()


@pytest.fixture
def chip(rig, isled):
    """The daemon's Layers take 13 MiB."""
    chip = rig.add_adapter(1).add_chip("sn3199", 0x64)
    isled.start(BOARD)
    for layer in LAYERS:
        isled.manager.Play(layer, "bar.9", "solid", LONG_KEYS)
    return chip


@pytest.fixture
def hog(chip, isled, bus):
    """A client that has asked for 1.3 GiB and reads none, so the bus no longer hears the daemon."""
    hog, arrivals = bus.connect(), isled.watch("NameOwnerChanged")
    for _ in range(100):
        hog.send(MANAGER_PATH, PROPERTIES, "Get", "ss", MANAGER, "Layers")
    hog.send("/org/freedesktop/DBus", "org.freedesktop.DBus", "RequestName", "su", "test.Sent", 0,
             destination="org.freedesktop.DBus")
    wait_until(lambda: "test.Sent" in [name for name, _, _ in arrivals.all()])
    return hog


def peak_mib(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) // 1024


def send_play(client, layer, target, keys):
    client.send(MANAGER_PATH, MANAGER, "Play", "sssa{ss}", layer, target, "solid", keys)


def send_stops(client, layers):
    for layer in layers:
        client.send(MANAGER_PATH, MANAGER, "Stop", "s", layer)


def test_a_subscriber_that_stops_reading_holds_up_nobody(chip, isled, bus):
    bus.connect().watch("PropertiesChanged")
    changes = isled.watch("PropertiesChanged", MANAGER_PATH)
    for number in range(1, 21):
        count = len(changes.all())
        isled.manager.Play("note", "bar.1", "solid", {"priority": str(number), "lease": "yes"})
        assert changes.wait(count + 1)[-1] == (MANAGER, {}, ["Layers"])
    chip.wait_lit({1})

    send_stops(isled.client, LAYERS)
    wait_until(lambda: len(changes.all()[-1][1].get("Layers", [])) == 1, "a short list, whole")


def test_a_caller_that_never_reads_stops_neither_lights_nor_leases(chip, isled, bus, hog):
    lessee, changes = bus.connect(), isled.watch("PropertiesChanged", MANAGER_PATH)
    send_play(lessee, "leased", "bar.1", {"lease": "yes"})
    chip.wait_lit({1})
    send_play(isled.client, "note", "bar.2", {})
    chip.wait_lit({1, 2})
    lessee.close()
    send_stops(isled.client, LAYERS + ["note"])
    send_play(isled.client, "last", "bar.3", {})
    wait_until(lambda: 3 in chip.lit)
    assert peak_mib(isled.process) < 600  # AddressSanitizer holds on to 256 MiB

    hog.close()
    chip.wait_lit({3})
    assert [name for name, _ in isled.manager.Layers] == ["last"]
    wait_until(lambda: [len(each[1].get("Layers", [])) for each in changes.all()][-1:] == [1])


def test_replies_pile_up_only_so_far(chip, isled, hog):
    def is_ignored():
        send_stops(isled.client, LAYERS * 10)
        return "ignored Stop" in isled.log

    wait_until(is_ignored)
    hog.close()
    wait_until(lambda: send_play(isled.client, "note", "bar.1", {}) or chip.lit)
    assert isled.manager.GetPixels("bar.1") == b"\xff" * 3


def test_the_daemon_exits_though_the_bus_takes_nothing(chip, isled, hog):
    send_play(isled.client, "note", "bar.1", {})
    chip.wait_lit({1})
    isled.stop()
    assert chip.lit == set()


def test_calls_behind_long_replies_are_answered_in_order(chip, isled, bus):
    send_stops(isled.client, LAYERS[4:])
    assert len(isled.manager.Layers) == 4
    client, serials = bus.connect(), []
    # 25 MiB is more than a socket holds. A long reply comes last, because dbus-daemon leaves short
    # messages behind the one that fills its quota unread until the sender writes again.
    for shade in range(100):
        serials += [client.send(MANAGER_PATH, MANAGER, "Draw", "ssaya{ss}", "note", "bar.1",
                                bytes([shade] * 3), {}),
                    client.send(MANAGER_PATH, MANAGER, "GetPixels", "s", "bar.1"),
                    client.send(MANAGER_PATH, PROPERTIES, "Get", "ss", MANAGER, "Layers")]
    replies = [client.next_reply() for _ in serials]
    assert [serial for serial, _ in replies] == serials
    assert [results[0][0] for _, results in replies[1::3]] == list(range(100))


def test_slow_frames_leave_time_for_calls(isled):
    """A loop that draws without a pause answers one call a frame."""
    isled.start("[daemon]\nfps = 240\n" + "".join(
        f"[chip c{n}]\nmodel = is31fl3746a\nbus = sim\naddress = {0x60 + n}\n" for n in range(16)))
    isled.manager.Play("cover", "all", "solid", {"priority": "100"})
    for layer in LAYERS:
        isled.manager.Play(layer, "all", "rainbow", {"opacity": "50%", "period": "1s"})
    isled.manager.Stop("cover")
    first = isled.controller("c0")

    def frames():
        statistics = first.GetStatistics()
        return statistics["frames"] + statistics["dropped"]

    start = frames()
    wait_until(lambda: frames() > start + 2, "frames")
    wait_until(lambda: len({frames() for _ in range(8)}) == 1, "eight calls between two frames")

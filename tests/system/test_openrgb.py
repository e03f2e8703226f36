"""isled-openrgb, driven by the npm package openrgb-sdk, and by a bare socket for bad manners."""

import select
import socket
import struct
from contextlib import ExitStack
from signal import SIGCONT, SIGSTOP

import pytest

from harness import wait_until
from harness.basics import built
from openrgb_bridge import (BLACK, BLUE, BOARD, COUNT, DEVICE, GREEN, LIST_CHANGED, NAME, PROGRAM,
                            RED, SET_LED, SET_LEDS, Bridge, colors, packet, pixels)


@pytest.fixture
def chips(rig):
    adapter = rig.add_adapter(1)
    return adapter.add_chip("sn3199", 0x64), adapter.add_chip("is31fl3216", 0x74)


@pytest.fixture
def bar(chips):
    return chips[0]


@pytest.fixture
def sockets():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def bridge(chips, isled, programs, sockets):
    isled.start(BOARD)
    bridge = Bridge(programs, sockets)
    yield bridge
    if not bridge.process.checked:
        assert bridge.process.stop() == 0


def test_each_chip_is_a_device_with_the_effects_as_modes(bridge, isled):
    isled.manager.SetEffect("bar", "solid", {"color": "teal", "brightness": "100%"})
    isled.manager.SetEffect("dots", "comet", {"speed": "2", "direction": "backward"})
    sdk = bridge.sdk()
    assert sdk.getProtocolVersion() == 4
    assert sdk.getProfileList() == []
    bar, dots = sdk.getAllControllerData()
    assert (bar["name"], bar["description"]) == ("bar", "sn3199")
    assert dots["location"] == "I2C: /dev/i2c-1, address 0x74"
    assert [led["name"] for led in bar["leds"]] == ["bar.1", "bar.2", "bar.3"]
    assert [zone["ledsCount"] for zone in dots["zones"]] == [16]
    assert bar["colors"] == colors((0, 128, 128)) * 3

    modes = {mode["name"]: mode for mode in bar["modes"]}
    assert set(modes) == {"Direct", "Off", "Static", *dict(isled.manager.Effects)}
    assert modes["Direct"]["flagList"] == ["perLedColor"]
    assert modes["heartbeat"]["colors"] == colors(RED)
    assert modes["rainbow"]["colors"] == modes["twinkle"]["colors"] == []
    assert sdk.mode(0) == modes["Static"] and modes["solid"]["colors"] == colors((0, 128, 128))
    assert [sdk.mode(1)[field] for field in ["name", "speed", "direction"]] == ["comet", 200, 0]


def test_pixels_light_their_channels(bridge, chips, isled):
    bar, dots = chips
    isled.manager.SetColor("bar", "blue")
    sdk = bridge.sdk()
    sdk.updateSingleLed(0, 1, *colors(RED))
    bar.wait_lit({3, 4, 9})
    assert sdk.getControllerData(0)["colors"] == colors(BLUE, RED, BLUE)
    sdk.updateLeds(0, colors(RED, GREEN, BLUE))
    bar.wait_lit({1, 5, 9})
    wait_until(lambda: bar.light[0] == 20000 * 255 / 256)
    sdk.updateZoneLeds(1, 0, colors(BLACK) * 15 + colors(GREEN))
    dots.wait_lit({16})
    assert sdk.mode()["name"] == "Direct"


@pytest.mark.parametrize("version", [0, 1, 2, 3, 4])
def test_a_mode_sets_the_base_and_ends_the_pixels(bridge, bar, isled, version):
    sdk = bridge.sdk(version)
    sdk.updateLeds(0, colors(RED) * 3)
    bar.wait_lit({1, 4, 7})
    sdk.updateMode(0, {"name": "solid", "colors": colors(GREEN)})
    assert sdk.mode()["name"] == "solid"
    bar.wait_lit({2, 5, 8})
    assert isled.manager.Layers == []
    sdk.setCustomMode(0)
    assert sdk.mode()["name"] == "Direct"
    sdk.close()
    isled.restart()
    bar.wait_lit({2, 5, 8})


def test_every_mode_can_be_chosen_with_every_setting(bridge, isled):
    sdk = bridge.sdk()
    for mode in sdk.getControllerData(0)["modes"][1:]:
        if mode["name"] in ("Off", "Static"):
            continue
        sdk.saveMode(0, mode["id"])
        assert sdk.mode() == mode
        assert dict(isled.manager.Bases)["bar"]["keys"] == {}
        sdk.updateMode(0, {"id": mode["id"], "speed": 250, "brightness": 30,
                           "colors": colors((1, 2, 3))})
        assert sdk.mode() == mode | {"speed": mode["speed"] and 250, "brightness": 30,
                                     "colors": mode["colors"] and colors((1, 2, 3))}


def test_a_single_update_stays_under_alerts(bridge, bar, isled):
    sdk = bridge.sdk()
    sdk.updateLeds(0, colors(RED) * 3)
    sdk.close()
    bridge.settle()
    bar.wait_lit({1, 4, 7})

    isled.manager.Play("alert", "bar", "solid", {"color": "blue"})
    sdk = bridge.sdk()
    sdk.updateLeds(0, colors(GREEN) * 3)
    assert sdk.getControllerData(0)["colors"] == colors(GREEN) * 3
    assert bridge.process.stop() == 0
    bar.wait_lit({3, 6, 9})
    isled.manager.Stop("alert")
    bar.wait_lit({2, 5, 8})


def test_a_stream_ends_when_the_bridge_is_killed(bridge, bar, isled):
    isled.manager.SetColor("bar", "blue")
    with bridge.raw().streaming(GREEN, GREEN, GREEN):
        bar.wait_lit({2, 5, 8})
        bridge.process.kill()
    bar.wait_lit({3, 6, 9})


def test_a_picture_is_saved_when_the_bridge_stops(bridge, bar, isled):
    client = bridge.raw()
    client.sendall(pixels(RED, GREEN, BLUE))
    client.count()
    assert bridge.process.stop() == 0
    isled.restart()
    bar.wait_lit({1, 5, 9})


def test_pixels_that_were_stopped_do_not_come_back(bridge, bar, isled):
    client = bridge.raw()
    client.sendall(pixels(RED, RED, RED))
    client.ask(DEVICE)
    isled.manager.Stop("openrgb-bar")
    client.ask(DEVICE)
    isled.manager.Reset()  # in case the pixels had come to rest by then
    client.sendall(packet(SET_LED, struct.pack("<I3Bx", 2, *GREEN)))
    bar.wait_lit({8})


def test_it_follows_the_daemon(chips, bar, isled, programs, sockets):
    client = Bridge(programs, sockets).raw()
    assert client.count() == 0
    isled.start(BOARD)
    assert client.reply() == (LIST_CHANGED, b"")
    assert client.count() == 2
    client.sendall(pixels(RED, GREEN, BLUE))
    client.ask(DEVICE)

    isled.stop()
    assert client.reply() == (LIST_CHANGED, b"")
    assert client.count() == 0
    bar.wait_lit(set())
    isled.start()
    assert client.reply() == (LIST_CHANGED, b"")
    bar.wait_lit({1, 5, 9})

    isled.write_config(BOARD + "    layout = none\n    [effect novelty]\n    based-on = solid\n")
    isled.manager.Reload()
    assert client.reply() == (LIST_CHANGED, b"")
    assert client.count() == 1
    assert b"novelty\0" in client.ask(DEVICE)
    assert bar.lit == {1, 5, 9}


def test_a_client_carries_on_while_the_daemon_is_away(bridge, chips, isled):
    sdk = bridge.sdk()
    before = sdk.getControllerData(0)
    isled.stop()
    bridge.process.wait_log("Waiting for isledd")
    assert sdk.getControllerData(0) == before
    sdk.updateMode(0, {"name": "solid", "colors": colors(GREEN)})
    sdk.updateSingleLed(1, 15, *colors(RED))
    assert sdk.getControllerCount() == 0
    isled.start()
    chips[0].wait_lit({2, 5, 8})
    chips[1].wait_lit({16})


def test_a_read_is_answered_when_the_daemon_dies_meanwhile(bridge, isled):
    client, other = bridge.raw(), bridge.raw()
    client.count()
    isled.process.signal(SIGSTOP)
    client.sendall(packet(DEVICE) + packet(DEVICE, device=1))
    other.count()
    isled.kill()
    assert sorted(client.reply()[0] for _ in range(3)) == [DEVICE, DEVICE, LIST_CHANGED]


def test_names_need_not_be_ascii(bar, isled, programs, sockets):
    isled.start(BOARD.replace("bar", "tür") + """
    [effect 緑]
    type = solid
    color = lime
    """)
    sdk = Bridge(programs, sockets).sdk()
    device = sdk.getControllerData(0)
    assert (device["name"], device["leds"][2]["name"]) == ("tür", "tür.3")
    sdk.updateMode(0, "緑")
    sdk.updateSingleLed(0, 0, *colors(RED))
    bar.wait_lit({1, 5, 8})


def test_chips_with_long_names_get_layers_of_their_own(chips, isled, programs, sockets):
    stem = "é" * 31
    isled.start(BOARD.replace("bar", stem + "1").replace("dots", stem + "2"))
    ended = isled.watch("LayerEnded")
    Bridge(programs, sockets).raw().sendall(pixels(RED) + pixels(RED, device=1))
    chips[1].wait_lit({1})
    chips[0].wait_lit({1})
    assert len({name for name, _ in ended.wait(2)}) == 2


def test_packets_may_be_split_or_merged(bridge, bar):
    client, other = bridge.raw(), bridge.raw()
    for byte in pixels(RED, RED, RED):
        client.sendall(bytes([byte]))
        assert other.count() == 2
    bar.wait_lit({1, 4, 7})
    client.sendall((packet(DEVICE) + packet(NAME, b"x" * 4080) + packet(COUNT)) * 20
                   + pixels(BLUE, BLUE, BLUE))
    assert [client.reply()[0] for _ in range(40)] == [DEVICE, COUNT] * 20
    bar.wait_lit({3, 6, 9})


def test_bad_packets_change_nothing(bridge, bar, isled):
    patient = bridge.raw()
    for ignored in [pixels(RED, device=2), pixels(*[RED] * 4), packet(DEVICE, device=0xffffffff),
                    packet(SET_LED, struct.pack("<I3Bx", 0xffffffff, *RED)), packet(12345, b"?"),
                    packet(1051, struct.pack("<IIH3Bx", 14, 1, 1, *RED)),
                    packet(1101, struct.pack("<IIH36xH", 48, 999, 0, 0))]:
        patient.sendall(ignored)
    for fatal, cause in [(b"GET / HTTP/1.1\r\n" + pixels(RED), "does not speak"),
                         (pixels(RED)[:12] + b"\xff" * 4, "longer than the limit"),
                         (packet(SET_LEDS, struct.pack("<IH3Bx", 10, 3, *RED)), "do not match")]:
        client = bridge.raw()
        client.sendall(fatal)
        assert client.was_dropped(), cause
    bridge.process.wait_log("does not exist")
    patient.ask(DEVICE)
    assert isled.manager.Layers == [] and bar.lit == set()


def test_clients_that_stall_hold_up_nobody_and_are_dropped(bridge, bar):
    idle, halfway, deaf = bridge.raw(), bridge.raw(), bridge.raw()
    halfway.sendall(pixels(RED)[:-1])
    deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    deaf.sendall(packet(DEVICE) * 1000)
    bridge.sdk().updateLeds(0, colors(GREEN) * 3)
    bar.wait_lit({2, 5, 8})
    bridge.process.wait_log("stalled in the middle of a packet")
    bridge.process.wait_log("does not read its replies")
    assert halfway.was_dropped()
    assert idle.count() == 2


def test_a_crowd_of_silent_sockets_locks_nobody_out(bridge):
    regular = bridge.raw()
    regular.count()
    crowd = [bridge.raw() for _ in range(100)]
    assert bridge.raw().count() == regular.count() == 2
    wait_until(lambda: sum(bool(select.select([one], [], [], 0)[0]) for one in crowd) == 70)


def test_a_flood_for_a_frozen_daemon_shrinks_to_its_newest_frame(bridge, bar, isled):
    client = bridge.raw()
    client.ask(DEVICE)
    before = isled.controller("bar").GetStatistics()["frames"]
    isled.process.signal(SIGSTOP)
    client.sendall(b"".join(pixels((1 + i % 255, 0, 0)) for i in range(20000)) + pixels(BLUE))
    assert client.count() == 2
    isled.process.signal(SIGCONT)
    bar.wait_lit({3})
    statistics = isled.controller("bar").GetStatistics()
    assert statistics["frames"] + statistics["dropped"] - before < 10


def test_the_command_line(bridge, programs):
    program = built(PROGRAM)
    assert "default 127.0.0.1:6742" in programs.run(program, "--help").stdout
    assert "a port from 0" in programs.run(program, "--listen", "localhost", status=2).stderr
    assert "Unexpected argument" in programs.run(program, "now", status=2).stderr
    taken = programs.run(program, "--session", "--listen", f"127.0.0.1:{bridge.port}", status=1)
    assert "Address already in use" in taken.stderr


def test_a_351_channel_chip_is_whole(rig, isled, programs, sockets):
    chip = rig.add_adapter(1).add_chip("is31fl3741", 0x30)
    rig.recording = False
    isled.start("[chip big]\nmodel = is31fl3741\nbus = 1\naddress = 0x30\n")
    bridge = Bridge(programs, sockets)
    sdk = bridge.sdk()
    assert [led["name"] for led in sdk.getControllerData(0)["leds"]] == [
        f"big.{n}" for n in range(1, 352)]
    sdk.updateLeds(0, colors(RED, *[BLACK] * 349, RED))
    chip.wait_lit({1, 351})
    wait_until(lambda: isled.manager.Bases and not isled.manager.Layers)
    assert bridge.process.stop() == 0
    isled.stop()
    chip.wait_lit(set())
    isled.start()
    chip.wait_lit({1, 351})


def test_parts_of_a_large_chip_with_a_long_name_are_saved(rig, isled, programs, sockets):
    chip = rig.add_adapter(1).add_chip("is31fl3741", 0x30)
    rig.recording = False
    isled.start(f"[chip {'x' * 64}]\nmodel = is31fl3741\nbus = 1\naddress = 0x30\n")
    client = Bridge(programs, sockets).raw()
    client.sendall(pixels(RED, *[BLACK] * 298, RED)
                   + packet(SET_LED, struct.pack("<I3Bx", 349, *RED)))
    wait_until(lambda: sum(len(base["leds"]) for _, base in isled.manager.Bases) == 301)
    isled.restart()
    chip.wait_lit({1, 300, 350})

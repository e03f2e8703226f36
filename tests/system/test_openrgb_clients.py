"""The packets that OpenRGB, Home Assistant and LedFx send, in their order, and the light after."""

import struct
from contextlib import ExitStack

import pytest

from harness import wait_until
from openrgb_bridge import (BLUE, DEVICE, GREEN, NAME, RED, VERSION, Bridge, colors, packet, pixels)

SET_MODE, SAVE_PROFILE, LOAD_PROFILE, PLUGINS = 1101, 151, 152, 200
BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64
    layout = rgb

    [chip panel]
    model = is31fl3741
    bus = sim
    address = 0x30
    layout = rgb
    map = 1-72
    columns = 6

    [led status]
    chip = panel
    channels = 100

    [zone left]
    leds = bar.1-2
    effect = breathe
    color = red
    stagger = 100ms

    [zone right]
    leds = bar.3
    effect = blink

    [zone top]
    leds = panel.1-6

    [zone edge]
    leds = panel.1 panel.7

    [scene night]
    base-1 = bar solid color=blue
"""
REDS, GREENS, BLUES = {1, 4, 7}, {2, 5, 8}, {3, 6, 9}


@pytest.fixture
def bar(rig):
    return rig.add_adapter(1).add_chip("sn3199", 0x64)


@pytest.fixture
def start(bar, isled, programs):
    with ExitStack() as sockets:
        def start(board):
            isled.start(board)
            return Bridge(programs, sockets)
        yield start


@pytest.fixture
def bridge(start):
    return start(BOARD)


def bases(isled):
    return {name: (base["effect"], base["keys"]) for name, base in isled.manager.Bases}


def wait_saved(isled, color):
    wait_until(lambda: bases(isled).get("bar", ("", {}))[1].get("color") == color
               and not isled.manager.Layers)


def assert_survives_a_reboot(bridge, isled, bar, lit):
    bridge.process.kill()
    isled.stop()
    bar.power_cycle()
    isled.start()
    wait_until(lambda: isled.controller("bar").State == "online")
    bar.wait_lit(lit)


class OpenRgb:
    """The program of that name. It reads a device once, and from then on sends its own copy."""

    def __init__(self, bridge):
        self.device = bridge.sdk().getControllerData(0)
        self.socket = bridge.raw()
        self.socket.sendall(packet(VERSION, struct.pack("<I", 6)) + packet(NAME, b"OpenRGB 1.0\0"))
        assert self.socket.reply() == (VERSION, struct.pack("<I", 4))
        self.socket.ask(DEVICE)

    def find(self, name):
        return next(mode for mode in self.device["modes"] if mode["name"].lower() == name)

    def mode_packet(self, mode):
        name = mode["name"].encode() + b"\0"
        numbers = [mode.get(field) or 0 for field in [
            "value", "flags", "speedMin", "speedMax", "brightnessMin", "brightnessMax", "colorMin",
            "colorMax", "speed", "brightness", "direction", "colorMode"]]
        body = struct.pack(f"<IH{len(name)}s12IH", mode["id"], len(name), name, *numbers,
                           len(mode["colors"]))
        body += b"".join(bytes([*color.values(), 0]) for color in mode["colors"])
        return packet(SET_MODE, struct.pack("<I", 4 + len(body)) + body)

    def send(self, data):
        self.socket.sendall(data)
        self.socket.ask(DEVICE)

    def edit(self, name, **settings):
        self.find(name).update(settings)
        self.send(self.mode_packet(self.find(name)))

    def command(self, name, *color):
        """openrgb --mode NAME [--color COLOR], which takes speed and brightness for 100%."""
        mode = self.find(name)
        mode |= {"speed": mode["speedMax"], "brightness": mode["brightnessMax"]}
        self.send(self.mode_packet(mode) + (pixels(*color * 3) if color else b""))
        self.socket.close()

    def load_profile(self):
        """A profile is a copy of the device: its mode, and then always its pixels."""
        self.send(self.mode_packet(self.device["modes"][self.device["activeMode"]])
                  + pixels(*(color.values() for color in self.device["colors"])))


class HomeAssistant:
    """Its light entity. It stays connected, and reads the device again after each packet."""

    def __init__(self, bridge):
        self.sdk = bridge.sdk(4)
        self.last_mode = None
        self.poll()

    def poll(self):
        """Returns whether the light is on."""
        device = self.sdk.getControllerData(0)
        self.mode = device["modes"][device["activeMode"]]
        if self.mode["name"] == "Off":
            return False
        self.last_mode = self.mode["name"]
        return not self.takes_colors() or any(any(color.values()) for color in device["colors"])

    def takes_colors(self):
        return "perLedColor" in self.mode["flagList"]

    def choose(self, name):
        self.sdk.updateMode(0, name)
        self.poll()

    def turn_on(self, color=None):
        if not self.poll():
            self.choose(self.last_mode or "Direct")
        if color:
            assert self.takes_colors(), "Home Assistant would refuse the colour"
            self.sdk.updateLeds(0, colors(color) * 3)
        assert self.poll()


def test_the_modes_of_the_first_release_keep_their_numbers(start):
    bridge = start(BOARD + "[effect zebra]\ntype = solid\n[effect fire]\ntype = solid\n")
    names = [mode["name"] for mode in bridge.sdk().getControllerData(0)["modes"]]
    assert names[:21] == """Direct beat blink breathe candle chase comet cycle heartbeat progress
        pulse rainbow solid spectrum twinkle vu wave zebra fire Off Static""".split()


def test_loading_a_profile_leaves_the_effects_running(bridge, isled):
    before = bases(isled)
    gui = OpenRgb(bridge)
    gui.load_profile()
    assert (bases(isled), isled.manager.Layers) == (before, [])

    isled.manager.SetColor("bar", "lime")
    gui.load_profile()
    gui.socket.close()
    bridge.settle()
    assert (bases(isled)["bar"], isled.manager.Layers) == (("breathe", {"color": "#ff0000"}), [])


def test_a_colour_from_the_picker_stays(bridge, bar, isled):
    gui = OpenRgb(bridge)
    gui.edit("direct")
    gui.send(b"".join(pixels(*[(255 - step, step, 0)] * 3) for step in range(256)))
    wait_saved(isled, "#00ff00")
    gui.socket.close()
    assert_survives_a_reboot(bridge, isled, bar, GREENS)
    isled.manager.Reset()
    assert list(bases(isled)) == ["left", "right"]


def test_the_command_line_leaves_the_speed_alone_and_a_slider_reaches_the_top(bridge, isled):
    for _ in range(2):
        OpenRgb(bridge).command("rainbow")
        assert bases(isled) == {"bar": ("rainbow", {})}
    gui = OpenRgb(bridge)
    gui.edit("rainbow", speed=390)
    gui.edit("rainbow", speed=400)
    assert bases(isled) == {"bar": ("rainbow", {"speed": "400%"})}


def test_the_command_line_gives_the_effect_of_one_zone_to_the_whole_chip(bridge, isled):
    OpenRgb(bridge).command("breathe")
    assert bases(isled) == {"bar": ("breathe", {"color": "red", "stagger": "100ms"})}


def test_the_command_line_switches_off_and_sets_a_lasting_colour(bridge, bar, isled):
    OpenRgb(bridge).command("off")
    assert not isled.controller("bar").Power and isled.controller("panel").Power
    bar.wait_lit(set())
    OpenRgb(bridge).command("static", BLUE)
    assert bridge.sdk().mode()["name"] == "Static"
    assert_survives_a_reboot(bridge, isled, bar, BLUES)


def test_static_alone_stops_the_effects_in_their_colours(bridge, bar, isled):
    OpenRgb(bridge).command("static")
    assert_survives_a_reboot(bridge, isled, bar, {1, 4, 7, 8, 9})


def test_static_stops_an_effect_of_several_colours_at_its_picture(bridge, bar, isled):
    isled.manager.SetEffect("bar", "plasma", {"colors": "lime green"})
    OpenRgb(bridge).command("static")
    assert_survives_a_reboot(bridge, isled, bar, GREENS)


@pytest.mark.parametrize("target", ["bar", "all", "left"])
def test_an_edit_keeps_the_other_keys(bridge, isled, target):
    keys = {"direction": "up", "period": "5s", "colors": "red blue"}
    isled.manager.SetEffect(target, "comet", keys)
    OpenRgb(bridge).edit("comet", speed=200)
    assert bases(isled)["bar"] == ("comet", keys | {"speed": "200%"})
    if target == "all":
        assert bases(isled)["all"] == ("comet", keys)


def test_grids_and_zones_appear(bridge, bar, isled):
    isled.manager.SetColor("all", "off")
    sdk = bridge.sdk()
    line, panel = sdk.getAllControllerData()
    assert [(zone["name"], zone["ledsCount"]) for zone in line["zones"] + panel["zones"]] == [
        ("left", 2), ("right", 1), ("panel", 24), ("panel (2)", 1)]
    grid = panel["zones"][0]
    assert grid["type"] == 2
    assert grid["matrix"]["keys"] == [list(range(row, row + 6)) for row in (0, 6, 12, 18)]
    assert [(part["name"], part["start"], part["length"]) for part in grid["segments"]] == [
        ("top", 0, 6), ("edge (1)", 0, 1), ("edge (2)", 6, 1)]
    sdk.updateZoneLeds(0, 1, colors(GREEN))
    bar.wait_lit({8})
    sdk.updateZoneLeds(0, 0, colors(RED) * 3)
    bar.wait_lit(REDS)


def test_openrgb_itself_gets_a_matrix_without_segments(bridge):
    client = OpenRgb(bridge).socket
    client.sendall(packet(DEVICE, struct.pack("<I", 4), device=1))
    matrix = struct.pack("<H26I", 104, 4, 6, *range(24))
    assert matrix + struct.pack("<H", 0) in client.reply()[1]


def test_a_zone_that_is_a_whole_grid_names_it(start):
    bridge = start(BOARD + "[zone screen]\nleds = panel.1-24\n")
    assert [zone["name"] for zone in bridge.sdk().getControllerData(1)["zones"]] == [
        "screen", "panel"]


@pytest.mark.parametrize("shape", ["ring = yes", ""])
def test_rings_and_rows_are_no_grids(start, shape):
    bridge = start("[chip c]\nmodel = is31fl3216\nbus = sim\naddress = 0x74\nlayout = mono\n"
                   + shape)
    assert [(zone["name"], zone["type"])
            for zone in bridge.sdk().getControllerData(0)["zones"]] == [("c", 1)]


def test_ledfx_streams_without_choosing_a_mode_and_leaves_no_trace(bridge, bar, isled):
    isled.manager.SetColor("bar", "blue")
    ledfx = bridge.raw()
    ledfx.sendall(packet(VERSION, struct.pack("<I", 3)) + packet(NAME, b"LedFx\0"))
    ledfx.reply()
    assert b"Direct\0" in ledfx.ask(DEVICE)
    with ledfx.streaming(RED, RED, RED):
        bar.wait_lit(REDS)
        isled.manager.Power = False
        bridge.settle()
        bar.wait_lit(set())
        assert not isled.manager.Power
        isled.manager.Power = True
        bar.wait_lit(REDS)
    bar.wait_lit(BLUES)
    assert bases(isled) == {"bar": ("solid", {"color": "blue"})}


def test_too_many_pixels_are_logged_with_both_counts(bridge):
    bridge.raw().sendall(pixels(*[RED] * 26, device=1))
    bridge.process.wait_log("it has 26 pixels, and panel has 25 LEDs")


@pytest.mark.parametrize("owner", ["manager", "bar"])
@pytest.mark.parametrize("switch", [("Power", False), ("Brightness", 0)])
def test_home_assistant_sees_the_dark_and_ends_it_with_a_colour(bridge, bar, isled, owner, switch):
    isled.manager.SetColor("bar", "blue")
    light = HomeAssistant(bridge)
    setattr(isled.manager if owner == "manager" else isled.controller("bar"), *switch)
    assert not light.poll()
    light.turn_on(RED)
    bar.wait_lit(REDS)


@pytest.mark.parametrize("switch", [("Power", False), ("Brightness", 0)])
def test_switching_one_chip_on_leaves_the_others_dark(start, rig, bar, isled, switch):
    adapter = rig.add_adapter(2)
    others = [adapter.add_chip("sn3199", address) for address in (0x64, 0x65)]
    bridge = start(BOARD + "".join(f"""
    [chip other{number}]
    model = sn3199
    bus = 2
    address = {0x64 + number}
    layout = rgb
    """ for number in range(2)) + "[daemon]\nfade = 300ms\n")
    isled.manager.SetColor("all", "blue")
    others[0].wait_lit(BLUES)
    setattr(isled.manager, *switch)
    for chip in bar, *others:
        chip.wait_lit(set())
    rig.forget()
    HomeAssistant(bridge).turn_on(RED)
    bar.wait_lit(REDS)
    sdk = bridge.sdk()
    assert [sdk.mode(device)["name"] for device in (1, 2, 3)] == ["Off"] * 3
    assert not any(any(moment.average) for chip in others for moment in chip.history)
    sdk.updateMode(3, "Static")
    others[1].wait_lit(BLUES)
    assert (bar.lit, others[0].lit) == (REDS, set())


@pytest.mark.parametrize("where", ["a base", "a base under Direct", "a layer"])
def test_home_assistant_sees_a_blink_as_on_while_it_is_dark(bridge, isled, where):
    isled.manager.SetColor("bar", "off")
    light = HomeAssistant(bridge)
    assert not light.poll()
    if where == "a layer":
        isled.manager.Play("alert", "bar.2", "blink", {"delay": "1h"})
    else:
        isled.manager.SetEffect("bar.2", "blink", {"delay": "1h"})
    if where == "a base under Direct":
        light.choose("Direct")
    assert not any(isled.manager.GetPixels("bar"))
    assert light.poll()


def test_home_assistant_follows_an_effect_that_someone_else_sets(bridge, isled):
    light = HomeAssistant(bridge)
    light.choose("Direct")
    assert light.mode["name"] == "Direct"
    isled.manager.SetEffect("bar", "comet")
    assert light.poll() and light.mode["name"] == "comet"


def test_home_assistant_switches_off_for_good_and_on_to_what_was_there(bridge, bar, isled):
    before = bases(isled)
    light = HomeAssistant(bridge)
    light.choose("Off")
    light.turn_on()
    assert bases(isled) == before
    light.choose("Off")
    assert_survives_a_reboot(bridge, isled, bar, set())
    assert not isled.controller("bar").Power


def test_home_assistant_sets_a_colour_after_a_colour_and_off(bridge, bar):
    light = HomeAssistant(bridge)
    light.choose("Direct")
    light.turn_on(RED)
    bar.wait_lit(REDS)
    light.choose("Off")
    bar.wait_lit(set())
    light.turn_on(GREEN)
    bar.wait_lit(GREENS)


def test_home_assistants_slider_is_saved(bridge, bar, isled):
    light = HomeAssistant(bridge)
    light.choose("Direct")
    for level in (255, 200, 150, 100):
        light.turn_on((0, level, 0))
    wait_saved(isled, "#006400")
    assert_survives_a_reboot(bridge, isled, bar, GREENS)


def test_an_alert_does_not_leak_into_a_picture_that_is_written_back(bridge, isled):
    isled.manager.SetColor("bar", "red")
    isled.manager.Play("alert", "bar", "solid", {"color": "blue"})
    assert bridge.sdk().getControllerData(0)["colors"] == colors(RED) * 3


def test_scenes_are_profiles(bridge, bar, isled):
    sdk = bridge.sdk(2)
    assert sdk.getProfileList() == ["night"]
    sdk.updateLeds(0, colors(RED, GREEN, BLUE))
    sdk.saveProfile("Movie night")
    assert sdk.getProfileList() == ["night", "Movie night"]

    sdk.updateLeds(0, colors(GREEN) * 3)
    sdk.loadProfile("night")
    assert sdk.getControllerData(0)["colors"] == colors(BLUE) * 3
    assert isled.manager.Layers == []
    bar.wait_lit(BLUES)
    sdk.loadProfile("Movie night")
    bar.wait_lit({1, 5, 9})

    sdk.deleteProfile("Movie night")
    sdk.deleteProfile("night")
    assert sdk.getProfileList() == ["night"]
    bridge.process.wait_log("about a profile failed")


def test_the_name_of_a_profile_is_any_printable_text(bridge, isled):
    before = bases(isled)
    client = bridge.raw()
    for name in [b"", b"\0", b"\xff\0", b"a\nb\0", b"x" * 4000, "Café\0".encode()]:
        client.sendall(packet(SAVE_PROFILE, name) + packet(LOAD_PROFILE, name))
    assert client.ask(PLUGINS) == struct.pack("<IH", 6, 0)
    assert (list(dict(isled.manager.Scenes)), bases(isled)) == (["night", "Café"], before)


def test_profiles_are_listed_while_the_daemon_is_away(bridge, isled):
    sdk = bridge.sdk()
    assert sdk.getProfileList() == ["night"]
    isled.stop()
    bridge.process.wait_log("Waiting for isledd")
    sdk.saveProfile("lost")
    assert sdk.getProfileList() == ["night"]

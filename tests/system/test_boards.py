"""Ready-made boards and the kinds of LED, from a D-Bus call to the current in each output."""

import json

import pytest

from harness import SOURCE, DBusError, wait_until
from wiring import fit, section, settle

# The dots of three Pimoroni boards, as their maker's libraries list them.
PIMORONI_RGB = list(zip(
    [118, 117, 116, 115, 114, 113, 112, 134, 133, 132, 131, 130, 129, 128,
     127, 121, 122, 123, 124, 125, 126, 15, 8, 9, 10, 11, 12, 13],
    [69, 68, 84, 83, 82, 81, 80, 21, 20, 19, 18, 17, 33, 32,
     47, 41, 25, 26, 27, 28, 29, 95, 89, 90, 91, 92, 76, 77],
    [85, 101, 100, 99, 98, 97, 96, 37, 36, 35, 34, 50, 49, 48,
     63, 57, 58, 42, 43, 44, 45, 111, 105, 106, 107, 108, 109, 93]))
PIGLOW = [[7, 8, 9, 6, 5, 10], [18, 17, 16, 14, 12, 11], [1, 2, 3, 4, 15, 13]]


def dot(index):
    return [index + 1]


def pimoroni(k):
    return [index + 1 for index in PIMORONI_RGB[k]]


def adafruit_13x9(x, y):
    rising = "bgr" if x % 2 == 0 and x != 12 else "grb"
    line = [9, 6, 5, 4, 3, 2, 1, 8, 7][y]
    return [(line - 1) * 39 + 3 * x + 1 + rising.index(color) for color in "rgb"]


# The model, the address, the width and height, and the channels of the LED at x and y.
BOARDS = {
    "adafruit-16x9": ("is31fl3731", 0x74, 16, 9, lambda x, y: dot(x + 16 * y)),
    "scroll-phat-hd": ("is31fl3731", 0x74, 17, 7, lambda x, y: dot(
        16 * (8 - x) + 6 - y if x <= 8 else 16 * (x - 9) + 8 + y)),
    "pimoroni-11x7": ("is31fl3731", 0x75, 11, 7, lambda x, y: dot(
        16 * x + 6 - y if x <= 5 else 16 * (x - 6) + 14 - y)),
    "adafruit-bonnet": ("is31fl3731", 0x74, 16, 8, lambda x, y: dot(
        16 * (x + 1) + 7 - y if x <= 7 else 16 * (x - 7) + 15 - y)),
    "adafruit-15x7": ("is31fl3731", 0x74, 15, 7, lambda x, y: dot(
        16 * x + 7 - y if x <= 7 else 16 * (15 - x) + 8 + y)),
    "led-shim": ("is31fl3731", 0x75, 28, 1, lambda x, y: pimoroni(x)),
    "pimoroni-5x5": ("is31fl3731", 0x74, 5, 5, lambda x, y: pimoroni(
        5 * x + (4 - y if x % 2 else y))),
    "rgb-encoder-wheel": ("is31fl3731", 0x77, 24, 1, lambda n, _: pimoroni(
        13 - n if n <= 13 else n)),
    "adafruit-13x9": ("is31fl3741", 0x30, 13, 9, adafruit_13x9),
    "piglow": ("is31fl3218", 0x54, 6, 3, lambda x, y: [PIGLOW[y][x]]),
    "gfx-hat": ("is31fl3218", 0x54, 6, 1, lambda x, y: [
        [7, 4, 1, 16, 13, 10][x] + step for step in (2, 1, 0)]),
    "duppa-ring-48": ("is31fl3745", 0x20, 48, 1, lambda n, _: [
        n % 8 * 18 + 18 - 3 * (n // 8) - step for step in range(3)]),
}


def start_board(rig, isled, name, more=""):
    model, address = BOARDS[name][:2]
    resistor = 2.2e3 if name == "adafruit-13x9" else None
    chip = rig.add_adapter(1).add_chip(model, address, resistor=resistor)
    rig.recording = False
    isled.start(f"[chip hat]\nboard = {name}\nbus = 1\n{more}")
    return chip


def test_every_shipped_board_is_tested_and_in_the_manual():
    shipped = {path.stem for path in (SOURCE / "config/boards/by-name").iterdir()}
    assert shipped == set(BOARDS)
    assert all(f"`{name}`" in (SOURCE / "docs/hardware.md").read_text() for name in shipped)


@pytest.mark.parametrize("name", BOARDS)
def test_each_pixel_lights_the_dot_that_the_makers_library_lights(rig, isled, name):
    """Picture N lights the channels whose number has bit N, so that no two can be mixed up."""
    chip = start_board(rig, isled, name)
    width, height, channels_at = BOARDS[name][2:]
    channels = [channel for y in range(height) for x in range(width)
                for channel in channels_at(x, y)]
    bytes_each = 3 // len(channels_at(0, 0))

    for bit in range(max(channels).bit_length()):
        lit = [channel >> bit & 1 for channel in channels]
        pixels = b"".join(bytes([255 * on]) * bytes_each for on in lit)
        isled.manager.Draw("test", "hat", pixels)
        chip.wait_lit(channel for channel, on in zip(channels, lit) if on)
    if height > 1:
        assert [led["position"] for _, led in isled.manager.Leds] == [
            [x, y] for y in range(height) for x in range(width)]


def test_a_board_mounted_upside_down_starts_at_its_other_corner(rig, isled):
    chip = start_board(rig, isled, "scroll-phat-hd", "rotate = 180\n")
    isled.manager.SetColor("hat.1", "white")
    chip.wait_lit(BOARDS["scroll-phat-hd"][4](16, 6))


def test_a_current_that_the_board_cannot_carry_is_refused(isled):
    isled.start("[chip hat]\nboard = adafruit-13x9\nbus = sim\n")
    isled.write_config("[chip hat]\nmax-current = 39mA\n", "conf.d/more.ini")
    with pytest.raises(DBusError, match="than the board 'adafruit-13x9' can carry; give 38mA"):
        isled.manager.Reload()


def test_a_users_own_board(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.write_config("[board badge]\nmodel = sn3199\naddress = 0x65\nlayout = rg\nmap = 9 4\n",
                       "conf.d/badge.ini")
    isled.start("[chip mine]\nboard = badge\nbus = 1\n")
    isled.manager.SetColor("mine.1", "lime")
    chip.wait_lit({4})


def currents(isled, chip, color, channels):
    """The currents of the first channels while every LED has this colour."""
    isled.manager.SetColor("all", color)
    wait_until(lambda: chip.lit, "light")
    settle(isled, "leds")
    light = chip.light
    isled.manager.SetColor("all", "off")
    chip.wait_lit(set())
    return light[:channels]


def test_white_takes_what_red_green_and_blue_have_in_common(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    isled.start(section("leds", chip, layout="grbw", map="1-4"))
    full = currents(isled, chip, "red", 4)[1]
    half, quarter = (0x80 / 255) ** 2.2, (0x40 / 255) ** 2.2

    for color, wanted in [("white", [0, 0, 0, 1]), ("yellow", [1, 1, 0, 0]),
                          ("#ff8040", [half - quarter, 1 - quarter, 0, quarter])]:
        light = [current / full for current in currents(isled, chip, color, 4)]
        assert light == pytest.approx(wanted, abs=1 / 255), color
    assert currents(isled, chip, "#010101", 4)[3] > 0


def test_get_light_gives_what_an_led_can_show(isled):
    isled.start("[chip leds]\nmodel = is31fl3746a\nbus = sim\naddress = 0x60\nlayout = rgbw\n"
                "map = 1-4\n[led pair]\nchip = leds\nchannels = 5 6\norder = gr\n")
    isled.manager.SetColor("all", "#ffc080")
    wait_until(lambda: list(isled.manager.GetLight("all")) == pytest.approx(
        [255, 192, 128, 255, 192, 0], abs=1), lambda: isled.manager.GetLight("all"))
    assert [(led["channels"], led["colors"]) for _, led in isled.manager.Leds] == [
        ([1, 2, 3, 4], ["red", "green", "blue", "white"]), ([6, 5], ["red", "green"])]


@pytest.mark.parametrize("model", ["is31fl3746a", "sn3199"])
def test_trims_multiply_the_chips_white_balance(rig, isled, model):
    chip = fit(rig.add_adapter(1), model)
    isled.start(section("leds", chip, layout="rgb", white_balance="100% 80% 100%")
                + "[led leds.2]\nbrightness = 50%\n[led leds.3]\nwhite-balance = 100% 50% 25%\n")
    light, half = currents(isled, chip, "white", 9), 0.5 ** 2.2
    assert [current / light[0] for current in light] == pytest.approx(
        [1, 0.8, 1, half, 0.8 * half, half, 1, 0.4, 0.25], abs=1 / 255)


def test_identify_names_each_channel_of_any_led(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3741", 0x30)
    isled.start(section("big", chip, layout="wbgr", map="348-351")
                + "[led pair]\nchip = big\nchannels = 1 2\norder = br\n")
    lines = isled.ctl("identify", "all", "--step", "1ms").stdout.splitlines()
    assert [line.split(" of ")[0] for line in lines] == [
        "big.1  red    channel 351", "big.1  green  channel 350", "big.1  blue   channel 349",
        "big.1  white  channel 348", "pair   red    channel   2", "pair   blue   channel   1"]


def test_identify_names_a_3731_s_dot_by_line_and_column(rig, isled):
    isled.start(section("hat", rig.add_adapter(1).add_chip("is31fl3731", 0x74)))
    assert "channel 144 of hat (C9-16)" in isled.ctl("identify", "hat.144", "--step", "1ms").stdout


def test_isledctl_cuts_nothing_off_351_channels(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3741", 0x30)
    rig.recording = False
    isled.start(section("big", chip))
    isled.ctl("color", "big.351", "white")
    chip.wait_lit({351})
    leds = json.loads(isled.ctl("list", "leds", "--json").stdout)
    assert [led["channels"] for led in leds] == [[n] for n in range(1, 352)]
    assert leds[-1]["color"] == "#ffffff"
    assert "channel 351 of big (SW9/CS39)" in isled.ctl(
        "identify", "big.351", "--step", "1ms").stdout

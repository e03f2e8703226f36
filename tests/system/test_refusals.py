"""Rare mistakes in a file, and rare reasons for software. Each must name its cause."""

import pytest

from harness import wait_until
from wiring import fit, light, section, wait_offline

KEYS = "[chip keys]\nmodel = is31fl3216\nbus = 1\naddress = 0x74\n"
PANEL = "[chip panel]\nmodel = is31fl3746a\nbus = 1\naddress = 0x60\n"
NINE = "[chip nine]\nmodel = sn3199\nbus = 1\naddress = 0x64\n"
DOTS = "[chip dots]\nmodel = is31fl3731\nbus = 1\naddress = 0x74\n"
GLOW = "[chip glow]\nmodel = sn3218\nbus = 1\naddress = 0x54\n"
RING = "[chip ring]\nmodel = is31fl3236\nbus = 1\naddress = 0x3c\n"
MARKED = NINE + "layout = rgb\nmark-gpio = gpiochip0:3\n"
COLORS = "effect = breathe\ncolors = red blue\n"
NINE_FRAMES = "[effect a]\ntype = frames\n" + "".join(
    f"frame-{number} = #0000{number}0\n" for number in range(1, 10))


@pytest.mark.parametrize("config, cause", [
    (KEYS.replace("0x74", "seventy"), "'seventy' is not an I2C address"),
    (KEYS.replace("bus = 1", "bus = " + "x" * 5000), "is not a printable name of up to"),
    (KEYS + "gpio-inputs = 9 10 9", "channel 9 is listed twice"),
    (KEYS + "origin = 1 2 3", "'1 2 3' is not"),
    (PANEL + "[led a]\nchip = panel\nchannels = top", "or SW1/CS1 to SW4/CS18"),
    ("[effect a]\ntype = keyframes", "keyframes need 'keys'"),
    ("[effect a]\ntype = frames\nframe-1 = red\nframe-999 = red", "frame-999 is past the limit"),
    ("[effect a]\ntype = spectrum\nlow = 17kHz\nhigh = 18kHz", "some of 40Hz to 16kHz"),
    ("[effect a]\nbased-on = chase\nadvance = line-in\noffload = never", "only the chip can do"),
    (KEYS + NINE_FRAMES + "[cue b]\neffect = a\nadvance = line-in", "holds 8 frames"),
    (DOTS + "resistor = 10k", "10k is too small"),
    (DOTS + "max-current = 10uA", "below the chip's lowest setting"),
    (DOTS + "max-current = 1mA\ncurrent-budget = 1mA", "give 1.82mA or more\n"),
    (DOTS + "[cue a]\neffect = chase\nadvance = line-in", "has no line-in"),
    (GLOW.replace("0x54", "0x55"), "it is always at 0x54"),
    (RING + "max-current = 5mA", "below the chip's lowest setting, 5.76mA"),
], ids=lambda value: value[-24:])
def test_a_mistake_names_its_cause(isled, config, cause):
    assert cause in isled.check(config, status=1).stderr


@pytest.mark.parametrize("config, message", [
    (RING + "pwm-frequency = 22kHz", "isled.ini:5: the is31fl3236 has no 'pwm-frequency'"),
    ("[chip hat]\nmodel = piglow\nbus = 1", "that is a board, so write board = piglow"),
    (DOTS + "[chip hat]\nboard = scroll-phat-hd\nbus = 1", "isled.ini:6: address 0x74 on"),
], ids=lambda value: value[-24:])
def test_one_mistake_gets_one_message_in_the_users_file(isled, config, message):
    lines = [line for line in isled.check(config, status=1).stderr.splitlines() if ".ini:" in line]
    assert len(lines) == 1 and message in lines[0]


def test_a_layout_that_is_wider_than_its_chip_is_noted(isled):
    config = "[chip two]\nmodel = kernel\ndevices = red:a green:a\nlayout = rgb"
    assert "layout makes no LED: it takes 3 channels" in isled.check(config).stderr


@pytest.mark.parametrize("config, cause", [
    (KEYS + NINE_FRAMES + "[cue b]\neffect = a", "this loop has more"),
    (DOTS + NINE_FRAMES + "[cue b]\neffect = a", "holds 8 frames of up to 704ms"),
    (NINE + "[cue a]\neffect = breathe\nchannel-stagger = 260ms", "gives the mono LED 'nine.1'"),
    (MARKED + "[cue a]\nstagger = 260ms\n" + COLORS, "a staggered breath is never all dark"),
    (MARKED + "mark-channel = 9\n[cue a]\ntarget = nine.1\n" + COLORS, "mark-channel 9 is not in"),
    (MARKED + f"[zone a]\nleds = nine.1\n{COLORS}[zone b]\nleds = nine.2\n{COLORS}",
     "another breath is using the chip's V_BM pin"),
], ids=lambda value: value[-24:])
def test_an_effect_in_software_names_its_cause(isled, config, cause):
    assert cause in isled.check(config).stdout


def test_a_folder_of_files_that_cannot_be_read_is_a_mistake(isled):
    isled.write_config(KEYS)
    (isled.config.parent / "conf.d").symlink_to("conf.d")
    assert "conf.d: cannot be read" in isled.check(status=1).stderr


def test_a_bus_that_cannot_be_reached_names_its_cause(rig, isled, folder):
    chip = fit(rig.add_adapter(1), "sn3199")
    (folder / "circle").symlink_to("circle")
    isled.start(section("lost", chip, folder / "circle") + section("folder", chip, folder)
                + section("good", chip))
    wait_offline(isled, "lost", "Too many levels of symbolic links")
    wait_offline(isled, "folder", "Is a directory")
    light(isled, "good", chip, 1)


def test_a_broken_state_file_that_cannot_be_moved_is_a_warning(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    (isled.state_dir / "state.ini.bad/taken").mkdir(parents=True)
    (isled.state_dir / "state.ini").write_text("nonsense")
    isled.start(section("nine", chip))
    assert "cannot be moved aside" in isled.log
    light(isled, "nine", chip, 1)
    wait_until(lambda: "nine.1" in (isled.state_dir / "state.ini").read_text())

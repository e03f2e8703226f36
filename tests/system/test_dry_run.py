"""What --check says of chip and software, compared with what the chips then do."""

import pytest

from harness import DBusError, wait_until
from wiring import fit, section, settle

CHASE = "[zone a]\nleds = keys.1-4\neffect = chase\n"
BLINK = "[zone b]\nleds = keys.5-8\neffect = blink\n"
BLUE = "[zone blue]\nleds = six.2\ncolor = blue\n"


@pytest.fixture
def chips(rig):
    adapter = rig.add_adapter(1)
    return {"keys": fit(adapter, "is31fl3216"), "six": fit(adapter, "is31fl3196a")}


@pytest.fixture
def board(chips):
    return "".join(section(name, chip) for name, chip in chips.items())


@pytest.mark.parametrize("zones, verdict, runs", [
    (CHASE, "the chip runs it alone", True),
    (CHASE + BLINK, "software, because LED 'keys.5' moves too", False),
    (CHASE + "[zone b]\nleds = keys\ncolor = red\n", "hidden", False),
])
def test_a_zone_is_judged_beside_the_others(isled, chips, board, zones, verdict, runs):
    assert f"effect chase on 4 LEDs: {verdict}" in isled.check(board + zones).stdout
    isled.start(board + zones)
    wait_until(lambda: any(chips["keys"].moment().crest))
    assert (isled.controller("keys").Engine == "chip") == runs
    mode = 0x20 if runs else 0  # table 3: auto frame play, or PWM
    wait_until(lambda: chips["keys"].register(0x00) & 0x60 == mode)


def test_require_in_a_zone_holds_against_the_others(isled, board):
    isled.check(board + CHASE + "offload = require\n")
    errors = isled.check(board + CHASE + "offload = require\n" + BLINK, status=1).stderr
    assert "isled.ini:9: the chip cannot run this effect: LED 'keys.5' moves too" in errors


def test_a_cue_is_judged_alone_and_beside_the_zones(isled, board):
    cue = "[cue a]\ntarget = six.1\neffect = breathe\n"
    assert "but beside" not in isled.check(board + cue).stdout
    assert "defaults software does, because LED 'six.2' is lit" in isled.check(
        board + BLUE + cue).stdout
    assert "defaults it is refused" in isled.check(board + BLUE + cue + "offload = require").stdout
    isled.start(board + BLUE + cue + "offload = require")
    with pytest.raises(DBusError, match="six.2"):
        isled.manager.StartCue("a", {})


@pytest.mark.parametrize("effect, keys_runs", [("blink", True), ("breathe", False)])
def test_a_sleep_cue_is_judged_chip_by_chip(isled, chips, board, effect, keys_runs):
    config = board + f"[cue sleep]\neffect = {effect}\n"
    printed = isled.check(config).stdout
    assert "chip six runs its part" in printed
    assert ("chip keys runs its part" if keys_runs else "chip keys stays dark, because") in printed
    isled.start(config)
    isled.manager.Suspend()
    assert (chips["six"].status.running, chips["keys"].status.running) == (True, keys_runs)


@pytest.mark.parametrize("name, effect, keys", [("six", "solid", {"modulate": "line-in"}),
                                                ("keys", "chase", {"advance": "line-in"})])
def test_line_in_is_never_lost_without_a_word(isled, board, name, effect, keys):
    zone = f"[zone a]\nleds = {name}\neffect = {effect}\n{''.join(map('='.join, keys.items()))}\n"
    errors = isled.check(board + zone + f"[zone b]\nleds = {name}.1\ncolor = red", status=1).stderr
    assert f"a later zone takes a part of '{name}'" in errors

    isled.start(board + zone)
    controller = isled.controller(name)
    assert (controller.Engine, controller.EngineReason) == ("chip", "")
    controller.SetColor(f"{name}.1", "red")
    settle(isled, name)
    assert controller.Engine == "static" and "line-in" in controller.EngineReason


@pytest.mark.parametrize("wanted, nearest", [(173, 128), (200, 256), (350, 256), (700, 512)])
def test_the_nearest_step_is_named_once(isled, board, wanted, nearest):
    zone = CHASE + f"frame-time = {wanted}ms\noffload = require\n"
    assert isled.check(board + zone, status=1).stderr.endswith(
        f"has are {nearest}ms (not {wanted}ms)\n")

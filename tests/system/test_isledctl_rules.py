"""why, inputs, set, adjust, toggle, stop and fades."""

import pytest
from isledctl_board import ctl_json, start_board

RULES = """
    [input level]

    [input phase]
    values = idle thinking

    [cue low]
    when = level < 15
    target = bar.1
    color = red

    [scene calm]
    description = Nothing much
    power = on
"""


@pytest.fixture
def chips(rig, isled):
    return start_board(rig, isled, RULES)


def test_set_and_inputs(isled, chips):
    assert "(unknown)" in isled.ctl("inputs").stdout
    assert "unknown" in isled.ctl("inputs", "level", status=1).stderr
    isled.ctl("set", "level", "-5")
    chips.bar.wait_lit({1})
    assert isled.ctl("inputs", "level").stdout == "-5\n"
    assert ctl_json(isled, "inputs", "phase")["values"] == ["idle", "thinking"]
    assert "'asleep'" in isled.ctl("set", "phase", "asleep", status=1).stderr


def test_why_tells_what_shows_what_is_covered_and_what_waits(isled, chips):
    def states(target):
        return [(each["kind"], each["name"], each["state"])
                for each in ctl_json(isled, "why", target)]

    assert "dark" in isled.ctl("why", "keys").stdout
    isled.ctl("color", "bar", "blue")
    isled.ctl("set", "level", "40")
    assert states("bar.1") == [("base", "bar", "shows"), ("cue", "low", "waiting")]
    assert "level (40) < 15" in isled.ctl("why", "bar.1").stdout
    isled.ctl("set", "level", "9")
    assert states("bar.1") == [("cue", "low", "shows"), ("base", "bar", "covered")]
    assert "base bar: covered by low" in isled.ctl("why", "bar.1").stdout
    assert ctl_json(isled, "why", "bar")[1]["visible"] == ["bar.2", "bar.3"]
    isled.ctl("stop", "low")
    assert "stopped" in isled.ctl("why", "bar.1").stdout
    isled.ctl("off", "bar")
    assert states("bar.3") == [("chip", "bar", "dark"), ("base", "bar", "hidden")]
    assert "'bra'" in isled.ctl("why", "bra", status=1).stderr


def test_adjust_and_toggle(isled, chips):
    isled.ctl("color", "bar", "red", "fade=10ms")
    isled.ctl("adjust", "bar", "color=blue")
    chips.bar.wait_lit({3, 6, 9})
    for chip in ([], ["bar"]):
        isled.ctl("toggle", *chip, "fade=10ms")
        chips.bar.wait_lit(set())
        isled.ctl("toggle", *chip)
        chips.bar.wait_lit({3, 6, 9})


@pytest.mark.parametrize("words", ["on", "off bar", "toggle", "brightness 5", "color bar red",
                                   "stop updating", "scene calm"])
def test_a_fade_reaches_the_daemon(isled, chips, words):
    assert "'soon'" in isled.ctl(*words.split(), "fade=soon", status=1).stderr


def test_stop_takes_several_names_and_warns_of_a_strange_one(isled, chips):
    isled.ctl("cue", "updating")
    isled.ctl("play", "alarm", "bar.3", "solid", "color=red")
    chips.bar.wait_lit({6, 7})
    warnings = isled.ctl("stop", "alarm", "updatng", "low", "updating").stderr.splitlines()
    assert len(warnings) == 1 and "did you mean 'updating'?" in warnings[0]
    chips.bar.wait_lit(set())


def test_scene_lists_them(isled, chips):
    isled.ctl("scene", "--save", "My own")
    assert [line.split("  ")[0] for line in isled.ctl("scene").stdout.splitlines()] == [
        "SCENE", "calm", "My own"]
    assert [each["saved"] for each in ctl_json(isled, "scene")] == [False, True]
    isled.ctl("scene", "--save", status=2)

"""Adjust, fades of power, and light that outlasts off, sleep, an exit or a restart."""

import pytest

from harness import DBusError, wait_until
from wiring import fit, section, settle

ZONE = "[zone first]\nleds = leds.1\ncolor = red\n"


@pytest.fixture
def chip(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb") + ZONE)
    return chip


def test_power_fades_down_and_the_property_changes_at_once(isled, chip):
    chip.wait_lit({1})
    full = chip.moment().average[0]
    isled.controller("leds").SetPower(False, {"fade": "1min"})
    assert not isled.controller("leds").Power
    wait_until(lambda: 0 < chip.moment().average[0] < full)
    isled.manager.SetPower(False, {"fade": "0"})
    chip.wait_lit(set())


@pytest.mark.parametrize("member, value, keys, words", [
    ("SetPower", False, {"fade": "soon"}, "fade"),
    ("SetPower", False, {"speed": "2"}, "takes only fade"),
    ("SetBrightness", 101, {}, "from 0 to 100"),
    ("Adjust", "first", {"period": "1s"}, "does not use 'period'"),
    ("Adjust", "leds.3", {"speed": "2"}, "no base"),
])
def test_a_bad_call_changes_nothing(isled, chip, member, value, keys, words):
    with pytest.raises(DBusError, match=words):
        getattr(isled.manager, member)(value, keys)
    settle(isled, "leds")
    chip.wait_lit({1})


def test_layers_stay_through_off_sleep_and_exit(isled, chip):
    isled.manager.Play("alarm", "leds.2", "solid", {"color": "red", "stays": "off"})
    isled.manager.Play("call", "leds.3", "solid", {"color": "blue", "stays": "sleep exit"})
    isled.manager.SetBrightness(0, {})
    chip.wait_lit({4})
    isled.manager.SetBrightness(100, {})
    isled.manager.Suspend()
    chip.wait_lit({9})
    isled.manager.Resume()
    chip.wait_lit({1, 4, 9})
    isled.stop()
    chip.wait_lit({9})


def test_stop_takes_a_fade_of_its_own(isled, chip):
    isled.manager.Play("note", "leds.2", "solid", {"color": "red", "fade": "10s"})
    chip.wait_lit({1, 4})
    isled.manager.StopLayer("note", {"fade": "0"})
    assert not isled.manager.Layers
    chip.wait_lit({1})


def test_adjustments_and_finished_bases_outlast_a_restart(isled, chip):
    isled.manager.Adjust("first", {"color": "blue"})
    isled.manager.SetEffect("leds.2", "solid", {
        "type": "frames", "frame-1": "red", "frame-2": "blue", "frame-time": "50ms",
        "repeat": "1", "end": "hold"})
    ended = isled.watch("LayerEnded")
    isled.manager.Play("timer", "leds.3", "solid", {"duration": "100ms"})
    assert ended.wait() == [("timer", "expired")]  # by then, the base has finished too
    isled.manager.Adjust("leds.2", {"frame-time": "1h"})
    isled.stop()
    chip.wait_lit(set())
    isled.start()
    chip.wait_lit({3, 6})

"""Layers through D-Bus and down to the registers. tests/unit/engine has their timing."""

import pytest

from harness import DBusError, wait_until
from wiring import fit, section, settle

BLUE, RED = {3, 6, 9}, {1, 4, 7}


@pytest.fixture
def chip(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb"))
    return chip


def reached(chip):
    """The channels that are lit, or that the chip's own engine will light."""
    return {channel for channel, crest in enumerate(chip.moment().crest, 1) if crest > 0}


@pytest.mark.parametrize("base, engine", [("solid", "static"), ("blink", "chip"),
                                          ("wave", "software")])
@pytest.mark.parametrize("reason, keys", [("stopped", {}), ("released", {"lease": "yes"}),
                                          ("expired", {"duration": "100ms"}),
                                          ("finished", {"repeat": "1"})])
def test_what_is_below_returns_however_a_layer_ends(isled, bus, chip, base, engine, reason, keys):
    ended, client = isled.watch("LayerEnded"), bus.connect()
    client.manager.Play("note", "all", "blink", {"color": "red", "speed": "4"} | keys)
    isled.manager.SetEffect("all", base, {"color": "blue"})
    if reason == "stopped":
        isled.controller("leds").Stop("NOTE")
    client.close()

    assert ended.wait() == [("note", reason)]
    wait_until(lambda: reached(chip) == BLUE and isled.controller("leds").Engine == engine)
    light = chip.light
    assert engine == "static" or wait_until(lambda: chip.light != light)


def test_a_lease_passes_to_whoever_plays_the_layer_last(isled, bus, chip):
    first, second, ended = bus.connect(), bus.connect(), isled.watch("LayerEnded")
    first.manager.Play("witness", "leds.1", "solid", {"lease": "yes"})
    for client in (first, second):
        client.manager.Play("note", "all", "solid", {"color": "red", "lease": "yes"})
    first.close()
    assert ended.wait() == [("witness", "released")]
    chip.wait_lit(RED)
    second.close()
    chip.wait_lit(set())


def test_a_rising_value_never_dims_an_led(rig, isled, chip):
    for percent in range(0, 101, 5):
        isled.manager.Play("volume", "all", "progress", {"color": "red", "value": f"{percent}%"})
    chip.wait_lit(RED)
    settle(isled, "leds")
    for channel in RED:
        currents = [moment.average[channel - 1] for moment in chip.history]
        assert currents == sorted(currents)


def test_the_257th_layer_is_refused_until_one_has_gone(isled, chip):
    for number in range(256):
        isled.manager.Play(f"layer-{number}", "all", "solid", {"color": "blue"})
    with pytest.raises(DBusError, match="LimitExceeded.*256"):
        isled.manager.Draw("more", "all", b"\xff\0\0" * 3)
    chip.wait_lit(BLUE)
    isled.manager.Stop("layer-0")
    isled.manager.Draw("more", "all", b"\xff\0\0" * 3)
    chip.wait_lit(RED)


def test_layers_run_on_while_the_power_is_off(isled, chip):
    ended = isled.watch("LayerEnded")
    isled.manager.Power = False
    isled.manager.Play("kept", "all", "solid", {"color": "blue"})
    isled.manager.Play("brief", "all", "solid", {"color": "red", "duration": "50ms"})
    assert ended.wait() == [("brief", "expired")]
    assert not any(any(moment.average) for moment in chip.history)
    isled.manager.Power = True
    chip.wait_lit(BLUE)


def test_a_layer_that_fades_out_is_listed_until_a_second_stop(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb"))
    ended = isled.watch("LayerEnded")
    isled.manager.Play("note", "leds.1", "solid", {"color": "red"})
    isled.manager.Play("note", "leds.1", "solid", {"color": "red", "fade": "30min"})
    assert not dict(isled.manager.Layers)["note"]["ending"]
    isled.manager.Stop("note")
    isled.manager.SetColor("leds.1", "blue")
    assert dict(isled.manager.Layers)["note"]["ending"]
    wait_until(lambda: 1 in chip.lit)

    isled.manager.Stop("note")
    chip.wait_lit({3})
    assert isled.manager.Layers == [] and ended.wait() == [("note", "stopped")]


@pytest.mark.parametrize("asleep", [False, True], ids=["power", "sleep"])
@pytest.mark.parametrize("change", ["base", "replace", "stop"])
def test_a_colour_that_is_replaced_in_the_dark_does_not_return(rig, isled, chip, change, asleep):
    manager, slow = isled.manager, {"fade": "20s"}
    if change == "base":
        manager.SetColor("all", "blue")
    else:
        manager.SetColor("all", "red")
        manager.Play("note", "all", "solid", {"color": "blue"})
        manager.Play("note", "all", "solid", {"color": "blue"} | slow)
    chip.wait_lit(BLUE)
    if asleep:
        manager.Suspend()
    else:
        manager.Power = False
    chip.wait_lit(set())
    rig.forget()

    if change == "base":
        manager.SetEffect("all", "solid", {"color": "red"} | slow)
    elif change == "replace":
        manager.Play("note", "all", "solid", {"color": "red"} | slow)
    else:
        manager.Stop("note")
    if asleep:
        manager.Resume()
    else:
        manager.Power = True
    wait_until(lambda: chip.lit)
    assert not any(moment.average[channel - 1] for moment in chip.history for channel in BLUE)
    chip.wait_lit(RED)

"""Sequences in the daemon: in files, with inputs, on a chip, and across a restart."""

import pytest

from harness import wait_until
from wiring import fit, section


def sequence(name, *effects):
    return f"[effect {name}]\ntype = sequence\n" + "".join(
        f"step-{number} = {effect} for 1s\n" for number, effect in enumerate(effects, 1))


def chain(levels):
    return sequence("s1", "solid") + "".join(
        sequence(f"s{level + 1}", f"s{level}") for level in range(1, levels))


@pytest.mark.parametrize("text, complaint", [
    (sequence("a", "a"), ":3: these refer to each other in a circle: a -> a"),
    (sequence("a", "solid", "b") + sequence("b", "a"), "circle: a -> b -> a"),
    (sequence("a", "b") + "[effect b]\nbased-on = a\n", "circle: a -> b -> a"),
    (sequence("solid", "solid"), "circle: solid -> solid"),
    (sequence("a", "solid", "comet period=3"), ":4: step-2: period: "),
    (chain(5), "limit of 4 levels"),
    (sequence("a", *["solid"] * 50) + sequence("b", "a", "a"), "limit of 100 steps"),
    (f"[effect big]\ntype = solid\ncolors = {'red ' * 200}\n" + sequence("a", *["big"] * 90),
     "limit of 64 KiB"),
], ids=range(8))
def test_a_file_is_refused(isled, text, complaint):
    assert complaint in isled.check(text, status=1).stderr


def test_the_limits_can_be_reached(isled):
    assert isled.check(chain(4) + sequence("long", *["comet"] * 100)).stderr == ""


def test_a_sequence_comes_back_after_a_restart(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb"))
    isled.ctl("effect", "all", "solid", "type=sequence", "step-1=solid color=#ff0000 for 400ms",
              "step-2=solid colors='blue off off' for 400ms")
    isled.stop()
    isled.start()
    for lit in {3}, {1, 4, 7}, {3}:
        chip.wait_lit(lit)


def test_inputs_fill_a_step(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb") + """
        [input accent]
        default = red
        [input part]
        default = 100%
        [zone z]
        leds = leds
        type = sequence
        step-1 = progress color=$accent value=$part for 24h
    """)
    chip.wait_lit({1, 4, 7})
    isled.manager.SetInput("accent", "rgb(0, 0, 255)")
    isled.manager.SetInput("part", "30%")
    chip.wait_lit({3})


def test_a_chip_runs_still_steps_by_itself(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3216")
    isled.start(section("leds", chip))
    isled.manager.SetEffect("leds.1", "solid", {
        "type": "sequence", "step-1": "solid for 512ms", "step-2": "solid color=off for 512ms"})
    wait_until(lambda: dict(isled.manager.Bases)["leds.1"]["engine"] == "chip")
    for lit in {1}, set(), {1}:
        chip.wait_lit(lit)

"""Sequences in the daemon: in files, with inputs, on a chip, and across a restart."""

import pytest

from harness import DBusError, wait_until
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


@pytest.mark.parametrize("text", [
    sequence("a", "b") + sequence("b", "c") + sequence("c", "a"),
    "[effect a]\nbased-on = comet\nperiod = 3\n" + sequence("b", "a")
    + "[cue c]\ntype = sequence\nstep-1 = b for 1s\n",
], ids=range(2))
def test_one_mistake_is_reported_once(isled, text):
    assert len(isled.check(text, status=1).stderr.splitlines()) == 1


def test_check_prints_a_colour_only_if_it_goes_to_the_steps(isled):
    cue = "[chip c]\nmodel = sn3199\nbus = sim\naddress = 0x64\n[cue c]\neffect = a\n"
    assert "color =" not in isled.check(sequence("a", "comet") + cue).stdout
    assert "color = #ff0000" in isled.check(sequence("a", "comet") + cue + "color = red\n").stdout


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


GRID = """
    [chip grid]
    board = scroll-phat-hd
    bus = sim
    [palette dim]
    colors = #404040 #808080
    [input words]
    default = hi
    [input shades]
    default = dim
    [input stay]
    default = 1h
"""


def test_a_step_takes_from_inputs_what_a_zone_takes(isled):
    isled.start(GRID + """
    [cue step]
    type = sequence
    step-1 = text text="$words." colors=$shades frame-time=1h for $stay
    """)
    isled.ctl("cue", "step")
    for words in "1:2", "a b", "'", '"', "'\"'", "(", "; #", "x=1", "for", "é", "“":
        isled.manager.SetInput("words", words)
        shown = isled.manager.GetPixels("grid")
        isled.manager.Play("plain", "grid", "text", {"text": words + ".", "colors": "dim"})
        assert any(shown) and shown == isled.manager.GetPixels("grid"), words
        isled.manager.Stop("plain")
    for name, value in ("shades", "red speed=2"), ("stay", "1s for 2s"):
        with pytest.raises(DBusError, match="InvalidValue"):
            isled.manager.SetInput(name, value)


@pytest.mark.parametrize("step, complaint", [
    ("text text='5 $US' colors=$shades for 1s", ""),
    ("comet colors=$shades period=3 for $stay", "step-1: period: '3' needs a unit"),
    ("comet color=$missing for 1s", "step-1: color: unknown colour '$missing'"),
])
def test_a_step_with_inputs_blames_the_right_key(isled, step, complaint):
    errors = isled.check(GRID + f"[cue c]\ntype = sequence\nstep-1 = {step}\n",
                         status=1 if complaint else 0).stderr
    assert complaint in errors and len(errors.splitlines()) == bool(complaint)


def test_an_input_in_an_effect_gets_a_note(isled):
    notes = isled.check(sequence("a", "text text=$now") + "[effect b]\ntype = text\ntext = $now\n"
                        "[input now]\nclock = %H:%M\n").stderr
    assert notes.count("note: '$now' is plain text in an [effect]") == 2


def test_no_comment_starts_inside_quotes(isled):
    isled.start(GRID + """
    [cue step]
    when = words is "a ;b #c"                       ; it's a comment
    type = sequence
    step-1 = text text='a ;b #c' for 1h             ; it's a comment
    [scene both]
    base-1 = grid text text="a ;b #c"               ; "a comment"
    set = words=“a ;b #c”                           # a comment
    """)
    isled.manager.ApplyScene("both")
    assert dict(isled.manager.Bases)["grid"]["keys"] == {"text": "a ;b #c"}
    assert dict(isled.manager.Layers)["step"]["keys"]["step-1"] == "text text='a ;b #c' for 1h"


def test_a_chip_runs_still_steps_by_itself(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3216")
    isled.start(section("leds", chip))
    isled.manager.SetEffect("leds.1", "solid", {
        "type": "sequence", "step-1": "solid for 512ms", "step-2": "solid color=off for 512ms"})
    wait_until(lambda: dict(isled.manager.Bases)["leds.1"]["engine"] == "chip")
    for lit in {1}, set(), {1}:
        chip.wait_lit(lit)

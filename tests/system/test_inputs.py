"""Inputs that a call sets, through D-Bus and down to the registers."""

import pytest

from harness import DBusError, wait_until
from wiring import fit, section

RED, GREEN, BLUE = {1, 4, 7}, {2, 5, 8}, {3, 6, 9}
INPUTS = """
[input phase]
values = idle busy
[input accent]
default = #0000ff
[input volume]
range = 0 200
"""
BUSY = "[cue busy]\nwhen = phase is busy\ncolor = $accent\n"


@pytest.fixture
def chip(rig):
    return fit(rig.add_adapter(1), "sn3199")


def board(chip, text):
    return section("leds", chip, layout="rgb") + INPUTS + text


def pixels(isled):
    return list(isled.manager.GetPixels("all"))


def test_a_cue_follows_its_condition_and_its_colour(isled, chip):
    isled.start(board(chip, BUSY))
    chip.wait_lit(set())
    for name, value, lit in [("phase", "BUSY", BLUE), ("accent", "255 0 0", RED),
                             ("accent", "", set()), ("accent", "lime", GREEN),
                             ("phase", "idle", set())]:
        isled.manager.SetInput(name, value)
        chip.wait_lit(lit)


def test_stop_dismisses_a_cue_until_its_condition_next_comes_true(isled, chip):
    isled.start(board(chip, BUSY))
    isled.manager.SetInput("phase", "busy")
    chip.wait_lit(BLUE)
    isled.manager.Stop("busy")
    isled.manager.SetInput("accent", "red")
    isled.manager.Reload()
    assert not any(pixels(isled))
    isled.manager.SetInput("phase", "idle")
    isled.manager.SetInput("phase", "busy")
    chip.wait_lit(RED)


def test_a_started_cue_follows_its_inputs_too(isled, chip):
    isled.start(board(chip, "[cue plain]\ncolor = $accent\n"))
    isled.manager.StartCue("plain", {})
    chip.wait_lit(BLUE)
    isled.manager.SetInput("accent", "red")
    chip.wait_lit(RED)


@pytest.mark.parametrize("key", ["brightness = $volume", "modulate = volume"])
def test_a_range_makes_a_fraction_for_a_zone(isled, chip, key):
    isled.start(board(chip, f"[zone z]\nleds = all\ncolor = red\n{key}\n"))
    assert not any(pixels(isled))
    for value, red in [("80", 102), ("999", 255), ("-1", 0)]:
        isled.manager.SetInput("volume", value)
        assert pixels(isled)[:3] == [red, 0, 0]
        chip.wait_lit(RED if red else set())


def test_an_input_that_modulates_refuses_a_word(isled, chip):
    isled.start(board(chip, "[input dial]\n[zone z]\nleds = all\ncolor = red\nmodulate = dial\n"))
    isled.manager.SetInput("dial", "yes")
    with pytest.raises(DBusError, match="zone 'z' cannot take this value: modulate: 'loud'"):
        isled.manager.SetInput("dial", "loud")
    assert pixels(isled)[:3] == [255, 0, 0]


def test_an_input_named_like_a_level_of_sound_gets_a_note(isled, chip):
    result = isled.check(board(chip, "[input bass]\n[cue c]\nmodulate = bass\n"))
    assert "'bass' has its own meaning here" in result.stderr


def test_why_tells_of_an_adjusted_default(isled, chip):
    isled.start(board(chip, "[zone z]\nleds = all\ncolor = $accent\n"))
    isled.manager.Adjust("z", {"color": "red"})
    assert "config, adjusted by user" in isled.ctl("why", "z").stdout


def test_for_comes_true_by_itself(isled, chip):
    isled.start(board(chip, "[cue late]\nwhen = volume > 5 for 50ms\ncolor = red\n"))
    isled.manager.SetInput("volume", "6")
    chip.wait_lit(RED)


@pytest.mark.parametrize("name, value, error, words", [
    ("phaze", "busy", "UnknownInput", "did you mean 'phase'"),
    ("phase", "gone", "InvalidValue", "takes idle busy"),
    ("volume", "high", "InvalidValue", "takes a number"),
    ("accent", "nonsense", "InvalidValue", "cannot take this value"),
    ("accent", "red lime", "InvalidValue", "cannot take this value"),
    ("accent", "$phase", "InvalidValue", "cannot take this value"),
    ("accent", "red\n[cue x]", "InvalidValue", "not printable"),
    pytest.param("accent", "x" * 256, "LimitExceeded", "255 bytes", id="long"),
])
def test_a_refused_value_changes_nothing(isled, chip, name, value, error, words):
    isled.start(board(chip, "[cue list]\neffect = breathe\ncolors = $accent off\n"))
    before = isled.manager.Inputs
    with pytest.raises(DBusError, match=words) as refusal:
        isled.manager.SetInput(name, value)
    assert refusal.value.name.endswith(error)
    assert isled.manager.Inputs == before


def test_inputs_are_listed_and_announced(isled, chip):
    isled.start(board(chip, BUSY))
    signals = isled.watch("PropertiesChanged")
    isled.manager.SetInput("phase", "busy")
    inputs = dict(isled.manager.Inputs)
    assert inputs["phase"] == {"value": "busy", "known": True, "source": "", "reason": "",
                               "values": ["idle", "busy"]}
    assert (inputs["volume"]["known"], inputs["volume"]["reason"]) == (False, "nothing has set it")
    assert dict(isled.manager.Cues)["busy"]["when"] == "phase is busy"
    wait_until(lambda: any("Inputs" in changed for _, changed, _ in signals.all()))


def test_a_reload_keeps_values_and_takes_the_new_cues(isled, chip):
    isled.start(board(chip, BUSY))
    isled.manager.SetInput("phase", "busy")
    for text, lit in [(BUSY.replace("$accent", "red"), RED),
                      (BUSY + "target = leds.1\n", {3}),
                      (BUSY.replace("is busy", "is idle"), set()), (BUSY, BLUE),
                      ("[cue busy]\n", set()), (BUSY, BLUE), ("", set())]:
        isled.write_config(board(chip, text))
        isled.manager.Reload()
        chip.wait_lit(lit)


def test_more_cues_than_the_limit_of_layers_can_hold_at_once(isled, chip):
    cues = "".join(f"[cue c{i}]\nwhen = phase is busy\ncolor = red\n" for i in range(300))
    isled.start(board(chip, cues))
    isled.manager.SetInput("phase", "busy")
    isled.manager.Play("mine", "all", "solid", {"color": "lime"})
    chip.wait_lit(GREEN)
    assert len(isled.manager.Layers) == 301


def test_check_prints_conditions_and_keys_as_they_were_written(isled, chip):
    output = isled.check(board(chip, BUSY)).stdout
    for line in ("input phase: set by a call", "when = phase is busy", "color = $accent"):
        assert line in output


def test_any_spelling_of_yes_or_no_stands_for_the_listed_one(isled, chip):
    isled.start(board(chip, "[input muted]\nvalues = no yes\n[input gear]\nvalues = 0 1 2\n"
                            "[cue muted]\nwhen = muted\ncolor = red\n"))
    for word, value in [("true", "yes"), ("0", "no"), ("1", "yes"), ("OFF", "no")]:
        isled.manager.SetInput("muted", word)
        assert dict(isled.manager.Inputs)["muted"]["value"] == value
        chip.wait_lit(RED if value == "yes" else set())
    for name, word in [("muted", "2"), ("gear", "on")]:
        with pytest.raises(DBusError, match="is not a value"):
            isled.manager.SetInput(name, word)


def test_a_waiting_cue_is_explained_with_its_keys_as_written(isled, chip):
    isled.start(board(chip, BUSY))
    assert dict(isled.manager.Explain("all"))["busy"]["keys"] == {"color": "$accent"}


@pytest.mark.parametrize("text, status, words", [
    ("[cue Sleep]\nwhen = phase is busy", 1, "the daemon itself starts 'Sleep'"),
    ("[input app]\nunit = app\n[cue up]\nwhen = app", 1, "as in 'app is active'"),
    ("[input wan]\nlink = eth0\nsave = yes", 0, "note: 'save' does nothing with a source"),
])
def test_the_check_tells_of_what_would_not_work(isled, chip, text, status, words):
    assert words in isled.check(board(chip, text), status=status).stderr

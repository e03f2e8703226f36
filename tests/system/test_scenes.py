"""Scenes of the configuration and of users, judged by the light of an SN3199's three RGB LEDs."""

import datetime

import pytest
from harness import DBusError, now, wait_until

BOARD = """
[chip bar]
model = sn3199
bus = 1
address = 0x64
layout = rgb

[zone first]
leds = bar.1
color = lime

[input quiet]
default = no
save = yes

[input mode]
values = calm party focus
"""


@pytest.fixture
def chip(rig):
    return rig.add_adapter(1).add_chip("sn3199", 0x64)


def value(isled, name):
    return dict(isled.manager.Inputs)[name]["value"]


def refusal(call, *arguments):
    with pytest.raises(DBusError) as caught:
        call(*arguments)
    return str(caught.value)


def test_a_scene_sets_everything_and_is_saved_as_a_users(isled, chip):
    isled.start(BOARD + """
[scene evening]
base-10 = bar.3 solid color=rgb(0, 0, 255)
base-2 = 'bar.2 bar.3' solid colour="255 0 0"
set = quiet=yes mode=party
brightness = 40%
""")
    isled.ctl("scene", "EVENING")
    chip.wait_lit({2, 4, 9})
    assert (value(isled, "quiet"), value(isled, "mode")) == ("yes", "party")
    isled.restart()
    chip.wait_lit({2, 4, 9})
    assert isled.manager.Brightness == 40
    assert (value(isled, "quiet"), value(isled, "mode")) == ("yes", "calm")


def test_lists_and_toggles_step_each_time(isled, chip):
    isled.start(BOARD + "[scene step]\nbrightness = 100% 50% 100% 0%\npower = toggle\n"
                        "set = quiet=toggle mode=next\n")
    for expected in [(50, False, "yes", "party"), (100, True, "no", "focus"),
                     (0, False, "yes", "calm"), (100, True, "no", "party")]:
        isled.manager.ApplyScene("step")
        assert (isled.manager.Brightness, isled.manager.Power, value(isled, "quiet"),
                value(isled, "mode")) == expected
    chip.wait_lit({2})


def test_a_refused_scene_changes_nothing(isled, chip):
    isled.start(BOARD + """
[input accent]
default = blue
[cue mark]
when = quiet
color = $accent
[scene bad]
base-1 = all solid color=red
brightness = 10%
set = mode=party accent=loud
""")
    assert "loud" in refusal(isled.manager.ApplyScene, "bad")
    assert "UnknownScene" in refusal(isled.manager.ApplyScene, "good")
    assert "'speed'" in refusal(isled.manager.ApplyScene, "bad", {"speed": "2"})
    assert (isled.manager.Brightness, value(isled, "mode")) == (100, "calm")
    assert bytes(isled.manager.GetPixels("bar.1")) == b"\0\xff\0"


def test_when_fires_on_becoming_true_and_not_at_start_or_reload(isled, chip):
    isled.start(BOARD + "[scene hush]\nwhen = quiet\nbase-1 = all solid color=red\n")
    isled.ctl("set", "quiet", "yes")
    chip.wait_lit({1, 4, 7})
    isled.manager.SetColor("all", "blue")
    for disturb in (isled.manager.Reload, isled.restart):
        disturb()
        assert bytes(isled.manager.GetPixels("bar.1")) == b"\0\0\xff"
    isled.ctl("set", "quiet", "no")
    isled.ctl("set", "quiet", "yes")
    chip.wait_lit({1, 4, 7})


def test_times_that_began_while_away_fire_once_and_in_order(isled, chip):
    def since(hours):
        start, end = (datetime.datetime.now() + datetime.timedelta(hours=each)
                      for each in (-hours, 3))
        return f"{start:%H:%M}-{end:%H:%M}"

    isled.start(BOARD + f"""
[input night]
time = {since(2)}
[input dusk]
time = {since(4)}
[scene night]
when = night
base-1 = bar.1 solid color=red
[scene dusk]
when = dusk
base-1 = all solid color=lime
""")
    chip.wait_lit({1, 5, 8})
    isled.manager.SetColor("all", "blue")
    isled.restart()
    wait_until(lambda: value(isled, "night") == "yes")
    assert bytes(isled.manager.GetPixels("bar.1")) == b"\0\0\xff"

    # As if the daemon had last run a day ago.
    isled.stop()
    state = isled.state_dir / "state.ini"
    lines = [f"began = {int(line[8:]) - 86400}" if line.startswith("began = ") else line
             for line in state.read_text().split("\n")]
    state.write_text("\n".join(lines))
    isled.restart()
    chip.wait_lit({1, 5, 8})


@pytest.mark.parametrize("name", ["Movie night", 'Émile\'s "[best]"; #1, \\x41 $quiet', "夜"])
def test_a_saved_scene_brings_back_just_what_was_there(isled, chip, name):
    isled.start(BOARD)
    changes = isled.watch("PropertiesChanged")
    isled.manager.SetColor("bar.2", "red")
    isled.manager.Brightness = 60
    isled.ctl("scene", "--save", f" {name} ")
    wait_until(lambda: any("Scenes" in changed for _, changed, _ in changes.all()))
    isled.manager.Reset()
    isled.manager.SetColor("all", "blue")
    isled.controller("bar").Power = False
    isled.restart()
    assert dict(isled.manager.Scenes) == {name: {"description": "", "saved": True, "when": ""}}
    isled.ctl("scene", name, "fade=20ms")
    chip.wait_lit({2, 4})
    assert isled.manager.Brightness == 60
    isled.ctl("scene", "--delete", name)
    isled.restart()
    assert not isled.manager.Scenes


def test_a_saved_scene_keeps_adjusted_zones_and_shows_on_the_leds_that_remain(isled, chip):
    isled.start(BOARD + "[zone last]\nleds = bar.3\n")
    isled.manager.SaveScene("plain")
    isled.manager.Adjust("first", {"color": "blue"})
    isled.manager.SetColor("bar.2 last", "red")
    isled.manager.SaveScene("adjusted")
    isled.manager.ApplyScene("plain")
    chip.wait_lit({2})
    isled.stop()
    isled.start(BOARD)
    isled.manager.ApplyScene("adjusted")
    chip.wait_lit({3, 4})


def test_a_flapping_input_spares_the_flash_and_its_last_value_is_kept(isled, chip):
    """docs/state.md allows eight writes, and one more for each 30 s."""
    isled.start(BOARD + "[scene flip]\nwhen = quiet\npower = toggle\n")
    state, began, versions = isled.state_dir / "state.ini", now(), set()
    for flap in range(1001):
        isled.manager.SetInput("quiet", "no" if flap % 2 else "yes")
        versions.add(state.exists() and state.stat().st_mtime_ns)
    assert len(versions - {False}) <= 8 + (now() - began) / 30
    isled.restart()
    assert (value(isled, "quiet"), isled.manager.Power) == ("yes", False)


def test_names_and_limits_of_saved_scenes(isled, chip):
    isled.start(BOARD + "[scene own]\npower = on\n")
    assert "choose another" in refusal(isled.manager.SaveScene, "Own")
    assert "only a saved one" in refusal(isled.manager.DeleteScene, "own")
    for name, words in [(" ", "needs a name"), ("a\nb", "control"), ("x" * 129, "128 bytes")]:
        assert words in refusal(isled.manager.SaveScene, name)
    for number in range(256):
        isled.manager.SaveScene(f"look {number}")
    isled.manager.SaveScene("LOOK 7")
    assert "LimitExceeded" in refusal(isled.manager.SaveScene, "one more")
    assert len(isled.manager.Scenes) == 257


def test_an_edit_that_is_undone_loses_no_saved_scene_or_input(isled, chip):
    whole = BOARD + "[effect mine]\ntype = solid\ncolor = blue\n"
    isled.start(whole)
    isled.manager.SetEffect("bar.3", "mine")
    isled.manager.SaveScene("mine")
    isled.manager.SetInput("quiet", "yes")
    isled.stop()
    isled.start(BOARD.replace("quiet", "other"))
    isled.manager.SetColor("all", "red")
    assert "UnknownEffect" in refusal(isled.manager.ApplyScene, "mine")
    isled.restart()
    isled.write_config(whole)
    isled.manager.Reload()
    isled.manager.ApplyScene("mine")
    chip.wait_lit({2, 9})
    assert value(isled, "quiet") == "yes"


@pytest.mark.parametrize("lines, words", [
    ("base-1 = bar", "a target, an effect and keys"),
    ("base-1 = bra solid", "'bra'"),
    ("base-1 = bar soild", "'soild'"),
    ("base-1 = bar solid color=rde", "'rde'"),
    ("base-1 = bar cycle colors=red blue", "'blue' is not KEY=VALUE"),
    ("base-1 = bar solid color='red", "lacks its closing '"),
    ("base-1 = bar solid priority=3", "priority"),
    ("base-257 = bar solid", "limit of 256"),
    ("set = quite=yes", "'quite'"),
    ("set = mode=wild", "'wild'"),
    ("set = mode=toggle", "mode=next"),
    ("set = quiet=next", "needs 'values'"),
    ("set = quiet=yes quiet=no", "twice"),
    ("set = day=yes\n[input day]\ntime = 08:00-20:00", "has a source"),
    ("brightness = 50% 140%", "'140%'"),
    ("when = mode is wild", "'wild'"),
    ("set = quiet=no\nwhen = quiet\n[scene b]\nwhen = not quiet\nset = quiet=yes", "a -> b -> a"),
])
def test_the_check_names_the_line_and_the_word(isled, lines, words):
    errors = isled.check(f"[scene a]\n{lines}\n{BOARD}", status=1).stderr
    line = 6 if "->" in words else 2
    assert f"isled.ini:{line}: " in errors and words in errors


@pytest.mark.parametrize("scenes", [
    "when = quiet\nset = quiet=no",
    "when = mode is party\nset = mode=focus\n[scene b]\nwhen = mode is focus\nset = mode=calm",
    "when = quiet for 1s\nset = quiet=no\n[scene b]\nwhen = not quiet\nset = quiet=yes",
    "when = key.click and quiet\nset = quiet=toggle\n[input key]\ngpio = gpiochip0:5",
])
def test_what_comes_to_rest_is_no_circle(isled, scenes):
    assert "scene a:" in isled.check(f"[scene a]\n{scenes}\n{BOARD}").stdout


def test_a_checkpoint_brings_the_light_back(chip, isled):
    manager = isled.start(BOARD).manager
    manager.Adjust("first", {"color": "blue"})
    manager.SetColor("bar.2", "red")
    chip.wait_lit({3, 4})
    checkpoint = manager.Checkpoint()
    manager.SetColor("all", "white")
    manager.Power = False
    chip.wait_lit(set())
    manager.RollBack(checkpoint)
    chip.wait_lit({3, 4})
    manager.RollBack(0)
    chip.wait_lit({2})
    assert manager.Scenes == []
    assert "only the key 'fade'" in refusal(manager.RollBack, 0, {"color": "red"})

    for _ in range(255):
        manager.Checkpoint()
    manager.RollBack(checkpoint)
    chip.wait_lit({3, 4})
    manager.Checkpoint()
    assert "too old" in refusal(manager.RollBack, checkpoint)


def test_a_checkpoint_outlasts_a_reload_but_not_a_restart(chip, isled):
    manager = isled.start(BOARD + "[effect gone]\nbased-on = solid\n").manager
    manager.SetEffect("all", "gone")
    of_a_lost_effect = manager.Checkpoint()
    manager.SetColor("all", "blue")
    blue = manager.Checkpoint()
    manager.SetColor("all", "red")
    isled.write_config(BOARD)
    manager.Reload()
    manager.RollBack(blue)
    chip.wait_lit({3, 6, 9})
    assert "gone" in refusal(manager.RollBack, of_a_lost_effect)
    assert manager.GetPixels("bar.1") == bytes([0, 0, 255])

    isled.stop()
    manager = isled.start().manager
    for _ in range(2):
        manager.Checkpoint()
    assert "too old" in refusal(manager.RollBack, blue)


def test_large_checkpoints_give_way_sooner(isled):
    manager = isled.start("[chip dots]\nmodel = is31fl3741\nbus = sim:1\naddress = 0x30\n").manager
    for led in range(1, 301):  # at least 64 bytes each, so 250 checkpoints pass 4 MiB
        manager.SetColor(f"dots.{led}", "white")
    first, *_, last = [manager.Checkpoint() for _ in range(250)]
    assert "too old" in refusal(manager.RollBack, first)
    manager.RollBack(last)


def test_each_changed_property_is_named_in_a_signal_of_its_own(chip, isled):
    changed = isled.start(BOARD).watch("PropertyChanged")
    isled.manager.Power = False
    isled.manager.SaveScene("dark")
    wait_until(lambda: {("Power",), ("Scenes",)} <= set(changed.all()))
    assert ("Brightness",) not in changed.all()

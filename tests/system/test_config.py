"""Files on disk, --check, the command line and reload."""

import os
import shutil
import signal

import pytest
from harness import BUILD, SOURCE, DBusError, wait_until

ISLEDD = BUILD / "daemon/isledd"
NINE = """
[chip nine]
model = sn3199
bus = 1
address = 0x64
layout = rgb
"""
SIX = """
[chip six]
model = is31fl3196a
bus = 1
address = 0x65
"""


@pytest.mark.parametrize("path", sorted((SOURCE / "config").glob("**/*.ini")), ids=lambda p: p.name)
def test_shipped_files_pass_the_check(programs, path):
    result = programs.run(ISLEDD, "--check", "--config", path)
    assert result.stderr == "" and "LEDs: " in result.stdout


@pytest.mark.parametrize("board, leds", [("demo", 45), ("duppa-ring", 24), ("mochabin", 3),
                                         ("pyra", 5)])
def test_shipped_boards_light_up_when_simulated(isled, board, leds):
    isled.start((SOURCE / f"config/boards/{board}.ini").read_text(), "--simulate")
    isled.manager.Play("test", "all", "solid")
    wait_until(lambda: isled.manager.GetLight("all") == b"\xff" * 3 * leds)
    assert "violation" not in isled.log


def test_check_prints_the_board_and_touches_no_bus(rig, isled):
    rig.add_adapter(1).add_chip("sn3199", 0x64)
    printed = isled.check(NINE + "max-current = 17mA\n[cue a]\neffect = breathe\n"
                          "[cue b]\neffect = breathe\nrest = 600ms\n").stdout
    assert "chip nine: sn3199 at 0x64 on /dev/i2c-1\n  peak 15mA" in printed
    assert "led nine.2: channels 4 5 6" in printed
    assert "cue a:\n  effect breathe on 3 LEDs: the chip runs it alone" in printed
    assert "software, because the nearest times that the sn3199 has are rest = 520ms" in printed
    assert rig.log == []


def test_check_prints_every_key_as_it_was_read(isled):
    printed = isled.check(
        NINE + "white-balance = 1 0,8 70%\n"
        "[zone z]\nleds = nine.1..2\ntype = keyframes\nkeys = red 0%, amber 25%\nfade = 2 seconds\n"
        "[cue a]\ntarget = z.2\ntype = frames\nframe-1 = rgb(1.0, 0.5, 0.0)\nframe-2 = colour\n"
        "priority = 80\nduration = 30 minutes\n"
        "[cue b]\neffect = breathe\ncolours = dark orange, 0x00ff00\n").stdout
    chip, zone, frames, breath = (
        [line.strip() for line in part.splitlines()]
        for part in printed.replace("\nzone ", "\ncue ").split("\ncue "))
    assert {"fps = 60", "white-balance = 100% 80% 70%", "layout = rgb"} <= set(chip)
    assert {"keys = 0% #ff0000, 25% #ffbf00", "fade = 2000ms", "period = 2000ms"} <= set(zone)
    assert frames[1].startswith("type frames on 1 LED:")
    assert {"target = nine.2", "frame-1 = #ff8000", "frame-2 = color", "color = #ffffff",
            "priority = 80", "duration = 30min", "repeat = forever"} <= set(frames)
    assert {"type = breathe", "colors = #ff8c00, #00ff00", "priority = 50"} <= set(breath)
    assert [line for line in breath if line.startswith(("color =", "period", "depth"))] == []


def test_a_skipped_file_gets_a_note_unless_it_is_a_leftover(isled):
    for name in ["site.conf", "site.ini.txt", "a.ini~", "a.ini.dpkg-old", "README", ".a.ini.swp"]:
        isled.write_config("[daemon]\nfps = 30\n", f"conf.d/{name}")
    result = isled.check(NINE)
    assert "60 fps" in result.stdout
    assert [line.split("conf.d/")[1].split(", since")[0] for line in result.stderr.splitlines()] \
        == ["site.conf: note: is skipped", "site.ini.txt: note: is skipped"]


def test_a_colour_is_still_whatever_a_file_makes_of_solid(isled):
    config = NINE + "[effect solid]\ntype = breathe\n"
    isled.start(config, "--simulate")
    isled.manager.SetColor("nine", "red")
    assert isled.controller("nine").Engine == "static"
    isled.stop()
    isled.start(config, "--simulate")
    assert isled.controller("nine").Engine == "static"
    assert isled.manager.GetPixels("nine.1").hex() == "ff0000"


def test_only_a_program_in_its_build_folder_looks_for_effects_above_itself(programs, folder):
    for name in ["bin", "isled-effects"]:
        (folder / name).mkdir()
    (folder / "isled-effects/stray.ini").write_text("nonsense")
    (folder / "empty.ini").write_text("")
    programs.run(shutil.copy(ISLEDD, folder / "bin"), "--check", "--config", folder / "empty.ini")


def test_check_warns_of_a_standby_light_that_needs_the_daemon(isled):
    assert "stays dark" in isled.check(NINE + "[cue sleep]\neffect = rainbow\n").stdout
    assert "stays dark" not in isled.check(NINE + "[cue sleep]\neffect = breathe\n").stdout


def test_check_holds_cues_to_their_chips(isled):
    result = isled.check(NINE + "[cue a]\neffect = rainbow\noffload = require\n", status=1)
    assert "isled.ini:6: the chip cannot run this effect" in result.stderr
    assert result.stdout == ""


def test_files_are_read_in_order(isled):
    isled.write_config("[effect mine]\ntype = solid\ncolor = red\n", "effects/mine.INI")
    isled.write_config("[effect mine]\ncolor = #000002\n", "conf.d/20-b.ini")
    isled.write_config("[effect mine]\ncolor = #000001\n", "conf.d/10-a.ini")
    isled.write_config("nonsense", "conf.d/._20-b.ini")
    isled.write_config("nonsense", "conf.d/20-b.ini~")
    isled.start(NINE + "[zone z]\nleds = nine.1\neffect = mine\n", "--simulate")
    assert isled.manager.GetPixels("z").hex() == "000002"


@pytest.mark.parametrize("earlier, later, dropped", [
    ("effect = breathe\nstagger = 1s", "effect = solid", "stagger"),
    ("modulate = level\ndepth = 50%", "modulate = none", "depth"),
])
def test_a_later_file_may_leave_a_key_without_a_use(isled, earlier, later, dropped):
    isled.write_config(f"[zone z]\n{later}\n", "conf.d/later.ini")
    isled.start(NINE + f"[zone z]\nleds = nine.1\ncolor = #000003\n{earlier}\n", "--simulate")
    assert isled.manager.GetPixels("z").hex() == "000003"
    assert f"'{dropped}' is left out" in isled.log

    isled.write_config(f"[zone z]\n{later}\n{earlier.splitlines()[1]}\n", "conf.d/later.ini")
    assert "later.ini:3:" in isled.check(status=1).stderr


def test_an_effect_of_a_shipped_name_may_be_based_on_another(isled):
    isled.start(NINE + "[effect pulse]\nbased-on = solid\ncolor = #000004\n"
                "[zone z]\nleds = nine.1\neffect = pulse\n", "--simulate")
    assert isled.manager.GetPixels("z").hex() == "000004"


def test_check_says_when_it_cannot_print(isled):
    with open("/dev/full", "w") as full:
        assert "No space left" in isled.check(NINE, stdout=full, status=1).stderr


def test_what_is_no_ini_file_is_refused(programs, folder):
    os.mkfifo(folder / "pipe")
    (folder / "limit").write_text(";\n" * (1 << 19))
    (folder / "over").write_text(";\n" * (1 << 19) + "\n")
    programs.run(ISLEDD, "--check", "--config", folder / "limit")
    for name, words in [("over", "limit of 1 MiB"), ("pipe", "a pipe"), (".", "a directory"),
                        ("missing", "No such file")]:
        assert words in programs.run(ISLEDD, "--check", "--config", folder / name, status=1).stderr


def test_exit_statuses(programs, isled):
    assert "--state-dir" in programs.run(ISLEDD, "--help").stdout
    programs.run(ISLEDD, "--nonsense", status=2)
    programs.run(ISLEDD, "stray", status=2)
    assert "needs a path" in programs.run(ISLEDD, "--state-dir", "", status=2).stderr
    assert isled.launch("[chip a]").wait() == 1
    isled.start("")
    isled.wait_log("no chips yet")
    second = programs.run(ISLEDD, "--session", "--config", isled.config, status=1)
    assert "another isledd is running" in second.stderr


@pytest.fixture
def adapter(rig):
    return rig.add_adapter(1)


def test_a_bad_reload_leaves_everything_running(adapter, isled):
    nine = adapter.add_chip("sn3199", 0x64)
    isled.start(NINE)
    isled.write_config("[daemon]\nfps = 0\n" + SIX + "colour = red\n")
    with pytest.raises(DBusError, match=r"(?s)InvalidConfig.*isled.ini:2: fps.*isled.ini:8: "):
        isled.manager.Reload()
    isled.process.signal(signal.SIGHUP)
    wait_until(lambda: isled.log.count("the old one stays in force") == 2)
    isled.manager.SetColor("nine.2", "red")
    nine.wait_lit({4})


def test_a_reload_adds_and_removes_chips_and_blinks_nothing(adapter, isled, rig):
    nine, six = adapter.add_chip("sn3199", 0x64), adapter.add_chip("is31fl3196a", 0x65)
    isled.start(NINE)
    added, removed = isled.watch("InterfacesAdded"), isled.watch("InterfacesRemoved")
    ended = isled.watch("LayerEnded")
    isled.manager.SetColor("all", "red")
    isled.manager.Draw("pixels", "nine.3", b"\0\0\xff")
    nine.wait_lit({1, 4, 9})
    rig.forget()

    isled.write_config(SIX + NINE)
    isled.process.signal(signal.SIGHUP)
    assert added.wait()[0][0] == "/org/isled/controller/six"
    six.wait_lit({1, 2, 3, 4, 5, 6})
    isled.controller("six").Play("doomed", "six.1", "solid", {"color": "off"})
    six.wait_lit({2, 3, 4, 5, 6})

    isled.write_config(NINE)
    isled.manager.Reload()
    assert removed.wait()[0][0] == "/org/isled/controller/six"
    assert ended.wait() == [("doomed", "removed")]
    six.wait_lit(set())
    assert adapter.messages(0x64) == []
    isled.controller("nine").SetColor("nine.1", "lime")
    nine.wait_lit({2, 4, 9})


def test_a_zone_across_buses_stays_in_step(rig, isled):
    chips = [rig.add_adapter(bus).add_chip("sn3199", 0x64) for bus in (1, 2)]
    isled.start(NINE + NINE.replace("nine", "other").replace("bus = 1", "bus = 2"))
    isled.manager.SetEffect("nine.1 other.1", "blink", {"color": "red"})
    assert isled.controller("other").Engine == "software"
    for lit in [{1}, set(), {1}, set()]:
        wait_until(lambda: [chip.lit for chip in chips] == [lit, lit])
        pixels = isled.manager.GetPixels("nine.1 other.1")
        assert pixels[:3] == pixels[3:]


def test_curly_quotes_hold_a_value_together(isled):
    printed = isled.check(NINE + "[scene s]\nbase-1 = nine text text=“It’s on” font=‘5’\n").stdout
    assert "text = It’s on\n" in printed and "font = 5\n" in printed


@pytest.mark.parametrize("line, message", [
    ("range = 0 1,000", "the comma in '1,000' may be"), ("range = 1,500 2", "the comma in '1,500"),
    ("clock = HH:MM", "'HH:MM' would never change")])
def test_an_input_that_would_be_misread_is_refused(isled, line, message):
    assert message in isled.check(f"[input a]\n{line}\n", status=1).stderr

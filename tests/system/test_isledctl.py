"""isledctl's commands, judged by the light of the chips and by what they print."""

import errno
import itertools
import os
import re
import signal

import pytest

from harness import wait_until
from isledctl_board import CONFIG, ctl_json, json_lines, start_board


@pytest.fixture
def chips(rig, isled):
    chips = start_board(rig, isled)
    wait_until(lambda: all(isled.controller(name).State == "online" for name in vars(chips)))
    return chips


def row(text, start):
    """The cells of the first line that starts so."""
    return re.split(r"  +", next(line for line in text.splitlines() if line.startswith(start)))


def test_color_and_effect_set_the_base(isled, chips):
    assert isled.ctl("color", "bar.1,電源", "red").stdout == ""
    chips.bar.wait_lit({1})
    chips.panel.wait_lit({21})
    isled.ctl("effect", "bar", "solid", "color=rgb(0, 255, 0)")
    chips.bar.wait_lit({2, 5, 8})
    isled.ctl("reset")
    chips.bar.wait_lit(set())


def test_layers_and_cues_cover_the_base(isled, chips):
    isled.ctl("color", "bar.2", "red")
    isled.ctl("cue", "updating")
    chips.bar.wait_lit({6})
    isled.ctl("play", "alarm", "bar.2", "solid", "color=lime", "priority=90")
    chips.bar.wait_lit({5})
    isled.ctl("stop", "alarm")
    chips.bar.wait_lit({6})
    isled.ctl("stop", "updating")
    chips.bar.wait_lit({4})


@pytest.mark.parametrize("chip", [[], ["BAR"]])
def test_brightness_and_power(isled, chips, chip):
    isled.ctl("color", "bar.1", "red")
    full = wait_until(lambda: chips.bar.light[0])
    for change, level in [("+10", 100), ("60%", 60), ("-10", 50), ("-70", 0), ("+50", 50)]:
        isled.ctl("brightness", *chip, change)
        assert isled.ctl("brightness", *chip).stdout == f"{level}\n"
    assert ctl_json(isled, "brightness", *chip) == {"brightness": 50}
    assert isled.manager.Brightness == (100 if chip else 50)
    wait_until(lambda: chips.bar.light[0] == pytest.approx(full * 0.5 ** 2.2, rel=0.03))
    isled.ctl("off", *chip)
    chips.bar.wait_lit(set())
    assert isled.manager.Power == bool(chip)
    isled.ctl("on", *chip)
    chips.bar.wait_lit({1})


def test_on_says_when_the_master_switch_is_off(isled, chips):
    isled.ctl("off")
    assert "master switch is off" in isled.ctl("on", "bar").stderr


@pytest.mark.parametrize("start", [["play", "job", "bar.2", "solid", "color=blue"],
                                   ["cue", "updating"]])
def test_a_layer_lasts_while_its_command_runs(isled, chips, folder, start):
    isled.ctl("color", "bar.2", "red")
    os.mkfifo(folder / "status")
    held = isled.start_ctl(*start, "--", "sh", "-c", 'exit $(cat "$0")', folder / "status")
    chips.bar.wait_lit({6})
    (folder / "status").write_text("7")
    assert held.wait() == 7
    assert isled.manager.Layers == []
    chips.bar.wait_lit({4})


def test_a_command_that_ends_leaves_a_layer_that_another_has_taken_over(isled, chips, folder):
    os.mkfifo(folder / "end")
    first = isled.start_ctl("play", "job", "bar.1", "solid", "color=red", "--",
                            "cat", folder / "end")
    chips.bar.wait_lit({1})
    isled.manager.Play("job", "bar.1", "solid", {"color": "blue", "lease": "yes"})
    (folder / "end").write_text("")
    assert first.wait() == 0
    assert isled.manager.GetPixels("bar.1").hex() == "0000ff"


def test_play_passes_signals_on(isled, chips):
    script = 'trap "echo got it" USR1; echo started; while :; do sleep 0.05; done'
    held = isled.start_ctl("play", "job", "bar", "solid", "--", "sh", "-c", script)
    held.wait_log("started")
    held.signal(signal.SIGUSR1)
    held.wait_log("got it")
    assert held.stop() == 128 + signal.SIGTERM
    chips.bar.wait_lit(set())


def test_the_layer_goes_when_isledctl_is_killed(isled, chips):
    reader, writer = os.pipe()
    held = isled.start_ctl("play", "job", "bar.1", "solid", "color=red", "--", "cat", stdin=reader)
    chips.bar.wait_lit({1})
    held.kill()
    chips.bar.wait_lit(set())
    os.close(reader)
    os.close(writer)


def test_play_and_commands_that_cannot_run(isled, chips, folder):
    play = ["play", "job", "bar", "solid", "--"]
    assert "cannot run" in isled.ctl(*play, folder / "missing", status=127).stderr
    isled.ctl(*play, isled.config, status=126)
    assert isled.ctl(*play, "echo", "--json", "--help").stdout == "--json --help\n"
    assert isled.ctl("play", "job", "nothing", "solid", "--", "echo", "ran", status=1).stdout == ""


def test_list(isled, chips):
    isled.ctl("color", "電源", "#123456")
    text = isled.ctl("list").stdout
    assert row(text, "bar") == ["bar", "sn3199", "/dev/i2c-1", "0x64", "online", "bar.1-3"]
    assert row(text, "keys")[-1] == "keys.1-8 keys.10-15"
    assert row(text, "front") == ["front", "bar.3-1 電源"]
    assert row(text, "updating") == ["updating", "bar.2", "solid", "80"]

    lines = isled.ctl("list", "leds").stdout.splitlines()
    assert lines[0] == "LED      CHIP   CHANNELS  COLOR"
    assert lines[-1] == "電源     panel  21 20 19  #123456"  # each of the two takes two columns

    everything = ctl_json(isled, "list")
    assert [chip["address"] for chip in everything["chips"]] == [0x64, 0x74, 0x60]
    assert everything["leds"][-1]["channels"] == [21, 20, 19]
    assert everything["leds"][-1]["color"] == "#123456"
    assert ctl_json(isled, "list", "zones") == everything["zones"]


def test_effects(isled, chips):
    assert row(isled.ctl("effects").stdout, "vu")[1:3] == ["meter", "sound"]
    assert {"breathe", "rainbow"} < {effect["name"] for effect in ctl_json(isled, "effects")}
    assert "rise" in ctl_json(isled, "effects", "breathe")["keys"]
    assert [name for name in ["beat", "comet", "solid"]
            if "speed" in ctl_json(isled, "effects", name)["keys"]] == ["comet"]
    assert row(isled.ctl("effects", "breathe").stdout, "rise")[1].endswith("s")
    assert "color" in row(isled.ctl("effects", "chase").stdout, "frame-4")[1]


def test_status(isled, chips):
    isled.ctl("color", "電源", "white")
    isled.ctl("effect", "bar", "breathe")
    isled.ctl("play", "show", "keys", "rainbow")
    wait_until(lambda: isled.controller("bar").Engine == "chip")
    wait_until(lambda: len(chips.panel.lit) == 3)
    text = isled.ctl("status").stdout
    assert row(text, "bar")[:4] == ["bar", "online", "100%", "chip"]
    current, budget = re.fullmatch(r"(\S+) of (\S+) mA", row(text, "panel")[4]).groups()
    assert float(current) == pytest.approx(sum(chips.panel.light) / 1000, rel=0.05)
    assert budget == "300"
    assert row(text, "show") == ["show", "keys", "50", "software", "rainbow"]
    assert isled.controller("keys").EngineReason.strip() in text and "WHY" in text
    assert f"Audio:  {isled.manager.AudioState}" in text


def test_status_measures_the_bus_load(isled, chips):
    isled.ctl("effect", "keys", "breathe", "rise=300ms", "fall=300ms", "hold=0", "rest=0")

    def loads():
        return {chip["name"]: chip["bus_load"] for chip in ctl_json(isled, "status")["chips"]}

    # 19 bytes or more of 90 µs each, 60 times a second, take a tenth of the time.
    wait_until(lambda: (load := loads())["keys"] > 0.05 and load["bar"] == 0)


def test_status_explains_a_dead_chip(isled, chips):
    chips.bar.fail(errno.ENXIO)
    isled.ctl("color", "bar", "red")
    wait_until(lambda: isled.controller("bar").State == "offline")
    text = isled.ctl("status", "bar").stdout
    assert row(text, "bar")[1] == "offline" and int(row(text, "bar")[-1]) > 0
    assert isled.controller("bar").LastError in text and "LAST ERROR" in text
    assert "panel" not in text


def test_reload(isled, chips):
    isled.write_config(CONFIG + "    [zone back]\n    leds = bar.9\n    colr = red\n")
    lines = isled.ctl("reload", status=1).stderr.splitlines()
    assert re.match(r".*isled\.ini:\d+: ", lines[0]) and "nothing was changed" in lines[-1]
    isled.write_config(CONFIG + "    [zone back]\n    leds = bar.3\n")
    isled.ctl("reload")
    isled.ctl("color", "back", "blue")
    chips.bar.wait_lit({9})


def lit_alone(chip):
    """In order, the channels that were for a time the only one lit."""
    states = ([number for number, light in enumerate(moment.average, 1) if light]
              for moment in chip.history)
    return [lit[0] for lit, _ in itertools.groupby(states) if len(lit) == 1]


def test_identify_lights_each_channel_alone_and_names_it(rig, isled, chips):
    isled.ctl("color", "bar.1-2", "white")
    chips.bar.wait_lit({1, 2, 3, 4, 5, 6})
    rig.forget()
    walk = isled.ctl("identify", "front.2-3,電源,bar.1,keys.10", "--step", "0.3", "--json")
    chips.bar.wait_lit({1, 2, 3, 4, 5, 6})
    chips.keys.wait_lit(set())
    assert lit_alone(chips.bar)[:6] == [4, 5, 6, 1, 2, 3]
    assert lit_alone(chips.panel) == [21, 20, 19]
    assert lit_alone(chips.keys) == [10]
    named = [(line["led"], line["color"], line["pins"]) for line in json_lines(walk.stdout)]
    assert named[2:4] == [("bar.2", "blue", "OUT6"), ("bar.1", "red", "OUT1")]
    assert named[6:] == [("電源", "red", "SW2/CS3"), ("電源", "green", "SW2/CS2"),
                         ("電源", "blue", "SW2/CS1"), ("keys.10", "mono", "OUT10")]


def test_identify_covers_alerts_and_can_be_interrupted(isled, chips):
    isled.ctl("play", "alarm", "front", "solid", "color=blue", "priority=100")
    walk = isled.start_ctl("identify", "front", "--step", "60")
    walk.wait_log("bar.3  red    channel  7 of bar (OUT7)")
    chips.bar.wait_lit({7})
    assert walk.stop(signal.SIGINT) == 0
    chips.bar.wait_lit({3, 6, 9})


def test_identify_says_why_nothing_will_light(isled, chips):
    isled.ctl("off", "bar")
    assert "isledctl on bar" in isled.ctl("identify", "bar.1", "--step=0.01").stderr


def test_diagnose(isled, chips):
    assert isled.ctl("diagnose").stdout == "panel: no faults\n"
    chips.panel.set_led(20, "open")
    assert row(isled.ctl("diagnose", "panel", status=1).stdout, "電源") == [
        "電源", "20", "SW2/CS2", "open"]
    assert ctl_json(isled, "diagnose", status=1) == [{"chip": "panel", "tested": True, "faults": [
        {"led": "電源", "channel": 20, "pins": "SW2/CS2", "fault": "open"}]}]
    chips.panel.fail(errno.ENXIO)
    assert isled.ctl("diagnose", status=1).stdout == "panel: not tested\n"


def test_gpio(isled, chips):
    chips.keys.set_input(9, True)
    isled.ctl("gpio", "set", "keys", "OUT16", "high")
    assert chips.keys.pin(16)
    wait_until(lambda: isled.ctl("gpio", "get", "9").stdout == "1\n")
    isled.ctl("gpio", "set", "16", "false")
    assert not chips.keys.pin(16)
    assert isled.ctl("gpio").stdout == ("CHIP  CHANNEL  DIRECTION  LEVEL\n"
                                        "keys        9  input      high\n"
                                        "keys       16  output     low\n")
    assert ctl_json(isled, "gpio", "get", "16") == {"chip": "keys", "channel": 16, "level": False}


def test_gpio_watch(isled, chips):
    watch = isled.start_ctl("gpio", "watch")

    def toggle_until_seen():
        level = not isled.controller("keys").Get(9)
        chips.keys.set_input(9, level)
        isled.ctl("gpio", "watch", "--seconds", "0.3")
        return "keys 9 high" in watch.log and "keys 9 low" in watch.log

    wait_until(toggle_until_seen)


def test_refusals_say_what_would_do(isled, chips):
    for arguments, advice in [
        (["color", "frnt", "red"], "front"),
        (["effect", "bar", "rainbw"], "rainbow"),
        (["cue", "updatin"], "updating"),
        (["effects", "comit"], "did you mean 'comet'?"),
        (["on", "pnael"], "did you mean 'panel'?"),
        (["off", "all"], "leave it out"),
        (["off", "front"], "isledctl color front off"),
        (["status", "elsewhere"], "isledctl list"),
        (["identify", "frnt"], "front"),
        (["diagnose", "bar"], "isledctl identify bar"),
        (["gpio", "list", "bar"], "gpio-inputs"),
    ]:
        result = isled.ctl(*arguments, status=1)
        assert advice in result.stderr and result.stdout == ""


def test_status_marks_a_layer_that_is_ending(isled):
    isled.start("[chip bar]\nmodel = sn3199\nbus = sim\naddress = 0x64\n")
    isled.manager.Play("note", "all", "solid")
    isled.manager.Play("note", "all", "solid", {"fade": "30min"})
    assert "ending" not in isled.ctl("status").stdout
    isled.manager.Stop("note")
    assert "note (ending)" in isled.ctl("status").stdout

"""What isledctl draws on a real terminal, and what it prints in its place without one."""

import os
import re
from contextlib import closing

import pytest

from harness import wait_until
from harness.sound import tone
from harness.terminal import Terminal
from isledctl_board import json_lines, program, start_board

RED, LIME, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)

# Declared in an order that is not the order of their places.
POSITIONS = """
    [led low]
    chip = panel
    channels = 1 2 3
    position = 0 2

    [led east]
    chip = panel
    channels = 4 5 6
    position = 4 0

    [led west]
    chip = panel
    channels = 7 8 9
    position = 0 0
"""


@pytest.fixture
def terminal(rig, isled, folder, programs):
    start_board(rig, isled, POSITIONS)
    for led, color in [("west", "red"), ("east", "lime"), ("low", "blue")]:
        isled.manager.SetColor(led, color)
    terminal = Terminal(folder, programs)
    yield terminal
    terminal.close()


@pytest.mark.parametrize("command", [["status"], ["why", "panel"]])
def test_long_values_are_cut_only_on_a_terminal(rig, isled, command):
    start_board(rig, isled, POSITIONS)
    isled.manager.SetEffect("panel", "text", {"text": "a" + "é" * 200})
    assert "é" * 200 in isled.ctl(*command).stdout
    ours, theirs = os.openpty()
    with open(ours, "rb", 0) as screen, open(theirs, "wb") as output:
        assert isled.start_ctl(*command, stdout=output).wait() == 0
        output.write(b"\0")
        output.flush()
        shown = b"".join(iter(lambda: screen.read(1), b"\0"))
    assert "text=a" + "é" * 31 + "…" in shown.decode()


def places(terminal):
    found = [terminal.find_color(color) for color in (RED, LIME, BLUE)]
    return all(found) and found


def test_watch_lays_leds_out_by_position_and_follows_the_size(terminal):
    terminal.run(program(), "--session", "watch", "--caption", "Try this")
    west, east, low = wait_until(lambda: places(terminal))
    assert west[1] == east[1] < low[1] and abs(west[0] - low[0]) <= 1 and west[0] < east[0]
    assert re.search(r"^ +keys ", terminal.text, re.MULTILINE) and "Try this" in terminal.text

    terminal.resize(160, 50)
    wait_until(lambda: (found := places(terminal)) and found[0][0] > west[0] + 20)
    terminal.resize(12, 4)
    terminal.resize(1, 1)
    terminal.resize(80, 24)
    wait_until(lambda: places(terminal) == [west, east, low])


def test_watch_outlasts_the_daemon_and_follows_a_reload(isled, terminal):
    terminal.run(program(), "--session", "watch")
    terminal.wait_text("21 LEDs")
    isled.stop()
    terminal.wait_text("Waiting for isledd")
    isled.restart()
    wait_until(lambda: places(terminal))
    isled.write_config("", "conf.d/extra.ini")
    isled.manager.Reload()
    terminal.wait_text("18 LEDs")
    isled.manager.Power = False
    terminal.wait_text("switched off")


@pytest.mark.parametrize("command", ["watch", "levels"])
@pytest.mark.parametrize("key", ["q", "C-c", "C-z", None])
def test_the_terminal_is_restored(terminal, folder, command, key):
    # Unlike bash, dash neither edits lines nor mends the terminal after a program.
    terminal.type(f"exec dash\nstty -g >{folder}/before\n")
    terminal.run(program(), "--session", command, *([] if key else ["--seconds", "0.5"]))
    if key:
        terminal.wait_text("q quits")
        assert terminal.ask("cursor_flag") == "0"
        terminal.press(key)
    terminal.wait_text("status=147" if key == "C-z" else "status=0")
    assert [terminal.ask(flag) for flag in ("alternate_on", "cursor_flag", "wrap_flag")] == [
        "0", "1", "1"]
    terminal.type(f"stty -g | cmp - {folder}/before; echo compared=$?\n")
    terminal.wait_text("compared=0")
    if key == "C-z":
        terminal.type("fg\n")
        terminal.wait_text("q quits")
        terminal.press("q")
        terminal.wait_text("compared=0")


def test_swatches_show_on_a_terminal_unless_no_color_is_set(terminal):
    terminal.run("env", "NO_COLOR=1", program(), "--session", "list")
    terminal.wait_text("status=0")
    assert "●" not in terminal.text and not terminal.find_color(RED)
    terminal.run(program(), "--session", "list")
    wait_until(lambda: places(terminal))


def test_watch_in_a_pipe_prints_changes_as_text(rig, isled):
    start_board(rig, isled)
    watch = isled.start_ctl("watch")
    watch.wait_log("bar ...  keys ..............  panel .\n")
    isled.manager.SetColor("bar.2 keys.1", "white")
    watch.wait_log("bar .@.  keys @.............  panel .\n")
    isled.stop()
    watch.wait_log("Waiting for isledd")
    assert "\x1b" not in watch.log


def test_watch_gives_exact_colors_as_json(rig, isled):
    start_board(rig, isled)
    isled.manager.SetColor("bar.1", "magenta")
    watch = isled.start_ctl("watch", "--json")
    wait_until(lambda: "#ff00ff" in [line["leds"]["bar.1"] for line in json_lines(watch.log)])


def test_a_live_command_fails_when_the_bus_goes(rig, isled, bus):
    start_board(rig, isled)
    watch = isled.start_ctl("watch")
    watch.wait_log("bar ...")
    isled.stop()
    bus.close()
    assert watch.wait() == 1 and "the bus has closed" in watch.log


def test_levels_say_why_there_is_no_sound(rig, isled):
    start_board(rig, isled)
    levels = isled.start_ctl("levels")
    levels.wait_log("# unavailable: ")
    levels.wait_log("level 0.00  left 0.00")
    line = json_lines(isled.ctl("levels", "--json", "--seconds", "0.2").stdout)[0]
    assert (line["level"], line["band_16"], line["audio_state"]) == (0, 0, "unavailable")


def test_levels_follow_the_sound(rig, isled, server, folder, programs):
    server.start()
    start_board(rig, isled, "[audio]\ngain = 0dB\n")
    server.play(tone(1000, 0, right=False))
    levels = isled.start_ctl("levels", "--json")
    wait_until(lambda: any(line["left"] > 0.9 and line["right"] == 0 and line["band_9"] > 0.3
                           for line in json_lines(levels.log)))
    terminal = Terminal(folder, programs)
    try:
        terminal.run(program(), "--session", "levels")
        wait_until(lambda: re.search(r"left +▆+ +(9\d|100)%.*\n +right +▆+ +0%", terminal.text),
                   lambda: terminal.text)
        assert "listening" in terminal.text and ".monitor" in terminal.text
    finally:
        terminal.close()


@pytest.mark.parametrize("keys, last", [("model = is31fl3741\naddress = 0x30", 351),
                                        ("board = adafruit-13x9", 117)])
def test_watch_has_room_for_a_351_channel_chip(isled, folder, programs, keys, last):
    isled.start(f"[chip big]\nbus = sim\n{keys}\n")
    isled.manager.SetColor(f"big.{last}", "white")
    with closing(Terminal(folder, programs)) as terminal:
        terminal.run(program(), "--session", "watch")
        terminal.wait_text(f"{last} LEDs")
        wait_until(lambda: terminal.find_color((255, 255, 255)))
        isled.manager.SetColor(f"big.{last}", "off")
        wait_until(lambda: not terminal.find_color((255, 255, 255)))

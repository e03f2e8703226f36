"""model = kernel, on the rig's /sys. Most boards have gamma = 1, so levels are plain shares."""

import ctypes
import json
import os
import pwd
import struct
import time

import pytest

from harness import wait_until
from harness.basics import built, context_switches
from harness.daemon import ISLEDD

IN_MODIFY, IN_MOVED_TO = 0x2, 0x80
FAST = {"hold": "60ms", "rest": "40ms"}


def board(*leds, more="gamma = 1"):
    return f"[chip pc]\nmodel = kernel\ndevices = {' '.join(led.name for led in leds)}\n{more}\n"


def paint(isled, target, color):
    isled.manager.SetEffect(target, "solid", {"color": color})


def wait_at_rest(isled):
    """Waits for half a second in which no thread of the daemon runs."""
    def is_still():
        before = context_switches(isled.process.pid)
        time.sleep(0.5)
        return context_switches(isled.process.pid) == before
    wait_until(is_still, "the daemon to rest")


def test_each_device_is_one_led_in_its_own_steps_and_order(rig, isled):
    caps, status = rig.add_led("input3::capslock", 1), rig.add_led("rgb:x", 255, "blue red green")
    fine = rig.add_led("white:fine", 1000)
    isled.start(board(caps, status, fine))
    pc = isled.controller("pc")
    assert (pc.Model, pc.Bus, pc.Leds) == ("kernel", "", ["pc.1", "pc.2", "pc.3"])
    paint(isled, "pc", "#331100")
    caps.wait(brightness=1)
    status.wait(brightness=255, multi_intensity="0 51 17")
    fine.wait(brightness=200)
    assert "0x00" not in isled.ctl("list").stdout
    assert "unknown" in isled.ctl("status").stdout

    writes = pc.GetStatistics()["messages"]
    paint(isled, "pc.2", "blue")
    status.wait(multi_intensity="255 0 0")
    wait_at_rest(isled)
    assert pc.GetStatistics()["messages"] == writes + 1
    isled.manager.Power = False
    caps.wait(brightness=0)
    status.wait(multi_intensity="0 0 0")


@pytest.mark.parametrize("colors, color, levels", [
    ("red green blue white", "#ff8040", "191 64 0 64"),
    ("green red", "#ff80ff", "128 255"),
    ("amber blue ir", "#c86400", "200 0 0"),
    ("amber", "#000080", "128"),
])
def test_emitters_share_a_colour(rig, isled, colors, color, levels):
    led = rig.add_led("multi:x", colors=colors)
    isled.start(board(led))
    paint(isled, "pc", color)
    led.wait(multi_intensity=levels)


def test_a_layout_joins_mono_devices_with_gamma_and_balance(rig, isled):
    green, red, blue = leds = [rig.add_led(name) for name in ("g", "r", "b")]
    isled.start(board(*leds, more="layout = grb\nwhite-balance = 100% 100% 40%"))
    assert isled.controller("pc").Leds == ["pc.1"]
    paint(isled, "pc", "#ff80ff")
    red.wait(brightness=255)
    green.wait(brightness=round(255 * (128 / 255) ** 2.2))
    blue.wait(brightness=102)


def test_an_led_section_names_a_device_by_its_place_and_a_path_will_do(rig, isled):
    status, caps = rig.add_led("rgb:x", colors="red green blue"), rig.add_led("caps lock")
    isled.start(f'[chip pc]\nmodel = kernel\ndevices = {status.folder}/, "caps lock"\n'
                "[led status]\nchip = pc\nchannels = 1\n[led caps]\nchip = pc\nchannels = 2\n")
    paint(isled, "status", "cyan")
    paint(isled, "caps", "red")
    status.wait(multi_intensity="0 255 255")
    caps.wait(brightness=255)


def test_a_trigger_is_taken_and_given_back_at_exit_and_on_a_reload(rig, isled):
    disk = rig.add_led("disk", trigger="disk-activity")
    status = rig.add_led("rgb:x", colors="red green blue", trigger="heartbeat")
    isled.start(board(disk, status))
    paint(isled, "pc", "red")
    disk.wait(trigger="none", brightness=255)
    status.wait(trigger="none", multi_intensity="255 0 0")

    isled.write_config(board(status))
    isled.ctl("reload")
    disk.wait(trigger="disk-activity", brightness=0)
    status.wait(trigger="none", multi_intensity="255 0 0", brightness=255)
    isled.stop()
    status.wait(trigger="heartbeat", multi_intensity="255 255 255", brightness=0)


def test_a_trigger_comes_back_after_a_crash_and_after_a_light_that_stayed(rig, isled, folder):
    disk = rig.add_led("disk", trigger="disk-activity")
    (folder / "run").mkdir()
    isled.start(board(disk), env={"RUNTIME_DIRECTORY": str(folder / "run")})
    paint(isled, "pc", "white")
    disk.wait(brightness=255)
    isled.kill()
    isled.restart()
    isled.manager.Play("mark", "pc", "solid", {"color": "#333333", "stays": "exit"})
    isled.stop()
    assert (disk.trigger, disk["brightness"]) == ("none", "51")
    isled.restart()
    isled.stop()
    assert (disk.trigger, disk["brightness"]) == ("disk-activity", "0")
    assert list((folder / "run").iterdir()) == []


def test_a_trigger_is_noted_before_it_is_taken_and_the_note_is_never_torn(rig, isled, folder):
    """So a kill at any moment leaves what the next daemon needs to give it back."""
    disk, libc = rig.add_led("disk", trigger="disk-activity"), ctypes.CDLL(None)
    (folder / "run").mkdir()
    with os.fdopen(libc.inotify_init1(os.O_CLOEXEC), "rb", buffering=0) as watch:
        for path in (disk.folder, folder / "run"):
            assert libc.inotify_add_watch(watch.fileno(), bytes(path), IN_MODIFY | IN_MOVED_TO) > 0
        isled.start(board(disk), env={"RUNTIME_DIRECTORY": str(folder / "run")})
        paint(isled, "pc", "white")
        disk.wait(brightness=255)
        data, events = watch.read(65536), []
    while data:
        _, mask, _, size = struct.unpack_from("iIII", data)
        events.append((mask, data[16:16 + size].rstrip(b"\0").decode()))
        data = data[16 + size:]

    (note,) = (folder / "run").iterdir()
    assert events.index((IN_MOVED_TO, note.name)) < events.index((IN_MODIFY, "trigger"))
    assert (IN_MODIFY, note.name) not in events


def test_blinks_go_to_the_triggers_and_cost_no_wake_up(rig, isled):
    timer, still = rig.add_led("a", 100), rig.add_led("still")
    pattern, status = rig.add_led("b", triggers=["pattern"]), rig.add_led("c", colors="red green")
    isled.start(board(timer, pattern, status, still))
    paint(isled, "pc.4", "white")
    isled.manager.SetEffect("pc.1", "blink", FAST | {"color": "#808080"})
    isled.manager.SetEffect("pc.2-3", "blink", {"color": "#ff0000"})
    timer.wait(trigger="timer", delay_on=60, delay_off=40, brightness=50)
    pattern.wait(trigger="pattern", pattern="255 520 255 0 0 520 0 0")
    status.wait(trigger="pattern", pattern="255 520 255 0 0 520 0 0", multi_intensity="255 0")
    still.wait(trigger="none", brightness=255)
    assert isled.controller("pc").Engine == "chip"
    wait_at_rest(isled)

    isled.manager.Brightness = 20
    timer.wait(trigger="timer", brightness=10)
    pattern.wait(pattern="51 520 51 0 0 520 0 0")
    paint(isled, "pc.1", "white")
    timer.wait(trigger="none", brightness=20)
    isled.stop()
    assert (pattern.trigger, pattern["brightness"]) == ("none", "0")


@pytest.mark.parametrize("triggers, keys, reason", [
    ([], {}, "modprobe ledtrig-timer"),
    (["timer"], {"rise": "50ms"}, "only a blink"),
    (["timer"], {"delay": "10ms"}, "no delay"),
    (["timer"], {"colors": "red white"}, "one colour"),
])
def test_software_runs_what_a_trigger_cannot(rig, isled, triggers, keys, reason):
    led = rig.add_led("a", triggers=triggers)
    isled.start(board(led))
    isled.manager.SetEffect("pc", "blink", FAST | keys)
    for level in (255, 0, 255):
        led.wait(trigger="none", brightness=level)
    assert reason in isled.controller("pc").EngineReason


def test_a_device_that_comes_without_triggers_blinks_all_the_same(rig, isled):
    led = rig.add_led("a", triggers=[], plugged=False)
    rig.add_led("other")
    isled.start(board(led))
    isled.manager.SetEffect("pc", "blink", FAST)
    led.plug()
    for level in (255, 0, 255, 0):
        led.wait(brightness=level)


def test_devices_come_and_go_while_the_others_work(rig, isled):
    fixed = rig.add_led("fixed")
    late = rig.add_led("late", colors="green red blue", trigger="heartbeat", plugged=False)
    assert "no LED at /sys/class/leds/late now" in isled.check(board(fixed, late)).stderr
    isled.start()
    pc = isled.controller("pc")
    paint(isled, "pc", "red")
    fixed.wait(brightness=255)
    for _ in range(2):
        wait_until(lambda: pc.LastError == "there is no LED at /sys/class/leds/late", "the loss")
        assert pc.State == "offline"
        wait_at_rest(isled)
        late.plug()
        late.wait(trigger="none", multi_intensity="0 255 0", brightness=255)
        wait_until(lambda: pc.State == "online", "the return")
        late.unplug()


def test_a_star_follows_a_keyboard_whose_number_changes(rig, isled):
    nine, ten = (rig.add_led(f"input{n}::capslock", 1, trigger="kbd-capslock") for n in (9, 10))
    other = rig.add_led("input2::numlock", 1)
    assert isled.check("[chip pc]\nmodel = kernel\ndevices = input*::capslock").stderr == ""
    isled.start()
    paint(isled, "pc", "white")
    nine.wait(trigger="none", brightness=1)
    assert (ten.trigger, ten["brightness"]) == ("kbd-capslock", "0")

    nine.unplug()
    ten.wait(trigger="none", brightness=1)
    ten.unplug()
    wait_until(lambda: "no LED at /sys/class/leds/input*" in isled.controller("pc").LastError)
    back = rig.add_led("input11::capslock", 1, trigger="kbd-capslock")
    back.wait(trigger="none", brightness=1)
    isled.stop()
    assert (back.trigger, other["brightness"]) == ("kbd-capslock", "0")


def test_a_failed_write_is_reported_and_tried_again(rig, isled):
    led = rig.add_led("a")
    isled.start(board(led))
    wait_until(lambda: isled.controller("pc").GetStatistics()["frames"], "the first picture")
    (led.folder / "brightness").unlink()
    paint(isled, "pc", "white")
    wait_until(lambda: "/a/brightness: " in isled.controller("pc").LastError, "the failure")
    (led.folder / "brightness").touch()
    led.wait(brightness=255)
    wait_until(lambda: isled.controller("pc").State == "online", "the recovery")


def test_refresh_undoes_another_programs_writes(rig, isled):
    led = rig.add_led("a")
    isled.start(board(led, more="refresh = 50ms"))
    paint(isled, "pc", "white")
    led.wait(brightness=255)
    (led.folder / "trigger").write_text("none [heartbeat]\n")
    (led.folder / "brightness").write_text("7\n")
    led.wait(trigger="none", brightness=255)


def test_identify_names_the_device_of_each_channel(rig, isled):
    isled.start(board(rig.add_led("rgb:x", 255, "blue red green"), rig.add_led("mmc0::")))
    lines = isled.ctl("--json", "identify", "all", "--step", "1ms").stdout.splitlines()
    assert [json.loads(line)["pins"] for line in lines] == ["rgb:x"] * 3 + ["mmc0::"]

    changes = isled.watch("PropertiesChanged", isled.controller("pc").path)
    isled.write_config("[chip pc]\nmodel = kernel\ndevices = rgb:x " + rig.add_led("b").name)
    isled.manager.Reload()
    wait_until(lambda: any("/sys/class/leds/b" in changed.get("Devices", [])
                           for _, changed, _ in changes.all()), "the new list")


def test_a_simulation_writes_nothing(rig, isled):
    led = rig.add_led("a", trigger="heartbeat")
    isled.start(board(led), "--simulate")
    paint(isled, "pc", "white")
    wait_until(lambda: isled.controller("pc").GetStatistics()["frames"], "a picture")
    assert bytes(isled.manager.GetLight("pc")) == b"\xff\xff\xff"
    isled.stop()
    assert (led.trigger, led["brightness"]) == ("heartbeat", "0")


def test_scan_prints_a_configuration_for_every_led(rig, isled):
    assert "has no LEDs" in isled.ctl("scan", "kernel").stdout
    rig.add_led("a b;c", 1, trigger="kbd-capslock")
    rig.add_led("a:rgb", colors="green red blue")
    for number in range(70):
        rig.add_led(f"input{number}::scrolllock")
    text = isled.ctl("scan", "kernel").stdout
    assert isled.ctl("scan").stdout.endswith(text)
    assert json.loads(isled.ctl("--json", "scan", "kernel").stdout)[:2] == [
        {"name": "a b;c", "colors": "mono", "max_brightness": 1, "trigger": "kbd-capslock"},
        {"name": "a:rgb", "colors": "green red blue", "max_brightness": 255, "trigger": "none"}]
    result = isled.check(text)
    assert "LEDs: 72" in result.stdout and result.stderr == ""


@pytest.mark.parametrize("name", ["mine", "m*"])
def test_only_the_configured_leds_are_granted(rig, isled, programs, folder, name):
    mine, other = rig.add_led("mine"), rig.add_led("other")
    (folder / "private").mkdir()
    (folder / "private/brightness").touch()
    (mine.folder / "max_brightness").chmod(0o444)
    (mine.folder / "link").symlink_to(folder / "private/brightness")
    isled.write_config(f"[chip pc]\nmodel = kernel\ndevices = {name} {folder}/private")
    programs.run(built(ISLEDD), "--config", isled.config, "--grant-leds", "nobody")
    files = [*mine.folder.iterdir(), *other.folder.iterdir(), folder / "private/brightness"]
    assert {file for file in files if file.stat().st_uid == pwd.getpwnam("nobody").pw_uid} == {
        mine.folder / name
        for name in ("brightness", "trigger", "delay_on", "delay_off", "pattern")}


def test_the_list_goes_on_over_lines_though_names_have_colons(isled):
    result = isled.check("[chip pc]\nmodel = kernel\ndevices = input3::capslock ; a key\n"
                         "  rgb:status ; the front\n  mmc0::\n")
    assert "LEDs: 3," in result.stdout


@pytest.mark.parametrize("keys, message", [
    ("", "lacks the key 'devices'"),
    ("devices = a\nbus = 1", "has no 'bus'"),
    ("devices = a\ncurrent-budget = 10mA", "has no 'current-budget'"),
    ("devices = a /sys/class/leds/a/", "listed twice"),
    ("devices = a1:x a*:x", "listed twice"),
    ("devices = /sys/devices/*/a", "only a name takes a *"),
    ("devices = ../a", "nor a full path"),
    ('devices = b "a', "not closed"),
    ("devices = " + " ".join(f"d{n}" for n in range(65)), "up to 64"),
    ("devices = a\n[chip two]\nmodel = kernel\ndevices = a", "used twice, here and by chip 'pc'"),
    ("devices = a\n[led x]\nchip = pc\nchannels = 2", "which has 1 to 1"),
    ("devices = a\n[chip two]\nmodel = sn3199\nbus = 1\naddress = 0x64\ndevices = b",
     "it is for the kernel"),
])
def test_a_bad_section_is_refused(isled, keys, message):
    assert message in isled.check(f"[chip pc]\nmodel = kernel\n{keys}", status=1).stderr

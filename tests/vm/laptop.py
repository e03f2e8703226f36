"""model = kernel from the package, on the real LED class. kernel/isled-leds.c has the devices."""

import time
from pathlib import Path

from board import CONFIG, assert_confined, journal, run, unit_property, wait
from harness.basics import context_switches

CAPS, WAN, STATUS = (Path("/sys/class/leds", name)
                     for name in ("input9::capslock", "white:wan", "rgb:status"))


def read(led, file):
    return (led / file).read_text().strip()


def trigger(led):
    return read(led, "trigger").partition("[")[2].partition("]")[0]


def wait_light(led, first, second=0, third=0):
    """What the driver was asked for. STATUS has blue, red and green, in that order."""
    __tracebackhide__ = True
    wait(lambda: led.exists() and (led / "light").exists()
         and read(led, "light") == f"{first} {second} {third}", journal)


def wait_flashes(led, count):
    goal = int(read(led, "flashes")) + count
    wait(lambda: int(read(led, "flashes")) >= goal, f"{count} flashes")


def wake_ups():
    return context_switches(unit_property("MainPID"))


def blinks_alone(*leds):
    before = wake_ups()
    for led in leds:
        wait_flashes(led, 3)
    return wake_ups() == before


def test_the_confined_daemon_lights_the_configured_leds_and_owns_no_other(root):
    wait_light(CAPS, 1)
    wait(lambda: root.controller("laptop").State == "online", journal)
    assert_confined("isled")
    print(run("systemd-analyze", "security", "--threshold=12", "isled").splitlines()[-1])
    assert (CAPS / "brightness").owner() == (STATUS / "multi_intensity").owner() == "isled"
    assert (WAN / "brightness").owner() == (CAPS / "uevent").owner() == "root"


def test_a_colour_follows_multi_index():
    run("isledctl", "color", "laptop.2", "#ff8010")
    wait_light(STATUS, 0x10, 0xff, 0x80)


def test_scan_prints_ini_that_passes_the_check(tmp_path):
    text = run("isledctl", "scan", "kernel")
    assert "blue red green" in text and WAN.name in text
    (tmp_path / "isled.ini").write_text(text)
    run("isledd", "--check", "--config", tmp_path / "isled.ini")


def test_an_led_that_is_added_needs_only_a_reload(root):
    (WAN / "trigger").write_text("netdev")
    for file, value in [("device_name", "lo"), ("link", "1"), ("interval", "200")]:
        (WAN / file).write_text(value)
    wait_light(WAN, 100)
    with CONFIG.open("a") as config:
        config.write("[chip wan]\nmodel = kernel\ndevices = white:wan\ngamma = 1\n")
    run("isledctl", "reload")
    run("isledctl", "color", "wan", "#333333")
    wait_light(WAN, 20)
    assert trigger(WAN) == "none"


def test_a_blink_goes_to_timer_and_to_pattern_and_wakes_no_thread(root):
    root.manager.SetEffect("wan", "blink", {"color": "#808080", "hold": "300ms", "rest": "200ms"})
    root.manager.SetEffect("laptop.2", "blink", {"color": "red"})
    wait(lambda: trigger(WAN) == "timer"
         and (read(WAN, "delay_on"), read(WAN, "delay_off")) == ("300", "200"), journal)
    wait(lambda: trigger(STATUS) == "pattern" and read(STATUS, "pattern"), journal)
    assert root.controller("wan").Engine == root.controller("laptop").Engine == "chip"
    for _ in range(2):
        wait_light(WAN, 50)
        wait_light(WAN, 0)
        wait_light(STATUS, 0, 255, 0)
        wait_light(STATUS, 0)
    wait(lambda: blinks_alone(WAN, STATUS), "three flashes each with no wake-up")
    assert read(CAPS, "light") == "1 0 0"

    for led, asked in [(WAN, 500), (STATUS, 1040)]:
        wait_flashes(led, 1)
        start = time.monotonic()
        wait_flashes(led, 5)
        print(f"{trigger(led)}: {asked} ms take {(time.monotonic() - start) * 200:.0f} ms")


def test_a_running_blink_takes_a_new_brightness(root):
    root.manager.Brightness = 50
    wait_light(WAN, 25)
    wait(lambda: read(STATUS, "light") in ("0 127 0", "0 128 0"), journal)
    wait(lambda: blinks_alone(WAN, STATUS), "the blinks to go on")
    root.manager.Brightness = 100
    wait_light(WAN, 50)


def test_triggers_come_back_with_their_settings_even_after_a_crash():
    process = unit_property("MainPID")
    run("systemctl", "kill", "--signal=KILL", "isled")
    wait(lambda: unit_property("MainPID") not in ("0", process)
         and unit_property("ActiveState") == "active", journal)
    wait_light(CAPS, 1)
    run("systemctl", "stop", "isled")
    assert [trigger(led) for led in (CAPS, WAN, STATUS)] == ["none", "netdev", "none"], journal()
    assert [read(WAN, file) for file in ("device_name", "link", "interval")] == ["lo", "1", "200"]
    assert read(STATUS, "multi_intensity") == "30 10 20"
    assert read(CAPS, "light") == read(STATUS, "light") == "0 0 0"
    run("systemctl", "start", "isled")


def test_devices_go_and_come_back(root):
    run("isledctl", "color", "laptop.2", "lime")
    run("isledctl", "color", "wan", "white")
    wait_light(STATUS, 0, 0, 255)
    for _ in range(2):
        run("rmmod", "isled-leds")
        wait(lambda: "there is no LED" in root.controller("laptop").LastError, journal)
        run("modprobe", "isled-leds")
        wait_light(CAPS, 1)
        wait_light(WAN, 100)
        wait_light(STATUS, 0, 0, 255)
        wait(lambda: root.controller("laptop").State == "online", journal)


def test_a_star_finds_the_led_of_the_machines_own_keyboard():
    """QEMU's PS/2 keyboard, behind the kernel's own atkbd and input-leds."""
    [led] = Path("/sys/class/leds").glob("input*::numlock")
    config = CONFIG.read_text()
    assert trigger(led) == "kbd-numlock"
    CONFIG.write_text(config + "[chip keyboard]\nmodel = kernel\ndevices = input*::numlock\n")
    run("isledctl", "reload")
    run("isledctl", "color", "keyboard", "white")
    wait(lambda: (trigger(led), read(led, "brightness")) == ("none", "1"), journal)
    run("isledctl", "effect", "keyboard", "blink")
    wait(lambda: trigger(led) == "timer", journal)
    for level in "0101":
        wait(lambda: read(led, "brightness") == level, "the blink")

    CONFIG.write_text(config)
    run("isledctl", "reload")
    wait(lambda: (trigger(led), read(led, "brightness")) == ("kbd-numlock", "0"), journal)


def test_sleep_darkens_the_leds_and_resume_lights_them(board):
    flashes = int(read(CAPS, "flashes"))
    wait(lambda: "isledd" in run("systemd-inhibit", "--list"), "the delay lock")
    run("systemctl", "suspend")
    wait(lambda: board.wakings == 1, "the resume")
    wait_light(CAPS, 1)
    assert int(read(CAPS, "flashes")) == flashes + 1

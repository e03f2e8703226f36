"""isled-applet on a private X server: clicks and keys go in, and the chip's light comes out."""

import configparser
import pwd
import re
import time
from contextlib import closing
from pathlib import Path

import pytest

from applet_desktop import APPLET, Desktop, Portal, Tray
from harness import SOURCE, Bus, Daemon, now, wait_until
from harness.basics import built
from harness.sound import tone
from harness.system import system_bus_config

BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64
    layout = rgb
    columns = 3

    [zone middle]
    leds = bar.2

    [effect alarm]
    description = <b>Slow</b> & stern
    type = breathe
    color = red
    rise = 0
    hold = 2080ms
    fall = 0
    rest = 2080ms
"""
REDS, GREENS, BLUES = {1, 4, 7}, {2, 5, 8}, {3, 6, 9}
FULL = 20000 * 255 / 256
STAGE = (0x10, 0x12, 0x18)


@pytest.fixture
def desktop(folder, programs):
    with closing(Desktop(folder, programs)) as desktop:
        yield desktop


@pytest.fixture
def bar(rig):
    return rig.add_adapter(1).add_chip("sn3199", 0x64)


@pytest.fixture
def red_bar(bar, isled):
    isled.start(BOARD).manager.SetColor("all", "red")
    bar.wait_lit(REDS)
    return bar


def open_board(desktop, *arguments, **options):
    """Returns once the window shows the red bar, and so has heard from the daemon."""
    window = desktop.start(*arguments, **options)
    wait_preview(desktop, {"red"})
    return window


@pytest.fixture
def window(red_bar, desktop):
    return open_board(desktop, "--session")


@pytest.fixture
def tray(bus):
    with closing(Tray(bus)) as tray:
        yield tray


def glows(desktop):
    """The primaries that shine on the stage, each with how many shades; None without a stage."""
    colors = desktop.colors((30, 130, 520, 220))
    if STAGE not in colors:
        return None
    shades = {name: sum(color[i] > 60 + sum(color) - color[i] for color in colors)
              for i, name in enumerate(["red", "green", "blue"])}
    return {name: count for name, count in shades.items() if count}


def wait_preview(desktop, names):
    __tracebackhide__ = True
    wait_until(lambda: (seen := glows(desktop)) is not None and set(seen) == names,
               lambda: f"{names} in the preview, not {glows(desktop)}")


def wait_explanation(desktop, text):
    __tracebackhide__ = True
    desktop.window.wait_text(text)
    wait_until(lambda: glows(desktop) is None, "the preview to give way")


def flashes(chip):
    """How often the chip, left to itself, will light channel 1 in the next 41.6 s."""
    start = now()
    lit = [chip.moment(start + step * 0.26).average[0] > 0 for step in range(161)]
    return sum(after and not before for before, after in zip(lit, lit[1:]))


def test_the_mouse_sets_power_brightness_zone_effect_and_colour(window, desktop, bar, isled):
    power, brightness = window.find("Power"), window.find("Brightness")
    desktop.click(power)
    bar.wait_lit(set())
    wait_preview(desktop, set())
    desktop.click(power)
    bar.wait_lit(REDS)
    desktop.click(brightness, across=0.5)
    wait_until(lambda: 0.1 < bar.light[0] / FULL < 0.35)  # about 0.5 to the gamma of 2.2
    desktop.drag(brightness, 0.5, 1.2)
    wait_until(lambda: bar.light[0] == FULL)

    desktop.click(window.find("Green"))
    bar.wait_lit(GREENS)
    desktop.click(window.find("Hue"), across=0.6)
    bar.wait_lit(GREENS | BLUES)

    desktop.click(window.find("Zone"))
    desktop.choose_below(1)
    desktop.click(window.find("Blue"))
    bar.wait_lit(GREENS - {5} | BLUES)
    assert [name for name, _ in isled.manager.Bases][-1] == "middle"

    effects = window.find("Effect")
    effects.wait_text("<b>Slow</b> & stern")
    alarm, solid = effects.find("alarm"), effects.find("solid")
    last_in_sight = solid.box[1]
    desktop.wheel_down(solid, 20)
    wait_until(lambda: alarm.box[1] < last_in_sight + 10, "the list to scroll to its end")
    desktop.click(alarm)
    wait_until(lambda: isled.manager.Bases[-1][1]["keys"] == {"color": "blue"} and
               bar.status.running, "the chip to flash the zone in the colour that it had")
    desktop.click(window.find("The effect’s own colours"))
    bar.wait_lit({2, 3, 4, 8, 9})


def test_the_keyboard_reaches_every_control(window, desktop, bar, isled):
    desktop.press("alt+b", "Home")
    bar.wait_lit(set())
    desktop.press("End")
    wait_until(lambda: bar.light[0] == FULL)
    desktop.press("alt+p")
    bar.wait_lit(set())
    desktop.press("alt+p")
    bar.wait_lit(REDS)

    desktop.press("alt+c")
    desktop.type("lme")
    desktop.press("Return")
    window.wait_text("did you mean 'lime'?")
    assert bar.lit == REDS
    desktop.press("Left", "Left", "i", "Return")
    bar.wait_lit(GREENS)
    desktop.press("Tab", "Tab", "Right", "Right", "space")  # the arrow, white, warm white, red
    bar.wait_lit(REDS)

    desktop.press("alt+e", "End", "Return")
    wait_until(lambda: flashes(bar) == 10, "a flash every 4.16 s")
    desktop.press("alt+s", "Page_Up")
    wait_until(lambda: flashes(bar) == 20, lambda: f"twice the pace, not {flashes(bar)}")

    desktop.press("alt+z")
    desktop.choose_below(1)
    desktop.press("alt+c")
    desktop.type("blue")
    desktop.press("Return")
    wait_until(lambda: (crest := bar.moment().crest)[0] > 0 and crest[5] > 0 and crest[3] == 0)

    isled.manager.Play("alert", "all", "solid", {"color": "lime"})
    bar.wait_lit(GREENS)
    window.find("Stop alert")
    desktop.press("alt+l", "Tab", "space")
    wait_until(lambda: not bar.lit & GREENS and isled.manager.Layers == [])

    desktop.press("ctrl+q")
    assert desktop.process.wait() == 0


def test_it_follows_changes_made_elsewhere(window, desktop, bar, isled):
    assert glows(desktop)["red"] > 20, "a glow has many shades"
    isled.manager.Draw("stream", "all", bytes([0, 255, 0]) * 3)
    wait_preview(desktop, {"green"})
    isled.manager.Draw("stream", "all", bytes([0, 255, 0, 0, 0, 0, 0, 0, 255]))
    wait_preview(desktop, {"green", "blue"})

    layers = window.find("Layers")
    isled.manager.Play("<i>top", "middle", "solid", {"color": "red", "priority": "80"})
    layers.wait_text("solid on middle · priority 80")
    assert layers.names()[:2] == ["<i>top", "stream"]
    desktop.click(layers.find("Stop stream"))
    bar.wait_lit(REDS)
    wait_until(lambda: "stream" not in layers.names())

    isled.manager.Brightness = 40
    isled.manager.SetEffect("all", "alarm", {"color": "teal", "speed": "4"})
    brightness, speed, color = map(window.find, ["Brightness", "Speed", "Colour"])
    wait_until(lambda: (brightness.value, speed.value, color.text) == (40, 2, "teal"))
    effects = window.find("Effect")
    assert effects.find("alarm").selected and not effects.find("solid").selected
    isled.manager.SetColor("middle", "red")
    wait_until(lambda: not effects.find("alarm").selected and not speed.sensitive)

    isled.write_config(BOARD + "    [effect novelty]\n    based-on = solid\n")
    isled.manager.Reload()
    effects.find("novelty")


def test_it_shows_each_chips_health(bar, rig, isled, desktop):
    other = rig.add_adapter(2).add_chip("is31fl3216", 0x74)
    isled.start(BOARD + """
    [chip dots]
    model = is31fl3216
    bus = 2
    address = 0x74
    """)
    chips = desktop.start("--session").find("Chips")
    chips.wait_text("IS31FL3216 · steady")
    assert chips.names()[:2] == ["bar", "dots"]
    isled.manager.SetEffect("bar", "alarm")
    chips.wait_text("SN3199 · runs by itself")

    other.fail()
    isled.manager.SetColor("dots", "white")
    chips.wait_text("IS31FL3216 · offline")
    chips.wait_text(isled.controller("dots").LastError)
    assert chips.names()[:2] == ["dots", "bar"]
    other.heal()
    chips.wait_text("IS31FL3216 · steady")


def test_the_meter_follows_the_sound(server, bar, isled, desktop):
    server.start()
    isled.start("    [audio]\n    gain = 0dB\n" + BOARD)
    window = desktop.start("--session")
    level = window.find("Sound level")
    sound = server.play(tone(440, 0))
    wait_until(lambda: level.value > 0.8)
    window.wait_text("speakers")
    sound.kill()
    wait_until(lambda: level.value < 0.01)


def test_it_explains_a_missing_daemon_and_outlives_a_restart(bar, isled, desktop):
    desktop.start("--session")
    wait_explanation(desktop, "Start it with “isledd --session”")
    isled.start("")
    wait_explanation(desktop, "No LEDs are set up yet")
    isled.write_config(BOARD)
    isled.manager.Reload()
    isled.manager.SetColor("all", "red")
    wait_preview(desktop, {"red"})
    desktop.press("alt+z")
    desktop.choose_below(1)

    isled.kill()
    wait_explanation(desktop, "isledd is not running")
    isled.start().manager.SetColor("all", "blue")
    wait_preview(desktop, {"blue"})
    desktop.click(desktop.window.find("Green"))
    bar.wait_lit({3, 5, 9})  # the zone is still chosen


def test_it_explains_a_missing_permission(bar, folder, programs, desktop):
    nobody = pwd.getpwnam("nobody")
    denial = '<policy user="nobody"><deny send_destination="org.isled"/></policy>'
    config = system_bus_config().replace("</busconfig>", denial + "</busconfig>")
    with closing(Bus(folder / "system-bus", config)) as system:
        isled = Daemon(folder, programs, system, session=False).start(BOARD)
        isled.manager.SetColor("all", "red")
        window = desktop.start(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])
        wait_explanation(desktop, "No permission to see the LEDs")

        path = folder / "system-bus.conf"
        path.write_text(path.read_text().replace(denial, ""))
        isled.client.ask_bus("ReloadConfig")
        wait_preview(desktop, {"red"})
        brightness = window.find("Brightness")
        desktop.press("alt+b", "Home")
        window.wait_text("Nothing changed")
        assert any(re.match("Nothing changed.* isled.* group", name) for name in window.names())
        wait_until(lambda: brightness.value == 100, "the slider to go back")
        assert bar.light[0] == FULL
        assert desktop.process.stop() == 0
        isled.stop()


def test_an_effect_does_not_inherit_black(red_bar, isled, desktop):
    isled.manager.SetEffect("all", "blink", {"color": "off"})
    window = desktop.start("--session")
    wait_preview(desktop, set())
    breathe = window.find("Effect").find("breathe")

    def is_chosen():
        desktop.click(breathe)
        return isled.manager.Bases[-1][1]["effect"] == "breathe"
    wait_until(is_chosen)
    wait_until(lambda: any(red_bar.moment().crest))


def test_the_tray_icon_opens_dims_and_switches(red_bar, isled, tray, desktop):
    desktop.launch("--session", "--hidden")
    tray.wait_asked()
    wait_until(lambda: tray.get("ToolTip")[3] == "Brightness 100%")
    assert not desktop.visible()
    [(width, height, argb)] = tray.get("IconPixmap")
    centre = 4 * (height // 2 * width + width // 2)
    assert (argb[0], argb[centre:centre + 4]) == (0, b"\xff" * 4)

    for delta in [1, -1, -1] + [-120] * 8 + [-6] * 20 + [120]:
        tray.call("Scroll", "is", delta, "vertical")
    tray.call("Scroll", "is", -120, "horizontal")
    wait_until(lambda: tray.get("ToolTip")[3] == "Brightness 50%")
    wait_until(lambda: red_bar.light[0] == pytest.approx(FULL * 0.5 ** 2.2, rel=0.2))
    tray.call("SecondaryActivate", "ii", 0, 0)
    red_bar.wait_lit(set())
    tray.choose("Switch the _LEDs On or Off")
    red_bar.wait_lit(REDS)
    assert isled.manager.Brightness == 50

    tray.call("Activate", "ii", 0, 0)
    wait_until(desktop.visible)
    tray.choose("_Quit")
    assert desktop.process.wait() == 0


def rests(process):
    """Whether no thread of it runs for a second, which is four of the preview's slowest polls."""
    def switches():
        return [re.findall(r"ctxt_switches:\s+(\d+)", path.read_text())
                for path in sorted(Path(f"/proc/{process.pid}/task").glob("*/status"))]

    try:
        before = switches()
        time.sleep(1)
        return switches() == before
    except OSError:
        return False  # a thread has ended


def test_it_does_nothing_while_hidden(red_bar, isled, tray, desktop, programs):
    open_board(desktop, "--session")
    tray.wait_asked()
    isled.manager.SetEffect("all", "rainbow")
    wait_until(lambda: not rests(desktop.process))
    desktop.press("ctrl+w")
    wait_until(lambda: not desktop.visible())
    wait_until(lambda: rests(desktop.process), "the hidden applet to rest")

    isled.manager.SetColor("all", "blue")
    programs.run(desktop.program, "--session", env=desktop.env)  # opens the one that runs
    wait_preview(desktop, {"blue"})


def test_the_window_is_never_out_of_reach(red_bar, tray, desktop):
    desktop.launch("--session", "--hidden")
    tray.wait_asked()
    tray.set_host(False)
    desktop.focus()
    desktop.press("ctrl+w")
    assert desktop.process.wait() == 0


def test_it_fits_a_narrow_window_and_a_dark_desktop(red_bar, bus, desktop):
    def background():
        return sum(desktop.colors((10, 300, 1, 1)).pop()) / 3

    with closing(Portal(bus, dark=True)) as portal:
        window = open_board(desktop, "--session")
        wait_until(lambda: background() < 100)
        portal.set_dark(False)
        wait_until(lambda: background() > 200)

    brightness, zone = window.find("Brightness"), window.find("Zone")
    desktop.xdotool("windowsize", desktop.visible(), 400, 700)
    wait_until(lambda: zone.box[1] > brightness.box[1] and zone.box[0] + zone.box[2] < 400)
    assert brightness.box[2] > 120
    desktop.drag(brightness, 0.5, -0.2)
    red_bar.wait_lit(set())


def test_the_desktop_file_and_the_command_line(programs):
    data = SOURCE / "clients/applet/data"
    file = configparser.ConfigParser()
    file.read(data / "org.isled.Applet.desktop")
    assert file["Desktop Entry"]["Exec"] == built(APPLET).name
    assert (data / f"{file['Desktop Entry']['Icon']}.svg").is_file()

    def run(*arguments, status):
        return programs.run(built(APPLET), *arguments, status=status, env={"GDK_BACKEND": "x11"})

    assert "--hidden" in run("--help", status=0).stdout
    assert "--help" in run("--sesion", status=2).stderr
    assert "Cannot open a display" in run(status=1).stderr

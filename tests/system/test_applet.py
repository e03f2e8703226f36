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

    [effect gliding]
    type = keyframes
    keys = red blue
    period = 1000s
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
    window.wait_text("solid on all LEDs")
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
    colors = desktop.colors((30, 90, 540, 130))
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


def wait_base(isled, target, effect, **keys):
    __tracebackhide__ = True

    def bases():
        return {name: (base["effect"], base["keys"]) for name, base in isled.manager.Bases}
    wait_until(lambda: bases().get(target) == (effect, keys), bases)


def red_lamps(desktop, count):
    """Where the preview shows that many red LEDs."""
    __tracebackhide__ = True
    box = desktop.box_of(desktop.window.find("Preview"))

    def spots():
        return desktop.spots(box, lambda red, green, blue: red > 250 and max(green, blue) < 200)
    return wait_until(lambda: len(found := spots()) == count and found,
                      lambda: f"{count} lamps, not {len(spots())}")


def test_from_first_start_to_a_saved_scene_chosen_in_the_tray(bar, isled, tray, desktop):
    isled.start(BOARD)
    window = desktop.start("--session")
    tray.wait_asked()
    window.wait_text("No effect on all LEDs")
    wait_preview(desktop, set())
    assert not tray.entries()["_Scenes"]["enabled"]

    desktop.click(window.find("Red"))
    bar.wait_lit(REDS)
    desktop.stroke(red_lamps(desktop, 3)[2])
    desktop.click(window.find("Blue"))
    bar.wait_lit({1, 4, 9})
    desktop.click(window.find("Save as scene…"))
    desktop.type("Film_night")
    desktop.press("Return")
    window.find("Delete Film_night")

    desktop.press("ctrl+w")
    wait_until(lambda: not desktop.visible())
    isled.manager.SetColor("all", "lime")
    bar.wait_lit(GREENS)
    isled.stop()
    wait_until(lambda: not tray.entries()["_Power"]["enabled"])
    isled.start()
    tray.choose("_Scenes", "Film__night")
    bar.wait_lit({1, 4, 9})
    assert not desktop.visible()


def test_the_mouse_sets_power_brightness_zone_effect_and_colour(window, desktop, bar, isled):
    power, brightness = window.find("Power"), window.find("Brightness")
    desktop.click(power)
    bar.wait_lit(set())
    wait_preview(desktop, set())
    window.wait_text("Switched off")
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

    desktop.click(window.find("Effects").find("alarm"))
    wait_base(isled, "middle", "alarm", color="blue")
    wait_until(lambda: bar.status.running, "the chip to flash the zone")
    window.wait_text("<b>Slow</b> & stern")
    desktop.click(window.find("Reset"))
    bar.wait_lit({2, 3, 4, 8, 9})


def test_clicks_and_drags_choose_leds(window, desktop, bar, isled):
    first, second, third = red_lamps(desktop, 3)
    green, blue = window.find("Green"), window.find("Blue")
    desktop.stroke(first, second)
    desktop.click(green)
    bar.wait_lit({2, 5, 7})
    wait_base(isled, "bar.1..2", "solid", color="lime")

    desktop.stroke(third, holding="ctrl")
    window.wait_text("Mixed effects on all LEDs")
    desktop.stroke(first)
    desktop.stroke(third, holding="shift")
    desktop.click(blue)
    bar.wait_lit({3, 5, 9})

    desktop.stroke(second)
    window.wait_text("solid on middle")  # the zone of just that LED
    desktop.stroke((40, 90))
    desktop.click(green)
    bar.wait_lit(GREENS)


def test_a_change_of_keys_does_not_restart_the_effect(bar, isled, desktop):
    """It glides from red to blue and back, so a restart would make it red again."""
    manager = isled.start(BOARD).manager

    def stop_in_the_blue_half():
        manager.Adjust("all", {"period": "2s"})
        wait_until(lambda: manager.GetPixels("bar.1")[2] > 200)
        manager.Adjust("all", {"period": "24h"})
        return manager.GetPixels("bar.1")[2] > 200

    manager.SetEffect("all", "gliding")
    wait_until(stop_in_the_blue_half)
    desktop.start("--session").wait_text("gliding on all LEDs")
    desktop.box_of(desktop.window.find("Speed"))
    desktop.press("alt+s", "Home")
    wait_base(isled, "all", "gliding", period="24h", speed="0.1")
    assert manager.GetPixels("bar.1")[2] > 190


def test_palettes_direction_and_the_other_keys(window, desktop, bar, isled):
    isled.write_config(BOARD + "    [palette amber-sea]\n    colors = lime blue\n")
    isled.manager.Reload()
    window.find("amber-sea")
    desktop.press("alt+c")
    desktop.type("amber-sea")
    desktop.press("Return")
    bar.wait_lit({2, 5, 6, 9})
    wait_until(lambda: window.find("amber-sea").selected)
    desktop.box_of(window.find("Direction"))
    desktop.press("alt+r", "Right", "Return")
    bar.wait_lit({3, 5, 6, 8})
    desktop.click(window.find("Palettes").find("fire"))
    wait_base(isled, "all", "solid", colors="fire", direction="backward")

    desktop.click(window.find("Effects").find("alarm"))
    wait_until(lambda: flashes(bar) == 10, "a flash every 4.16 s")
    desktop.press("alt+m")
    window.find("Channel stagger")
    names = {name.lower().replace(" ", "-") for name in window.names()}
    assert set(dict(isled.manager.Effects)["alarm"]["keys"]) - {"color", "colors"} <= names
    desktop.press(*["Tab"] * 10)  # past the slider and the text of delay, rise, hold and fall
    desktop.type("6240ms")
    desktop.press("Return")
    wait_until(lambda: flashes(bar) == 5, lambda: f"a longer rest: {isled.manager.Bases}")


def test_undo_redo_and_the_defaults(bar, isled, desktop):
    isled.start(BOARD.replace("leds = bar.2", "leds = bar.2\n    color = blue"))
    window = desktop.start("--session")
    window.wait_text("Mixed effects on all LEDs")
    wait_preview(desktop, {"blue"})
    desktop.click(window.find("Green"))
    bar.wait_lit(GREENS)
    desktop.press("alt+b", "Left", "Left", "Page_Down")
    wait_until(lambda: isled.manager.Brightness == 88)

    desktop.press("ctrl+z")
    wait_until(lambda: isled.manager.Brightness == 100, "one undo for the whole slide")
    assert bar.lit == GREENS
    desktop.press("ctrl+z")
    bar.wait_lit({6})
    assert [base["source"] for _, base in isled.manager.Bases] == ["config"]
    wait_until(lambda: not window.find("Undo").sensitive)
    desktop.press("ctrl+shift+z")
    bar.wait_lit(GREENS)

    desktop.choose_in_menu("d")
    bar.wait_lit({6})
    desktop.click(window.find("Undo"))
    bar.wait_lit(GREENS)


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
    desktop.press("Tab", "Right", "Right", "space")  # white, warm white, red
    bar.wait_lit(REDS)
    desktop.press("alt+a")
    desktop.type("Alert")
    desktop.press("Return")
    window.find("Delete Alert")

    desktop.press("alt+e", "Right", "Return")
    wait_until(lambda: flashes(bar) == 10, "a flash every 4.16 s")
    desktop.press("alt+s", "Page_Up", *["Right"] * 5)
    wait_until(lambda: flashes(bar) == 20, lambda: f"twice the pace, not {flashes(bar)}")
    desktop.press("alt+n", "Return")
    wait_base(isled, "all", "solid", color="red")

    desktop.press("alt+v", "Right", "Right", "shift+Right", "alt+c")
    desktop.type("blue")
    desktop.press("Return")
    bar.wait_lit({1, 6, 9})

    desktop.press("alt+n", "Tab", "space")
    window.wait_text("Delete “Alert”?")
    desktop.press("Tab", "space")
    wait_until(lambda: isled.manager.Scenes == [])

    isled.manager.Play("alert", "all", "solid", {"color": "lime"})
    bar.wait_lit(GREENS)
    open_details(desktop).find("Stop alert")
    desktop.press("alt+y", "Tab", "space")
    bar.wait_lit({1, 6, 9})

    desktop.press("ctrl+q")
    assert desktop.process.wait() == 0


def open_details(desktop):
    desktop.press("alt+d")
    desktop.window.wait_text("What shows on")
    return desktop.window


def test_it_follows_changes_made_elsewhere(window, desktop, bar, isled):
    assert glows(desktop)["red"] > 20, "a glow has many shades"
    isled.manager.Brightness = 40
    isled.manager.SetEffect("all", "alarm", {"color": "teal", "speed": "4"})
    brightness, speed, color = map(window.find, ["Brightness", "Speed as text", "Colour"])
    wait_until(lambda: (brightness.value, speed.text, color.text) == (40, "4", "teal"))
    effects = window.find("Effects")
    assert effects.find("alarm").selected and not effects.find("solid").selected
    isled.manager.SetColor("middle", "red")
    wait_until(lambda: not effects.find("alarm").selected)
    desktop.click(window.find("solid on middle"))
    wait_until(lambda: effects.find("solid").selected)

    isled.write_config(BOARD + "    [effect novelty]\n    based-on = solid\n")
    isled.manager.Reload()
    effects.find("novelty")

    isled.manager.Brightness = 100
    isled.manager.Draw("stream", "all", bytes([0, 255, 0]) * 3)
    wait_preview(desktop, {"green"})
    isled.manager.Draw("stream", "all", bytes([0, 255, 0, 0, 0, 0, 0, 0, 255]))
    wait_preview(desktop, {"green", "blue"})


def test_the_details_explain_an_led_and_set_inputs(bar, isled, desktop):
    isled.start(BOARD + """
    [input door]
    default = no

    [cue open]
    when = door
    target = middle
    color = blue
    """).manager.SetColor("all", "red")
    open_board(desktop, "--session")
    middle = red_lamps(desktop, 3)[1]
    window = open_details(desktop)
    desktop.stroke(middle)
    window.wait_text("What shows on middle")
    window.wait_text("Cue open: its condition does not hold")
    desktop.press("alt+i", "Tab", "space")
    bar.wait_lit({1, 6, 7})
    window.wait_text("Base all: covered by open")

    isled.manager.Play("<i>top", "middle", "solid", {"color": "lime", "priority": "80"})
    layers = window.find("Layers")
    layers.wait_text("solid on middle · priority 80")
    assert layers.names()[:2] == ["<i>top", "open"]
    desktop.click(layers.find("Stop <i>top"))
    wait_until(lambda: "<i>top" not in layers.names())
    isled.manager.Power = False
    window.wait_text("Dark: the master switch is off")


def test_it_shows_each_chips_health(bar, rig, isled, desktop):
    other = rig.add_adapter(2).add_chip("is31fl3216", 0x74)
    isled.start(BOARD + """
    [chip dots]
    model = is31fl3216
    bus = 2
    address = 0x74
    """)
    desktop.start("--session").wait_text("No effect")
    wait_preview(desktop, set())
    chips = open_details(desktop).find("Chips")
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


def test_the_first_page_says_which_chips_are_dark(bar, rig, isled, desktop):
    other = rig.add_adapter(2).add_chip("sn3199", 0x64)
    isled.start(BOARD + "    [chip dots]\n    model = sn3199\n    bus = 2\n    address = 0x64\n")
    window = desktop.start("--session")
    isled.controller("dots").Power = False
    window.wait_text("Chip dots is switched off")
    isled.controller("bar").Power = False
    window.wait_text("2 chips are switched off")
    desktop.choose_in_menu("d")
    wait_until(lambda: isled.controller("dots").Power)

    other.fail()
    isled.manager.SetColor("all", "red")
    window.wait_text("Chip dots is offline")
    other.heal()
    wait_until(lambda: not any("offline" in name for name in window.names()))


def test_the_meter_follows_the_sound(server, bar, isled, desktop):
    server.start()
    isled.start("    [audio]\n    gain = 0dB\n" + BOARD)
    desktop.start("--session")
    wait_preview(desktop, set())
    window = open_details(desktop)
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
        window.wait_text("check org.isled.conf")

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
    isled.manager.SetColor("all", "off")
    window = desktop.start("--session")
    wait_preview(desktop, set())
    desktop.click(window.find("Effects").find("alarm"))
    wait_base(isled, "all", "alarm")


def test_the_previews_of_effects_move(red_bar, isled, desktop):
    desktop.set_animations(True)
    tile = desktop.box_of(open_board(desktop, "--session").find("Effects").find("alarm"))

    def is_red():
        return any(red > 200 and green < 60 for red, green, _ in desktop.colors(tile))
    wait_until(is_red)
    wait_until(lambda: not is_red())
    wait_until(is_red)


@pytest.mark.parametrize("chips, keys, count", [
    (1, "", 351), (1, "columns = 39", 351), (3, "columns = 27", 1053)])
def test_every_led_of_a_large_board_shows_on_a_small_screen(folder, programs, isled, chips, keys,
                                                            count):
    isled.start("".join(f"""
        [chip dots{number}]
        model = is31fl3741
        bus = sim:{number}
        address = 0x30
        {keys}
    """ for number in range(chips))).manager.SetColor("all", "white")
    with closing(Desktop(folder, programs, (1024, 600))) as desktop:
        window = desktop.start("--session")
        window.wait_text("solid on all LEDs")
        stage = desktop.box_of(window.find("Preview"))

        def lamps():
            return desktop.spots(stage, lambda *color: min(color) > 250)
        wait_until(lambda: len(lamps()) == count, lambda: f"{count} lamps, not {len(lamps())}")
        width, height = desktop.window_size()
        assert width <= 1024 and height <= 600 - 40
        for name in "Brightness", "Palettes", "Zone":
            left, top, across, down = desktop.box_of(window.find(name))
            assert left + across <= width and top + down <= height, name


def test_the_tray_icon_opens_dims_and_switches(red_bar, isled, tray, desktop):
    desktop.launch("--session", "--hidden")
    tray.wait_asked()
    wait_until(lambda: tray.get("ToolTip")[3] == "Brightness 100%")
    assert not desktop.visible()

    for delta in [-1, 1, 1, 1, -1]:  # Xfce and GNOME count downwards
        tray.call("Scroll", "is", delta, "vertical")
    wait_until(lambda: isled.manager.Brightness == 90)
    for delta in [-120] * 8 + [-6] * 20 + [120]:  # KDE counts upwards
        tray.call("Scroll", "is", delta, "vertical")
    tray.call("Scroll", "is", -120, "horizontal")
    wait_until(lambda: tray.get("ToolTip")[3] == "Brightness 50%")
    wait_until(lambda: red_bar.light[0] == pytest.approx(FULL * 0.5 ** 2.2, rel=0.2))
    tray.call("SecondaryActivate", "ii", 0, 0)
    red_bar.wait_lit(set())
    tray.choose("_Power")
    red_bar.wait_lit(REDS)
    assert isled.manager.Brightness == 50

    tray.call("Activate", "ii", 0, 0)
    wait_until(desktop.visible)
    tray.choose("_Quit")
    assert desktop.process.wait() == 0


def test_the_trays_menu_and_icon_follow_the_daemon(red_bar, isled, tray, desktop):
    def wait_icon(name):
        wait_until(lambda: tray.get("IconName") == name)
        assert (SOURCE / f"clients/applet/data/{name}.svg").is_file()
        [(_, _, argb)] = tray.get("IconPixmap")
        return argb

    desktop.launch("--session", "--hidden")
    tray.wait_asked()
    on = wait_icon("org.isled.Applet")
    tray.choose("_Brightness", "25%")
    wait_until(lambda: isled.manager.Brightness == 25)
    tray.choose("_Effects", "alarm")
    wait_base(isled, "all", "alarm")
    tray.choose("_Undo")
    wait_base(isled, "all", "solid", color="red")

    layouts, icons = tray.watch("LayoutUpdated"), tray.watch("NewIcon")
    updates = tray.watch("ItemsPropertiesUpdated")
    isled.manager.SaveScene("new")
    layouts.wait()
    assert list(tray.entries("_Scenes")) == ["new"]
    isled.manager.Power = False
    off = wait_icon("org.isled.Applet-off")
    assert icons.wait()
    wait_until(lambda: any(properties.get("label") == "_Power" and not properties["toggle-state"]
                           for changed, _ in updates.all() for _, properties in changed))
    isled.stop()
    assert len({on, off, wait_icon("org.isled.Applet-absent")}) == 3


def test_the_sleep_timer_outlasts_the_window(window, desktop, bar, isled, bus):
    with closing(Tray(bus, host=False)) as tray:
        tray.wait_asked()
        desktop.press("alt+t")
        desktop.choose_below(1)
        window.wait_text("Off at ")
        [label] = [label for label in tray.entries() if label.startswith("Off at ")]
        assert tray.entries(label)["15 Minutes"]["toggle-state"] == 1
        tray.choose(label, "No Timer")
        tray.choose("Sleep _Timer", "1 Hour")
        desktop.press("ctrl+w")
        wait_until(lambda: not desktop.visible())
        assert bar.lit == REDS
        tray.activate("sleep", ("u", 1))
        bar.wait_lit(set())
        assert not isled.manager.Power
        assert desktop.process.wait() == 0


def test_it_starts_at_login_when_asked(window, desktop, folder):
    path = folder / ".config/autostart/org.isled.Applet.Session.desktop"
    desktop.choose_in_menu("l", closes=False)
    wait_until(path.exists)
    entry = configparser.ConfigParser()
    entry.read(path)
    assert entry["Desktop Entry"]["Exec"] == "isled-applet --hidden --session"

    assert desktop.process.stop() == 0
    open_board(desktop, "--session")
    desktop.choose_in_menu("l", closes=False)
    wait_until(lambda: not path.exists())


def rests(process, meanwhile=lambda: time.sleep(1)):
    """Whether no thread of it runs. A second is four of the preview's slowest polls."""
    def switches():
        return [re.findall(r"ctxt_switches:\s+(\d+)", path.read_text())
                for path in sorted(Path(f"/proc/{process.pid}/task").glob("*/status"))]

    try:
        before = switches()
        meanwhile()
        return switches() == before
    except OSError:
        return False  # a thread has ended


def test_it_does_nothing_while_hidden(red_bar, isled, tray, desktop, programs):
    def keep_the_daemon_busy():
        for color in ["red", "lime"] * 5:
            isled.manager.SetColor("middle", color)
            isled.manager.Play("note", "all", "blink", {"color": color})
            isled.controller("bar").Brightness = 50 + len(color)
            time.sleep(0.1)

    desktop.set_animations(True)
    open_board(desktop, "--session")
    tray.wait_asked()
    wait_until(lambda: not rests(desktop.process))
    desktop.press("ctrl+w")
    wait_until(lambda: not desktop.visible())
    wait_until(lambda: rests(desktop.process, keep_the_daemon_busy), "the hidden applet to rest")

    isled.manager.Stop("note")
    isled.manager.SetColor("all", "blue")
    programs.run(desktop.program, "--session", env=desktop.env)  # opens the one that runs
    wait_preview(desktop, {"blue"})
    desktop.window.wait_text("solid on all LEDs")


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

    zone, colour = window.find("Zone"), window.find("Colour")
    desktop.xdotool("windowsize", desktop.visible(), 480, 700)
    wait_until(lambda: colour.box[1] > zone.box[1] + 200 and colour.box[0] + colour.box[2] < 480)
    brightness = window.find("Brightness")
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

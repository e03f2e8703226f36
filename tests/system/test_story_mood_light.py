"""config/boards/mood-light.ini. A picture is six rows of sixteen of the letters in stories.py."""

import time

import pytest

from harness import wait_until
from harness.sound import tone
from stories import Row, example

DARK, AMBER = ["." * 16] * 6, ["Y" * 16] * 6
FAST = {"fade": "0"}


def all_in(letter):
    return [letter * 16] * 6


class Lamp:
    def __init__(self, rig, isled):
        adapter = rig.add_adapter(1)
        self._rig, self._isled = rig, isled
        self.tiles = [Row(rig, adapter.add_chip("is31fl3746a", 0x60 + i), 24) for i in range(4)]
        self._button = rig.add_gpio()[17]
        self._button.set_pull(True)
        rig.recording = False

    def start(self, *replacements, morning=None):
        """Neither of the schedule's times comes during a test, unless it is given."""
        hour = (time.localtime().tm_hour + 12) % 24
        never = f"{hour:02}:00-{hour:02}:01"
        self._isled.start(example("mood-light", [
            ("06:30-08:00 mon-fri", morning or never), ("23:30-05:00", never), *replacements]))

    @property
    def picture(self):
        with self._rig.step():
            tiles = [tile.picture for tile in self.tiles]
        return ["".join(tile[4 * y:][:4] for tile in tiles) for y in range(6)]

    @property
    def current(self):
        return sum(sum(tile.chip.light) for tile in self.tiles)

    def wait(self, wanted):
        """Waits for a picture, or for one of which a function holds, and returns it."""
        __tracebackhide__ = True

        def seen():
            picture = self.picture
            return (wanted(picture) if callable(wanted) else picture == wanted) and picture
        return wait_until(seen, lambda: "another picture than\n" + "\n".join(self.picture))

    def wait_fade(self, start):
        """Calls start(), sees the light a little dimmer, and returns the current from before."""
        full = wait_until(lambda: self.current > 400_000 and self.current)
        start()
        wait_until(lambda: 0.3 * full < self.current < 0.95 * full, "a fade")
        return full

    def hold(self, is_down):
        self._button.set_pull(not is_down)
        wait_until(lambda: dict(self._isled.manager.Inputs)["button"]["value"]
                   == ("yes" if is_down else "no"))

    def click(self):
        self.hold(True)
        self.hold(False)


@pytest.fixture
def lamp(rig, isled):
    return Lamp(rig, isled)


def lit(picture):
    """The columns that have light."""
    return {x for row in picture for x, letter in enumerate(row) if letter != "."}


def only(letters):
    return lambda picture: set("".join(picture)) == set(letters)


def is_fire(picture):
    return set(picture[5]) <= set("RY") and "." in picture[0] and "Y" in picture[5]


def test_colour_power_and_the_current_limit(isled, lamp):
    lamp.start(("fade = 750ms\ncurrent", "fade = 1min\ncurrent"))
    lamp.wait(AMBER)
    isled.manager.SetEffect("all", "solid", {"color": "white"} | FAST)
    lamp.wait(all_in("W"))
    # Unlimited, 288 channels of 20 mA for a quarter of the time would take 1440 mA.
    wait_until(lambda: 800_000 < lamp.current <= 850_000, lambda: lamp.current)
    isled.manager.SetEffect("all", "solid", {"color": "red"} | FAST)
    lamp.wait(all_in("R"))
    lamp.wait_fade(lambda: isled.manager.SetPower(False))


def test_the_button_and_the_night_light(isled, lamp):
    """Load can stretch a click, so the scenes of the other presses are called by name."""
    lamp.start(("when = button.long\n", ""), ("when = button.double\n", ""),
               ("fade = 60min", "fade = 1min"))
    lamp.wait(AMBER)
    lamp.click()
    lamp.wait(DARK)
    isled.manager.ApplyScene("next")
    lamp.wait(is_fire)
    isled.manager.SetEffect("all", "solid", {"color": "blue"} | FAST)
    lamp.wait(all_in("B"))
    full = lamp.wait_fade(lambda: isled.manager.ApplyScene("night-light"))
    lamp.click()
    wait_until(lambda: lamp.current >= full)
    lamp.wait(all_in("B"))


def test_a_long_press_starts_the_night_light(lamp):
    lamp.start(("fade = 60min", "fade = 1s"))
    lamp.wait(AMBER)
    lamp.hold(True)
    lamp.wait(DARK)


def test_presets_segments_and_a_restart(isled, lamp):
    lamp.start()
    isled.manager.SetInput("look", "mirror")
    for column in (8, 15):
        lamp.wait(lambda picture: len(set(picture)) == 1 and picture[0] == picture[0][::-1]
                  and column in lit(picture) and len(lit(picture)) < 16)
    assert isled.manager.Brightness == 50
    isled.manager.SetColor("left", "red")
    isled.manager.SetColor("right", "blue")
    isled.manager.SaveScene("mine")
    isled.manager.ApplyScene("fireplace")
    lamp.wait(is_fire)
    isled.manager.Adjust("all", {"colors": "navy blue", "speed": "2"})
    lamp.wait(all_in("B"))
    isled.restart()
    lamp.wait(all_in("B"))
    isled.manager.ApplyScene("mine")
    lamp.wait(["R" * 8 + "B" * 8] * 6)


def test_the_sun_rises_on_schedule_and_stays(isled, lamp):
    lamp.start(("period=30min", "period=1min"), morning="00:00-24:00")
    lamp.wait(all_in("R"))
    isled.manager.Adjust("all", {"period": "1s"})
    lamp.wait(all_in("W"))
    wait_until(lambda: isled.controller("tile1").Engine == "static")
    isled.stop()
    lamp.wait(DARK)
    lamp.start(("period=30min", "period=1min"), morning="00:00-24:00")
    lamp.wait(all_in("W"))
    assert isled.controller("tile1").Engine == "static"


@pytest.mark.parametrize("look, hues", [("playlist", [".R", ".Y", ".BC", "RYGCBM"]),
                                        ("palettes", ["BC", "GY", "RY", "RYM"])])
def test_a_list_goes_from_one_look_to_the_next(isled, lamp, look, hues):
    lamp.start((" for 10s", " for 1s"), (" for 5s", " for 1s"), ("step-fade = 750ms", ""))
    isled.manager.SetInput("look", look)
    seen = set()

    def count_seen():
        picture = lamp.picture
        seen.update(letters for letters in hues if only(letters)(picture))
        return len(seen)
    wait_until(lambda: count_seen() >= 3, lambda: f"more than {seen}")


def test_effects_run_across_the_tiles(isled, lamp):
    lamp.start()
    isled.manager.SetEffect("all", "scanner", FAST)
    lamp.wait(lambda picture: 15 in lit(picture) and min(lit(picture)) > 7)
    lamp.wait(lambda picture: 0 in lit(picture) and max(lit(picture)) < 8)
    isled.manager.SetEffect("all", "wipe", {"color": "lime"} | FAST)
    for start, end in ["G.", ".G"]:
        lamp.wait(lambda picture: all(row[:5] + row[-5:] == start * 5 + end * 5 for row in picture))
    isled.manager.SetEffect("all", "rain", {"color": "blue"} | FAST)
    lamp.wait(lambda picture: only(".B")(picture) and len(set(zip(*picture))) > 5)
    isled.manager.SetEffect("all", "breath", {"color": "red"} | FAST)
    lamp.wait(all_in("R"))
    wait_until(lambda: lamp.current > 400_000)
    wait_until(lambda: 0 < lamp.current < 20_000)


def test_glitter_a_bar_and_a_stream_lie_over_the_look(isled, lamp):
    lamp.start()
    isled.manager.SetColor("all", "blue")
    lamp.wait(all_in("B"))
    isled.manager.SetInput("glitter", "yes")
    lamp.wait(lambda picture: "W" in "".join(picture) and "." not in "".join(picture))
    isled.manager.SetInput("glitter", "no")
    isled.manager.StartCue("percent", {"value": "25%", "color": "lime", "duration": "1h"})
    lamp.wait(["G" * 4 + "." * 12] * 6)
    isled.manager.Draw("stream", "all", b"\xff\0\0" * 96, {"duration": "1h"})
    lamp.wait(all_in("R"))
    isled.manager.Draw("stream", "all", b"\xff\0\0" * 96, {"duration": "100ms"})
    isled.manager.Stop("percent")
    lamp.wait(all_in("B"))


def test_messages_and_the_clock(isled, lamp):
    lamp.start(("%H:%M %a %d %b", "%C"), ("colors = ice\n", "color = white\n"))
    isled.manager.SetColor("all", "off")
    isled.manager.SetInput("show-clock", "yes")
    century = ["....WWW.WWW.....",
               "......W.W.W.....",
               "....WWW.W.W.....",
               "....W...W.W.....",
               "....WWW.WWW.....",
               "................"]
    lamp.wait(century)
    wait_until(lambda: isled.controller("tile2").Engine == "static")

    ended = isled.watch("LayerEnded")
    isled.manager.StartCue("message", {"text": "Déjà vu", "color": "red", "repeat": "forever"})
    lamp.wait(lambda picture: only(".R")(picture) and max(lit(picture)) < 12)
    lamp.wait(lambda picture: only(".R")(picture) and min(lit(picture)) > 3)
    isled.manager.StartCue("message", {"text": "Fin", "speed": "4"})
    assert ended.wait() == [("message", "finished")]
    lamp.wait(century)


def test_the_clock_goes_on(isled, lamp):
    lamp.start(("%H:%M %a %d %b", "%S"))
    isled.manager.SetInput("show-clock", "yes")
    first = lamp.wait(lambda picture: lit(picture) and lit(picture) <= set(range(4, 11)))
    lamp.wait(lambda picture: lit(picture) and picture != first)


def test_an_equaliser_beside_a_meter(isled, lamp, server):
    server.start()
    lamp.start()
    isled.manager.SetInput("look", "music")
    lamp.wait(DARK)
    server.play(tone(100))
    lamp.wait(lambda picture: picture[5][8:] == "G" * 8 and lit(picture[:4]) & {0, 1}
              and not lit(picture) & {5, 6, 7})


def test_a_users_text_stays_text_over_a_restart(isled, lamp):
    lamp.start()
    isled.ctl("effect", "all", "text", "text=;#$'", "color=white", "fade=0")
    before = lamp.wait(only(".W"))
    isled.restart()
    lamp.wait(before)

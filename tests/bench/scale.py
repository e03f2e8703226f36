"""Each feature at its usual size and at ten times that. No cost may grow faster than the size."""

import ctypes
import tempfile
import time
from collections import namedtuple
from pathlib import Path
from types import SimpleNamespace

from figures import Figure, memory
from harness import now, wait_until
from harness.leds import KernelLed
from wire import Wire, wait_online, zone

WINDOWS = 5
COLORS = ["teal", "orange"]

# `config` gives the INI for a size. `change` makes change number N, which must alter the light;
# without one, the feature moves by itself.
Feature = namedtuple("Feature", "name usual config change", defaults=[None])


class Trial:
    """One feature at one size."""

    def __init__(self, isled, folder, size):
        self.isled, self.manager, self.folder, self.size = isled, isled.manager, folder, size
        self.wire = Wire(self.folder)
        self.panel = self.wire.chip("panel")

    def each(self, text):
        """The text once for each item, with its {n}, and an {led} and a {color} in turn."""
        return "".join(text.format(n=n, led=f"panel.{n % 24 + 1}", color=COLORS[n % 2])
                       for n in range(self.size))

    def cpu_seconds(self):
        """With the threads that have ended, such as those that read files."""
        clock, pid = ctypes.c_int(), self.isled.process.pid
        assert ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)) == 0
        return time.clock_gettime(clock.value)

    def cost(self, action, *arguments):
        before = self.cpu_seconds()
        action(*arguments)
        return self.cpu_seconds() - before

    def changes(self, change, count=20):
        """Microseconds of CPU for a change, until it is on the wire."""
        def window(first):
            for number in range(first, first + count):
                writes = self.wire.count
                change(self, number)
                wait_until(lambda: self.wire.count > writes, "the light to change")
        return [1e6 * self.cost(window, i * count) / count for i in range(WINDOWS)]

    def motion(self, seconds=0.6):
        """The percentage of a core."""
        def window():
            start = now()
            return 100 * self.cost(time.sleep, seconds) / (now() - start)

        def frames():
            return self.isled.controller("panel").GetStatistics()["frames"]
        first, shares = frames(), [window() for _ in range(WINDOWS)]
        assert frames() > first + WINDOWS, "nothing moved"
        return shares

    def measure(self, feature):
        (self.isled.state_dir / "state.ini").unlink(missing_ok=True)
        wait_online(self.isled.start(feature.config(self), env=self.wire.environment))
        time.sleep(0.3)
        use = self.changes(feature.change) if feature.change else self.motion()
        own = [memory(self.isled.process, "Anonymous")]
        reloads = [1000 * self.cost(self.manager.Reload) for _ in range(WINDOWS)]
        self.isled.stop()
        return use, reloads, own


def inputs(trial):
    return trial.panel + trial.each("[input i{n}]\ndefault = red\nsave = yes\n") + (
        f"[zone lights]\nleds = all\ncolor = $i{trial.size - 1}\n")


def set_last_input(trial, number):
    trial.manager.SetInput(f"i{trial.size - 1}", COLORS[number % 2])


def cues(trial):
    return trial.panel + "[input level]\n" + trial.each(
        "[cue c{n}]\nwhen = level > {n}\ntarget = {led}\ncolor = teal\n")


def switch_every_cue(trial, number):
    trial.manager.SetInput("level", str(0 if number % 2 else trial.size))


def files(trial):
    return trial.panel + trial.each(f"[input f{{n}}]\nfile = {trial.folder}/f{{n}}\n") + (
        f"[zone lights]\nleds = all\ncolor = $f{trial.size - 1}\n")


def write_every_file(trial, number):
    time.sleep(0.015)  # a file is read at most 100 times a second
    for n in range(trial.size):
        (trial.folder / "new").write_text(COLORS[number % 2])
        (trial.folder / "new").rename(trial.folder / f"f{n}")


def scenes(trial):
    return trial.panel + "[input mode]\n" + trial.each(
        "[scene s{n}]\nwhen = mode is {n}\nbase-1 = all solid color={color}\n"
        "base-2 = {led} solid\n")


def fire_a_scene(trial, number):
    trial.manager.SetInput("mode", str(trial.size - 1 - number % 2))


def palettes(trial):
    return trial.panel + trial.each("[palette p{n}]\ncolors = red gold {color}\n")


def show_a_palette(trial, number):
    trial.manager.SetEffect("all", "solid", {"colors": f"p{trial.size - 1 - number % 2}"})


def text(trial):
    return (f"[chip panel]\nboard = scroll-phat-hd\nbus = {trial.wire.node()}\n" + zone("text")
            + f"frame-time = 20ms\ntext = {('Grüße_' * trial.size)[:trial.size]}\n")


def steps(trial):
    return trial.panel + "[zone lights]\nleds = all\ntype = sequence\nshuffle = yes\n" + "".join(
        f"step-{n + 1} = {['rainbow', 'fire'][n % 2]} for 200ms\n" for n in range(trial.size))


def kernel_leds(trial):
    leds = [KernelLed(SimpleNamespace(root=trial.folder), f"rgb:{n}", colors="red green blue")
            for n in range(trial.size)]
    for led in leds:
        led.plug()
    return ("[chip panel]\nmodel = kernel\ndevices =\n"
            + "".join(f"  {led.folder}\n" for led in leds) + zone("rainbow"))


def large_chips(trial):
    return zone("plasma") + "".join(
        f"[chip panel{n or ''}]\nboard = adafruit-13x9\nbus = {trial.wire.node(n // 4)}\n"
        f"address = {0x30 + n % 4}\n" for n in range(trial.size))


FEATURES = [
    Feature("inputs", 20, inputs, set_last_input),
    Feature("cues with conditions", 20, cues, switch_every_cue),
    Feature("file sources", 5, files, write_every_file),
    Feature("scenes", 10, scenes, fire_a_scene),
    Feature("palettes", 10, palettes, show_a_palette),
    Feature("characters of text", 25, text),
    Feature("steps of a sequence", 10, steps),
    Feature("kernel LEDs", 6, kernel_leds),
    Feature("chips of 351 channels", 1, large_chips),
]


def measure(stand, feature, size):
    """Its files are in memory, as those of /run and /sys are. A disk would cost more than isled."""
    with tempfile.TemporaryDirectory(prefix="isled-", dir="/dev/shm") as folder:
        return Trial(stand.isled, Path(folder), size).measure(feature)


def tenfold(stand):
    for feature in FEATURES:
        usual, large = (measure(stand, feature, times * feature.usual) for times in (1, 10))
        use = ("a change", "µs of CPU") if feature.change else ("motion", "% of a core")
        quantities = [use, ("a reload", "ms of CPU"), ("anonymous memory", "MiB")]
        for (what, unit), few, many in zip(quantities, usual, large):
            yield Figure(f"{10 * feature.usual} {feature.name}, {what}", unit, many, 10,
                         f"with {feature.usual}", few)

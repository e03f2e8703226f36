"""A run of faults, and the two that have no I2C bus. faults.py runs them side by side."""

import math
import shutil

from harness import now
from harness.basics import DEADLINE

LEVELS = range(1, 256)


class Lane:
    """A fault is a generator of conditions to wait for. It is given one of the `victims()`.

    A lane has `config`, the `weights()` of its faults, and `healed()`, which must follow each.
    """

    def __init__(self, parts, dice):
        self.isled, self.dice = parts.isled, dice
        self.kind, self.deadline = None, math.inf

    def check(self):
        """Asserts what else must hold once the lane has healed."""

    def faults(self, tally, more):
        weights = self.weights()
        while more():
            (fault,) = self.dice.choices(list(weights), list(weights.values()))
            name = fault.__name__.replace("_", " ")
            self.kind, self.deadline = name, now() + 3 * DEADLINE
            yield from fault(self.dice.choice(self.victims()))
            yield self.healed
            self.check()
            tally.update(["faults", f"faults: {name}"])


class KernelLane(Lane):
    """Kernel LEDs that leave, come back with a trigger, or cannot be written."""

    def __init__(self, parts, dice):
        super().__init__(parts, dice)
        self.leds = [parts.rig.add_led(f"white:{n}", trigger="heartbeat") for n in range(3)]
        self.levels = dict.fromkeys(self.leds, 0)
        self.config = ("[chip pc]\nmodel = kernel\ngamma = 1\n"
                       f"devices = {' '.join(led.name for led in self.leds)}\n")

    def victims(self):
        return self.leds

    def weights(self):
        return {self.unplugged_led: 2, self.replaced_led: 2, self.unwritable_led: 1}

    def paint(self, led):
        level = self.levels[led] = self.dice.choice([n for n in LEVELS if n != self.levels[led]])
        self.isled.manager.SetColor(f"pc.{self.leds.index(led) + 1}", f"#{level:02x}0000")

    def is_blamed(self, led):
        return lambda: led.name in self.isled.controller("pc").LastError

    def unplugged_led(self, led):
        led.unplug()
        yield self.is_blamed(led)
        self.paint(led)
        led.plug()

    def replaced_led(self, led):
        """It is back before the daemon can look."""
        yield self.healed
        led.unplug()
        led.plug()

    def unwritable_led(self, led):
        yield self.healed
        (led.folder / "brightness").unlink()
        self.paint(led)
        yield self.is_blamed(led)
        (led.folder / "brightness").touch()

    def healed(self):
        return self.isled.controller("pc").State == "online" and all(
            (led.trigger, led["brightness"]) == ("none", str(level))
            for led, level in self.levels.items())

    def __str__(self):
        return f"kernel LEDs, after {self.kind}: " + ", ".join(
            f"{led.name} has {led.trigger} and {led['brightness']} for {level}"
            for led, level in self.levels.items())


class FileLane(Lane):
    """A file that an input follows, and with it the colour of an LED."""

    def __init__(self, parts, dice):
        super().__init__(parts, dice)
        self.file, self.level = parts.folder / "run/app/color", 0
        self.led = parts.rig.add_led("white:gauge")
        self.write(self.file)
        self.config = ("[chip gauge]\nmodel = kernel\ngamma = 1\ndevices = white:gauge\n"
                       f"[input shade]\nfile = {self.file}\n"
                       "[zone shaded]\nleds = gauge\ncolor = $shade\n")

    def victims(self):
        return [self.file, self.file.parent, self.file.parent.parent]

    def weights(self):
        return {self.missing_file: 1, self.replaced_file: 1, self.garbled_file: 1}

    def write(self, path):
        self.level = self.dice.choice([n for n in LEVELS if n != self.level])
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#{self.level:02x}0000\n")

    def is_dark(self):
        return self.led["brightness"] == "0"

    def missing_file(self, path):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
        yield self.is_dark
        self.write(self.file)

    def replaced_file(self, path):
        old, fresh = path.with_name("old"), path.with_name("fresh")
        self.write(fresh / self.file.relative_to(path))
        path.rename(old)
        fresh.rename(path)
        shutil.rmtree(old) if old.is_dir() else old.unlink()
        yield lambda: True

    def garbled_file(self, _):
        self.file.write_bytes(b"\xff" + self.dice.randbytes(self.dice.choice([0, 9, 5000])))
        yield self.is_dark
        self.write(self.file)

    def healed(self):
        return self.led["brightness"] == str(self.level)

    def __str__(self):
        return f"{self.file}, after {self.kind}: {self.led['brightness']} for {self.level}"

"""What the stories of the example boards share: looking at the light as a person would."""

from harness import SOURCE, now, wait_until

# A letter for each colour, by which of red, green and blue have a tenth of the strongest's current.
LETTERS = {"": ".", "r": "R", "g": "G", "b": "B", "rg": "Y", "gb": "C", "rb": "M", "rgb": "W"}


def letter(led):
    return LETTERS["".join(name for name, part in zip("rgb", led) if part > max(led) / 10)]


def example(name, replacements=()):
    """The shipped file, with stand-ins for paths and times that a test cannot use."""
    text = (SOURCE / f"config/boards/{name}.ini").read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return text


class Row:
    """The first LEDs of a chip. A picture has a letter for each, and a mono LED is # while lit."""

    def __init__(self, rig, chip, count, mono=False):
        self._rig, self.chip, self._count = rig, chip, count
        self._width = 1 if mono else 3

    def _leds(self, moment):
        return [moment.average[i * self._width:][:self._width] for i in range(self._count)]

    def _picture(self, moment):
        if self._width == 1:
            return "".join("#" if current else "." for current, in self._leds(moment))
        return "".join(map(letter, self._leds(moment)))

    @property
    def picture(self):
        return self._picture(self.chip.moment())

    def level(self, led):
        """The current of the strongest channel of an LED, counted from 1."""
        return max(self._leds(self.chip.moment())[led - 1])

    def wait(self, *pictures):
        """Waits for each picture in turn."""
        __tracebackhide__ = True
        for wanted in pictures:
            wait_until(lambda: self.picture == wanted, lambda: f"{wanted}, not {self.picture}")

    def past(self):
        """Each picture since rig.forget(), which may be too brief for wait()."""
        return [self._picture(moment) for moment in list(self.chip.history)]

    def _future(self, seconds):
        start = now()
        return [self.chip.moment(start + step / 100) for step in range(seconds * 100)]

    def future(self):
        """The pictures of the next three seconds, if nothing more is written to the chip."""
        return {self._picture(moment) for moment in self._future(3)}

    def _periods(self, moments, led):
        levels = [max(self._leds(moment)[led - 1]) for moment in moments]
        middle = (min(levels) + max(levels)) / 2
        rises = [moment.time for moment, before, after in zip(moments[1:], levels, levels[1:])
                 if before <= middle < after]
        return [round(later - earlier, 3) for earlier, later in zip(rises, rises[1:])]

    def wait_period(self, led, seconds):
        """Waits for one turn of that length, by the daemon or the chip. Load only delays it."""
        __tracebackhide__ = True
        self._rig.forget()

        def periods():
            return (self._periods(list(self.chip.history), led)
                    + self._periods(self._future(int(2 * seconds) + 1), led))
        wait_until(lambda: any(abs(each / seconds - 1) < 0.1 for each in periods()),
                   lambda: f"a period of {seconds} s, not {periods()}")

"""Injects faults while the picture changes, and waits for the right light after each.

Every adapter is a lane with its own run of faults, as are kernel LEDs and a file that an input
follows. All run at once. A fault counts only if it struck.
No call follows a fault's end, so the daemon has to repaint by itself. Only the adapters that get
silent faults have `refresh`, which would otherwise hide a failure to recover.
"""

import errno
import math
import time
from collections import Counter

from harness import now, wait_until
from harness.i2c import REAL_ADAPTERS
from lanes import FileLane, KernelLane, Lane
from wiring import MODELS, fit, section, settle

ERRORS = [errno.ENXIO, errno.EREMOTEIO, errno.EIO, errno.EPROTO, errno.ENODEV]
EARLY_ERRORS = [errno.EAGAIN, errno.EOPNOTSUPP]  # these never follow a message that has landed
SLOW_ERRORS = [errno.ETIMEDOUT, errno.EBUSY, errno.ESHUTDOWN]  # retried only after a second
GREYS = ["off", "#505050", "#b0b0b0", "white"]
ROUNDING = 0.04  # beside white, the darkest grey has only 20 steps of PWM
ADAPTERS = [{}, {"smbus": True}, {"max_length": 17},
            *(REAL_ADAPTERS[kind] for kind in ("bcm2835", "cp2112", "ft260", "mcp2221"))]
LANES, SILENT_LANES = 16, 4
MOVING = ["effect = fire", f"effect = text\nframe-time = 20ms\ntext = {'Wow ' * 60}"]


class Panel:
    """A chip, and what it should show. The currents are noted before the first fault."""

    def __init__(self, name, chip):
        self.name, self.chip = name, chip
        self.currents, self.greys = {}, ["off"] * chip.channels
        self.refusals = 0
        chip.receive, chip.send = self.counted(chip.receive), self.counted(chip.send)

    def counted(self, transfer):
        def counting(*message):
            error = transfer(*message)
            self.refusals += error != 0
            return error
        return counting

    def paint(self, isled, dice):
        """Changes at least one channel."""
        channels = dice.sample(range(self.chip.channels), dice.randint(1, self.chip.channels))
        grey = dice.choice([each for each in GREYS if each != self.greys[channels[0]]])
        isled.manager.SetColor(" ".join(f"{self.name}.{n + 1}" for n in channels), grey)
        for channel in channels:
            self.greys[channel] = grey

    def shows_a_new_grey(self, dark):
        light = set(self.chip.light)
        return len(light) == 1 and not light & {*self.currents.values()} and (0 in light) == dark

    @property
    def right(self):
        return all(math.isclose(current, self.currents[grey], rel_tol=ROUNDING)
                   for current, grey in zip(self.chip.light, self.greys))


class BusLane(Lane):
    """An adapter with a chip of each model."""

    def __init__(self, parts, dice, number):
        super().__init__(parts, dice)
        self.silent = number < SILENT_LANES
        self.adapter = parts.rig.add_adapter(number, **ADAPTERS[number % len(ADAPTERS)])
        self.panels = [Panel(f"{model}-{number}", fit(self.adapter, model)) for model in MODELS]
        keys = {"refresh": "1s"} if self.silent else {}
        if number % 3 == 0:
            keys["sdb-gpio"] = f"gpiochip{number}:1"
            parts.rig.add_gpio(number)[1].wire_sdb(*(panel.chip for panel in self.panels))
        self.config = "".join(section(each.name, each.chip, number, **keys) for each in self.panels)
        self.input = f"moving-{number}"
        self.config += f"[input {self.input}]\n" + "".join(
            f"[cue {each.name}]\nwhen = {self.input} is {each.name}\ntarget = {each.name}\n"
            f"{dice.choice(MOVING)}\n" for each in self.panels)

    def paint(self, panel):
        panel.paint(self.isled, self.dice)

    def until_refused(self, panel, times=1):
        wanted = panel.refusals + times
        while panel.refusals < wanted:
            self.paint(panel)
            yield lambda: panel.refusals >= wanted or panel.right

    def fail_some(self, panel, errors, most, landed):
        dice, error = self.dice, self.dice.choice(errors)
        self.kind += f" ({errno.errorcode[error]})"
        count = dice.randint(1, most)
        panel.chip.fail(error, after=dice.randrange(4), count=count, data_bytes=landed)
        yield from self.until_refused(panel, count)

    def refused_messages(self, panel):
        return self.fail_some(panel, ERRORS + EARLY_ERRORS, most=3, landed=0)

    def cut_messages(self, panel):
        return self.fail_some(panel, ERRORS, most=3, landed=self.dice.choice([1, 2, 5, 40]))

    def cut_messages_under_a_moving_cue(self, panel):
        wanted = panel.refusals + 2
        self.isled.manager.SetInput(self.input, panel.name)
        panel.chip.fail(errno.EIO, after=self.dice.randrange(8), count=2, data_bytes=1)
        yield lambda: panel.refusals >= wanted - 1
        self.isled.manager.SetInput(self.input, "")
        yield from self.until_refused(panel, wanted - panel.refusals)

    def bus_error(self, panel):
        return self.fail_some(panel, SLOW_ERRORS, most=1, landed=self.dice.randrange(3))

    def power_loss(self, panel):
        panel.chip.set_power(False)
        yield from self.until_refused(panel)
        self.paint(panel)
        panel.chip.set_power(True)

    def fault_during_recovery(self, panel):
        yield from self.power_loss(panel)
        panel.chip.fail(errno.EIO, after=self.dice.randrange(8), count=1,
                        data_bytes=self.dice.randrange(4))
        yield from self.until_refused(panel)

    def outage_that_scrambles(self, panel):
        panel.chip.fail()
        yield from self.until_refused(panel)
        panel.chip.scramble(self.dice.randrange(1 << 32))
        panel.chip.heal()

    def stuck_bus(self, panel):
        self.adapter.stick()
        self.paint(panel)
        yield lambda: self.adapter.waiting
        self.paint(self.dice.choice(self.panels))
        self.adapter.unstick()

    def unplugged_adapter(self, panel):
        self.paint(panel)
        self.adapter.unplug()
        self.paint(panel)
        yield lambda: self.isled.controller(panel.name).State == "offline"
        self.adapter.plug()

    def silent_scramble(self, panel):
        panel.chip.scramble(self.dice.randrange(1 << 32))
        yield lambda: True

    def silent_power_cycle(self, panel):
        self.paint(panel)
        yield lambda: panel.right
        panel.chip.power_cycle()

    def healed(self):
        return all(panel.right for panel in self.panels) and all(
            self.isled.controller(panel.name).State == "online" for panel in self.panels)

    def weights(self):
        if self.silent:
            return {self.silent_scramble: 1, self.silent_power_cycle: 1}
        return {self.refused_messages: 8, self.cut_messages: 8, self.bus_error: 1,
                self.power_loss: 3, self.fault_during_recovery: 3, self.stuck_bus: 2,
                self.outage_that_scrambles: 3, self.unplugged_adapter: 1,
                self.cut_messages_under_a_moving_cue: 2}

    def victims(self):
        return self.panels

    def check(self):
        """A silent fault may relock a chip between two messages, which the daemon cannot know."""
        for panel in self.panels:
            assert self.silent or not panel.chip.violations, f"{self} {panel.chip.violations}"
            panel.chip.clear_violations()

    def __str__(self):
        wrong = [f"{panel.name} shows {panel.chip.light} for {panel.greys}"
                 for panel in self.panels if not panel.right]
        return f"{self.adapter.path}, after {self.kind}: {wrong}"


def note_currents(isled, buses):
    """Chips of one model give the same currents, so the last lane stands for all."""
    for index, panel in enumerate(buses[-1].panels):
        for grey in reversed(GREYS):
            isled.manager.SetColor(panel.name, grey)
            wait_until(lambda: panel.shows_a_new_grey(dark=grey == "off"), f"{panel.name}: {grey}")
            settle(isled, panel.name)
            panel.currents[grey] = panel.chip.light[0]
        for lane in buses:
            lane.panels[index].currents = panel.currents


def run(parts, dice, count):
    buses = [BusLane(parts, dice, number) for number in range(LANES)]
    lanes = [KernelLane(parts, dice), FileLane(parts, dice), *buses]
    parts.isled.start("".join(lane.config for lane in lanes))
    note_currents(parts.isled, buses)
    for lane in lanes:
        wait_until(lane.healed, lane.__str__)

    tally, tickets = Counter(), iter(range(1, count + 1))
    runs = {lane: lane.faults(tally, lambda: next(tickets, None)) for lane in lanes}
    waits = {lane: lambda: True for lane in lanes}
    while waits:
        time.sleep(0.003)
        for lane, condition in list(waits.items()):
            assert now() < lane.deadline, str(lane)
            if condition():
                waits[lane] = next(runs[lane], None)
                if not waits[lane]:
                    del waits[lane]
    return tally

"""The time from an input's change to its I2C write."""

import subprocess

from figures import Figure
from harness.basics import built
from wire import Wire, wait_online

BASE = "[zone lights]\nleds = all\ncolor = orange\n[input alarm]\n"
ALARM = "[cue alarm]\nwhen = alarm\ncolor = teal\n"
ACCENT = "[input accent]\ndefault = red\n[cue accent]\nwhen = not alarm\ncolor = $accent\n"


def delays(stand, wire, config, member, *arguments, pairs=100):
    """Microseconds from each call to the first write after it."""
    stand.isled.write_config(wire.chip("panel") + config)
    stand.isled.manager.Reload()
    first = wire.count
    output = subprocess.check_output([built("tests/bench/caller"), str(pairs), member, *arguments])
    writes = (1e6 * write.time for write in wire.since(first))
    calls = (int(line.split()[1]) for line in output.splitlines())
    return [next(time for time in writes if time > call) - call for call in calls]


def in_turns(stand, *runs, rounds=4):
    """The delays of each run. They take turns, so that a busy spell slows them all alike."""
    wire = Wire(stand.folder)
    wait_online(stand.isled.start(wire.chip("panel"), env=wire.environment))
    samples = [[] for _ in runs]
    for _ in range(rounds):
        for run, kept in zip(runs, samples):
            kept += delays(stand, wire, *run)
    return samples


def input_to_write(stand):
    color, cue, key = in_turns(stand, (BASE, "SetColor", "panel", "teal", "orange"),
                               (BASE + ALARM, "SetInput", "alarm", "yes", "no"),
                               (BASE + ACCENT, "SetInput", "accent", "teal", "orange"))
    yield Figure("SetInput to the write of a cue's condition", "µs", cue, 1.5, "SetColor", color)
    yield Figure("SetInput to the write of a $NAME", "µs", key, 1.5, "SetColor", color)


def cues(count):
    """The alarm's cue, and others that each have a condition on an input of their own."""
    return BASE + ALARM + "".join(f"[input i{i}]\n[cue c{i}]\nwhen = i{i} > 5 for 1s\n"
                                  for i in range(1, count))


def many_conditions(stand):
    few, many = in_turns(stand, *((cues(count), "SetInput", "alarm", "yes", "no")
                                  for count in (10, 1000)))
    yield Figure("SetInput to its write among 1,000 cues", "µs", many, 2, "among 10", few)

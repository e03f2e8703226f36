"""Random calls, reloads, sleeps, bus faults and restarts of the sound server, for many minutes.

At each checkpoint the daemon is brought to one and the same state, must show it, and is measured.
"""

import errno
import signal
import statistics
import time
from collections import Counter
from pathlib import Path

from faults import EARLY_ERRORS
from harness import SOURCE, DBusError, now, sound, wait_until
from wiring import MODELS, fit, section

CHECKPOINTS = 20
MOST_GROWTH_KIB = 128  # from the second quarter of the run to the last; the first warms the heap

EFFECTS = sorted(path.stem for path in (SOURCE / "config/effects").glob("*.ini")) + ["nonesuch"]
TARGETS = ["all", "ring", "spare", "is31fl3746a.3-20", "is31fl3216.5-1", "sn3199.2 ring", *MODELS]
LOOK_KEYS = {"color": ["red", "2700K", "#123456", "bleu"], "speed": ["0.5", "3"],
             "brightness": ["30%"], "fade": ["80ms", "2s"], "repeat": ["1", "3"],
             "modulate": ["level", "beat", "line-in"], "offload": ["never", "require"]}
LAYER_KEYS = {"priority": ["1", "90"], "duration": ["50ms", "3s"], "opacity": ["50%"],
              "lease": ["yes"], "fade": ["100ms"]}
LAYERS = [f"layer-{number}" for number in range(12)]
ZONES = """
[zone ring]
leds = is31fl3746a.1-12 is31fl3196a
[cue alert]
target = all
effect = blink
repeat = 2
[cue sleep]
target = sn3199
effect = breathe
"""


class Soak:
    def __init__(self, parts, dice):
        self.dice, self.isled, self.bus, self.server = dice, parts.isled, parts.bus, parts.server
        self.manager = self.isled.manager
        self.adapters = [parts.rig.add_adapter(0), parts.rig.add_adapter(1, smbus=True)]
        self.chips = {model: fit(self.adapters[i % 2], model) for i, model in enumerate(MODELS)}
        parts.rig.add_gpio(0)[1].wire_sdb(self.chips["is31fl3746a"])
        self.extra = {"is31fl3746a": {"sdb-gpio": "gpiochip0:1"},
                      "is31fl3216": {"gpio-outputs": 16}}

    def board(self, **keys):
        return ZONES + "".join(
            section(name, chip, i % 2, layout="rgb", **self.extra.get(name, {}), **keys)
            for i, (name, chip) in enumerate(self.chips.items()))

    def keys(self, *tables):
        return {key: self.dice.choice(values) for table in tables for key, values in table.items()
                if self.dice.random() < 0.12}

    def look(self, *tables):
        return self.dice.choice(TARGETS), self.dice.choice(EFFECTS), self.keys(LOOK_KEYS, *tables)

    def set_color(self):
        self.manager.SetColor(self.dice.choice(TARGETS), "#" + self.dice.randbytes(3).hex())

    def set_effect(self):
        self.manager.SetEffect(*self.look())

    def play(self):
        self.manager.Play(self.dice.choice(LAYERS), *self.look(LAYER_KEYS))

    def draw(self):
        self.manager.Draw(self.dice.choice(LAYERS), "ring", self.dice.randbytes(3 * 14),
                          self.keys(LAYER_KEYS))

    def stop(self):
        self.manager.Stop(self.dice.choice(LAYERS))

    def start_cue(self):
        self.manager.StartCue("alert")

    def dim(self):
        each = self.dice.choice([self.manager, *map(self.isled.controller, self.chips)])
        each.Brightness, each.Power = self.dice.randrange(105), self.dice.random() < 0.9

    def read(self):
        self.isled.client.call("/org/isled", "org.freedesktop.DBus.ObjectManager",
                               "GetManagedObjects")
        self.manager.GetPixels("all")
        self.manager.GetLevels()

    def set_pin(self):
        self.isled.controller("is31fl3216").Set(16, self.dice.random() < 0.5)

    def diagnose(self):
        self.isled.controller("is31fl3746a").Diagnose()

    def passing_client(self):
        client = self.bus.connect()
        try:
            client.manager.OpenAudioFeed().close()
            client.manager.Play("leased", "all", "wave", {"lease": "yes"})
        finally:
            client.close()

    def reload(self):
        dice = self.dice
        spare = f"[chip spare]\nmodel = sn3199\nbus = sim:{dice.randrange(99)}\naddress = 0x64\n"
        self.isled.write_config(self.board(gamma=dice.choice([1.8, 2.2]))
                                + dice.choice(["", spare, spare, "[zone broken]\nleds = none\n"]))
        if dice.random() < 0.5:
            self.isled.process.signal(signal.SIGHUP)
        self.manager.Reload()

    def sleep(self):
        self.manager.Suspend()
        self.dice.choice(list(self.chips.values())).power_cycle()
        self.manager.Resume()

    def bus_fault(self):
        dice = self.dice
        error = dice.choice([errno.ENXIO, errno.EIO, errno.EAGAIN, errno.ETIMEDOUT])
        landed = 0 if error in EARLY_ERRORS else dice.randrange(3)
        dice.choice(list(self.chips.values())).fail(
            error, dice.randrange(5), dice.randint(1, 2), landed)

    def replug_adapter(self):
        adapter = self.dice.choice(self.adapters)
        adapter.unplug()
        time.sleep(0.05)
        adapter.plug()

    def restart_sound_server(self):
        self.server.kill()
        self.server.start().play(sound.drum())

    def step(self, tally):
        weights = {self.set_color: 60, self.set_effect: 80, self.play: 80, self.draw: 40,
                   self.stop: 100, self.start_cue: 5, self.dim: 30, self.read: 5, self.set_pin: 5,
                   self.diagnose: 2, self.passing_client: 5, self.reload: 8, self.sleep: 5,
                   self.bus_fault: 10, self.replug_adapter: 1, self.restart_sound_server: 2}
        (event,) = self.dice.choices(list(weights), list(weights.values()))
        tally.update(["events", "events: " + event.__name__.replace("_", " ")])
        try:
            event()
        except DBusError as error:
            assert error.name.startswith("org.isled.Error."), error
            tally["refused calls"] += 1

    def come_to_rest(self):
        for chip in self.chips.values():
            chip.heal()
        self.isled.write_config(self.board())
        self.manager.Reload()
        for name, _ in self.manager.Layers:
            self.manager.Stop(name)
        self.manager.Reset()
        self.restart_sound_server()
        self.manager.SetEffect("all", "vu")
        sound.wait_audio(self.isled, "listening")
        wait_until(lambda: self.manager.GetLevels()["level"] > 0, "the sound to be heard")
        self.manager.SetColor("all", "blue")
        for chip in self.chips.values():
            chip.wait_lit(range(3, chip.channels + 1, 3))
        self.manager.Suspend()  # so that no write of the state is under way
        self.manager.Resume()
        sound.wait_audio(self.isled, "idle")
        time.sleep(2)

    def measure(self):
        """KiB of anonymous memory, descriptors and threads."""
        process = Path(f"/proc/{self.isled.process.pid}")
        memory = next(int(line.split()[1]) for line in (process / "smaps_rollup").open()
                      if line.startswith("Anonymous:"))
        return memory, *(len(list((process / part).iterdir())) for part in ("fd", "task"))


def run(parts, dice, minutes):
    soak, tally, samples, start = Soak(parts, dice), Counter(), [], now()
    parts.isled.start(soak.board())
    soak.restart_sound_server()
    for checkpoint in range(1, CHECKPOINTS + 1):
        while now() < start + 60 * minutes * checkpoint / CHECKPOINTS:
            soak.step(tally)
            time.sleep(dice.expovariate(60))
        soak.come_to_rest()
        assert parts.rig.violations == [], parts.rig.violations
        samples.append(soak.measure())
        print("{:5.0f} s: {} KiB, {} descriptors, {} threads".format(now() - start, *samples[-1]),
              flush=True)

    quarter = CHECKPOINTS // 4
    memory, *counts = zip(*samples)
    early, late = map(statistics.median, (memory[quarter:2 * quarter], memory[-quarter:]))
    assert late - early <= MOST_GROWTH_KIB, f"memory grew from {early} to {late} KiB"
    for name, column in zip(["descriptors", "threads"], counts):
        assert min(column[-2:]) <= max(column[:quarter]), f"the {name} grew: {column}"
    return tally

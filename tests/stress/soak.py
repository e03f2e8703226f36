"""Random calls, inputs, reloads, sleeps, faults and sound-server restarts, for many minutes.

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
TARGETS = ["all", "ring", "spare", "is31fl3746a.3-20", "is31fl3216.5-1", "sn3199.2 ring", "pc",
           *MODELS]
LOOK_KEYS = {"color": ["red", "2700K", "#123456", "bleu"], "speed": ["0.5", "3"],
             "brightness": ["30%"], "fade": ["80ms", "2s"], "repeat": ["1", "3"],
             "modulate": ["level", "beat", "line-in", "level-file"],
             "offload": ["never", "require"], "colors": ["dusk", "red clear", "ice"],
             "sync": ["yes"]}
LAYER_KEYS = {"priority": ["1", "90"], "duration": ["50ms", "3s"], "opacity": ["50%"],
              "lease": ["yes"], "fade": ["100ms"], "stays": ["sleep", "off"]}
LAYERS = [f"layer-{number}" for number in range(12)]
SCENES = ["evening", "dimmer", *(f"Saved {number}" for number in range(6))]
INPUTS = {"phase": ["idle", "busy", "asleep"], "accent": ["red", "#123456", "", "bleu"],
          "note": ["", "Hi", "Grüße " * 20, "$note", "x" * 300]}
SECTIONS = """
[chip pc]
model = kernel
devices = input*::capslock rgb:status
[palette dusk]
colors = #ff8040 #c02080 navy*80%
[input phase]
values = idle busy
[input accent]
default = teal
save = yes
[input note]
save = yes
[input now]
clock = %M:%S
[input day]
time = 00:00-24:00
[input key]
gpio = gpiochip0:5
[cue busy]
when = phase is busy for 100ms
target = ring pc
type = sequence
step-1 = comet color=$accent for 300ms
step-2 = fire for 1beat
step-fade = 100ms
[cue note]
when = note is not Hi and day
target = is31fl3731
effect = text
text = $note $now
[cue gauge]
when = level-file > 20
target = is31fl3741
effect = progress
value = $level-file
[scene evening]
when = level-file > 90
base-1 = is31fl3745 aurora colors=dusk
base-2 = pc blink
set = phase=next
fade = 200ms
[scene dimmer]
when = key.click
brightness = 100% 40%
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
        gpio = parts.rig.add_gpio(0)
        gpio[1].wire_sdb(self.chips["is31fl3746a"])
        self.key, self.file = gpio[5], parts.folder / "level"
        self.caps = parts.rig.add_led("input3::capslock", 1, trigger="kbd-capslock")
        self.status = parts.rig.add_led("rgb:status", colors="red green blue")
        self.extra = {"is31fl3746a": {"sdb-gpio": "gpiochip0:1"},
                      "is31fl3216": {"gpio-outputs": 16}, "is31fl3731": {"columns": 8}}

    def board(self, **keys):
        return SECTIONS + f"[input level-file]\nfile = {self.file}\nrange = 0 100\n" + "".join(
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

    def adjust(self):
        self.manager.Adjust(self.dice.choice(TARGETS), self.dice.choice(
            [{"speed": "2"}, {"color": "gold"}, {"direction": "backward"}, {"text": "Bye"}]))

    def set_input(self):
        name = self.dice.choice(list(INPUTS))
        self.manager.SetInput(name, self.dice.choice(INPUTS[name]))

    def change_file(self):
        if self.dice.random() < 0.3:
            self.file.unlink(missing_ok=True)
        if self.dice.random() < 0.9:
            self.file.write_text(f"{self.dice.randrange(100)}\n")

    def press_or_release_key(self):
        self.key.set_pull(not self.key.level)

    def apply_scene(self):
        self.manager.ApplyScene(self.dice.choice(SCENES), self.keys({"fade": ["300ms"]}))

    def save_or_delete_scene(self):
        call = self.dice.choice([self.manager.SaveScene] * 2 + [self.manager.DeleteScene])
        call(self.dice.choice(SCENES))

    def plug_or_unplug_led(self):
        led = self.dice.choice([self.caps, self.status])
        led.unplug() if led.plugged else led.plug()

    def dim(self):
        each = self.dice.choice([self.manager, *map(self.isled.controller, self.chips)])
        each.Brightness, each.Power = self.dice.randrange(105), self.dice.random() < 0.9

    def read(self):
        self.isled.client.call("/org/isled", "org.freedesktop.DBus.ObjectManager",
                               "GetManagedObjects")
        self.manager.GetPixels("all")
        self.manager.GetLevels()
        self.manager.Explain("all")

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
                   self.bus_fault: 10, self.replug_adapter: 1, self.restart_sound_server: 2,
                   self.adjust: 20, self.set_input: 60, self.change_file: 30,
                   self.press_or_release_key: 20, self.apply_scene: 20,
                   self.save_or_delete_scene: 10, self.plug_or_unplug_led: 5}
        (event,) = self.dice.choices(list(weights), list(weights.values()))
        tally.update(["events", "events: " + event.__name__.replace("_", " ")])
        try:
            event()
        except DBusError as error:
            assert error.name.startswith("org.isled.Error."), error
            tally["refused calls"] += 1

    def value_of(self, name):
        return dict(self.manager.Inputs)[name]["value"]

    def come_to_rest(self):
        for chip in self.chips.values():
            chip.heal()
        for led in (self.caps, self.status):
            if not led.plugged:
                led.plug()
        self.key.set_pull(False)
        self.file.write_text("-1\n")
        self.isled.write_config(self.board())
        self.manager.Reload()
        wait_until(lambda: self.value_of("level-file") == "-1" and self.value_of("key") == "no",
                   "the sources to be read")
        for name in set(SCENES[2:]) & set(dict(self.manager.Scenes)):
            self.manager.DeleteScene(name)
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
        self.caps.wait(brightness=1)
        self.status.wait(multi_intensity="0 0 255")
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

"""Kills the daemon again and again, most often while it saves.

After each kill the state must be the last one that the daemon confirmed as saved, or one that
existed after it, and the chips must show it. A reply to Suspend and a clean exit confirm a save.
At the end, a kernel LED must get back the trigger that it had before the first start.
A kill leaves the page cache whole, so this says nothing about fsync.
"""

import ctypes
import os
import select
import signal
import time
from collections import Counter, namedtuple
from contextlib import contextmanager

from jeepney import DBusAddress, new_method_call

from harness import wait_until
from harness.basics import DEADLINE
from harness.bus import MANAGER_PATH, NAME
from wiring import MODELS, fit, section

IN_MODIFY, IN_MOVED_TO, IN_CREATE = 0x2, 0x80, 0x100

TRIGGER = "disk-activity"
NOTES = ["1", "é;#", '"\\', "a=b", "[灯]", "\\x41", "$a"]  # each fits on the sign
BOARD = """
[chip pc]
model = kernel
devices = rgb:status
gamma = 1
[input note]
default = -
save = yes
[zone words]
leds = sign
effect = text
text = $note
[scene party]
base-1 = pc solid color=lime
set = note=P
brightness = 80%
"""

# The first three are tuples: three bytes for each LED, and a setting for the master and then each
# chip. `scenes` has the names of the saved scenes, and no name is used twice.
State = namedtuple("State", "pixels power brightness note scenes")


def replaced(items, first, values):
    return items[:first] + tuple(values) + items[first + len(values):]


@contextmanager
def watching(folder, events):
    """Gives a function that waits for one of these inotify events."""
    libc = ctypes.CDLL(None)
    with os.fdopen(libc.inotify_init1(os.O_CLOEXEC)) as watch:
        assert libc.inotify_add_watch(watch.fileno(), bytes(folder), events) >= 0

        def wait():
            assert select.select([watch], [], [], DEADLINE)[0], "nothing was saved"
        yield wait


class Victim:
    def __init__(self, parts, dice):
        self.isled, self.dice = parts.isled, dice
        self.chips = {model: fit(parts.rig.add_adapter(number), model)
                      for number, model in enumerate(MODELS)}
        self.leds = [(name, number) for name, chip in self.chips.items()
                     for number in range(1, chip.channels // 3 + 1)]
        self.leds.append(("pc", 1))
        self.objects = [self.isled.manager, *map(self.isled.controller, [*self.chips, "pc"])]
        self.sign = fit(parts.rig.add_adapter(len(MODELS)), "is31fl3731")
        self.status = parts.rig.add_led("rgb:status", colors="red green blue", trigger=TRIGGER)
        self.environment = {"RUNTIME_DIRECTORY": str(parts.folder)}
        self.isled.write_config(BOARD + section("sign", self.sign, len(MODELS), columns=16)
                                + "".join(section(name, chip, bus, layout="rgb")
                                          for bus, (name, chip) in enumerate(self.chips.items())))
        count = len(self.objects)
        self.defaults = State((0,) * 3 * len(self.leds), (True,) * count, (100,) * count, "-", ())
        self.possible = [self.defaults]  # the last confirmed state, and all since
        self.scenes = {}  # by name, the state that each was saved in
        self.signs = {}  # by note, its picture

    def list_triggers(self):
        """The rig's file has only what was written last, where the kernel's has a list."""
        chosen = self.status.trigger or "none"
        listed = f"none {TRIGGER}".replace(chosen, f"[{chosen}]")
        (self.status.folder / "trigger").write_text(listed)

    def launch(self):
        self.list_triggers()
        return self.isled.launch(env=self.environment)

    def start(self):
        """Returns whether the newest state came back."""
        self.list_triggers()
        manager = self.isled.start(env=self.environment).manager
        state = State(tuple(manager.GetPixels(" ".join([*self.chips, "pc"]))),
                      tuple(each.Power for each in self.objects),
                      tuple(each.Brightness for each in self.objects),
                      dict(manager.Inputs)["note"]["value"],
                      tuple(name for name, _ in manager.Scenes if name != "party"))
        assert state in self.possible, f"{state} is none of {self.possible}"
        assert "state.ini" not in self.isled.log, self.isled.log
        self.wait_light(state)
        newest, self.possible = self.possible[-1], [state]
        return state == newest

    def wait_light(self, state):
        for index, (name, chip) in enumerate(self.chips.items(), 1):
            first = 3 * self.leds.index((name, 1))
            codes = state.pixels[first:first + chip.channels // 3 * 3]
            on = state.power[0] and state.power[index]
            chip.wait_lit(channel for channel, code in enumerate(codes, 1) if code and on)

        wanted = [bool(code and state.power[0] and state.power[-1]) for code in state.pixels[-3:]]
        wait_until(lambda: self.status_lit() == wanted, f"the kernel LED to light {wanted}")

        sign = self.isled.manager.GetPixels("sign")[::3]
        assert any(sign) and self.signs.setdefault(state.note, sign) == sign
        self.sign.wait_lit(n for n, code in enumerate(sign, 1) if code and state.power[0])

    def status_lit(self):
        is_on = self.status["brightness"] != "0"
        return [is_on and level != "0" for level in self.status["multi_intensity"].split()]

    def expect(self, **fields):
        self.possible.append(self.possible[-1]._replace(**fields))

    def set_note(self):
        note = self.dice.choice(NOTES)
        self.isled.manager.SetInput("note", note)
        self.signs.setdefault(note, self.isled.manager.GetPixels("sign")[::3])
        self.expect(note=note)

    def save_scene(self):
        state, name = self.possible[-1], f'Scène "{len(self.scenes)}" ; #'
        self.isled.manager.SaveScene(name)
        self.scenes[name] = state
        self.expect(scenes=(*state.scenes, name))
        if len(state.scenes) >= 3:
            self.isled.manager.DeleteScene(state.scenes[0])
            self.expect(scenes=(*state.scenes[1:], name))

    def apply_saved_scene(self):
        """The next start then shows whether all of it has come through the kills before."""
        if names := self.possible[-1].scenes:
            name = self.dice.choice(names)
            self.isled.manager.ApplyScene(name)
            saved = self.scenes[name]
            self.expect(pixels=saved.pixels, power=saved.power, brightness=saved.brightness)

    def apply_party(self):
        """No start may find a part of it."""
        state = self.possible[-1]
        self.isled.manager.ApplyScene("party")
        self.expect(pixels=state.pixels[:-3] + (0, 255, 0), note="P",
                    brightness=replaced(state.brightness, 0, [80]))

    def paint(self):
        dice, state = self.dice, self.possible[-1]
        first = len(self.leds) - 1 if dice.random() < 0.1 else dice.randrange(len(self.leds))
        leds = self.leds[first:first + dice.choice([1, 1, 3, 12])]
        color = [dice.choice([0, dice.randrange(160, 256)]) for _ in range(3)]
        self.isled.manager.SetColor(" ".join(f"{name}.{number}" for name, number in leds),
                                    "#" + bytes(color).hex())
        self.expect(pixels=replaced(state.pixels, 3 * first, color * len(leds)))

    def set(self, name, index, value):
        setattr(self.objects[index], name.title(), value)
        self.expect(**{name: replaced(getattr(self.possible[-1], name), index, [value])})

    def change(self):
        """Ends in a state that differs from the saved one, so that there is something to write."""
        dice = self.dice
        if dice.random() < 0.02:
            self.isled.manager.Reset()
            self.possible.append(self.defaults._replace(scenes=self.possible[-1].scenes))
        for action in (self.set_note, self.apply_saved_scene, self.apply_party, self.save_scene):
            if dice.random() < 0.25:
                action()
        for _ in range(dice.randrange(5)):
            self.paint()
        if dice.random() < 0.3:
            self.set("power", dice.randrange(len(self.objects)), dice.random() < 0.8)
        index = dice.randrange(len(self.objects))
        saved = self.possible[0].brightness[index]
        self.set("brightness", index, dice.choice([n for n in range(70, 101) if n != saved]))

    def confirm(self):
        self.isled.manager.Suspend()
        del self.possible[:-1]

    def ask_to_sleep(self):
        manager = DBusAddress(MANAGER_PATH, NAME, "org.isled.Manager")
        self.isled.client.connection.send(new_method_call(manager, "Suspend"))

    def ask_to_exit(self):
        self.isled.process.signal(signal.SIGTERM)

    def lead_up_to_the_kill(self):
        """Returns the name of the moment that has come."""
        dice = self.dice
        if dice.random() < 0.3:
            self.change()
            self.confirm()
            self.isled.manager.Resume()
        self.change()
        if dice.random() < 0.1:
            self.confirm()
            return "just after Suspend replied"

        causes = {"Suspend": self.ask_to_sleep, "SIGTERM": self.ask_to_exit, "a change": bool}
        (cause,) = dice.choices(list(causes), [5, 5, 1])
        if dice.random() < 0.3:
            causes[cause]()
            time.sleep(dice.uniform(0, 0.6 if cause == "a change" else 0.004))
            return f"at a random time after {cause}"
        with watching(self.isled.state_dir,
                      dice.choice([IN_CREATE | IN_MODIFY, IN_MODIFY, IN_MOVED_TO])) as wait:
            causes[cause]()
            wait()
            self.isled.process.signal(signal.SIGKILL)  # closing the watch takes too long
        return f"on the write that follows {cause}"

    def draft(self):
        """Tells one unfinished file from another."""
        path = self.isled.state_dir / "state.ini.new"
        return path.exists() and path.stat().st_mtime_ns


def run(parts, dice, count):
    victim, isled, tally = Victim(parts, dice), parts.isled, Counter()
    victim.start()
    while tally["kills"] < count:
        draft = victim.draft()
        moment = victim.lead_up_to_the_kill()
        status = isled.process.kill()
        assert status in (0, -signal.SIGKILL), f"the daemon ended with {status}"
        if status == 0:
            del victim.possible[:-1]
            tally["clean exits that came before the kill"] += 1
        else:
            tally.update(["kills", f"kills {moment}"])
            tally["kills that cut a write short"] += victim.draft() not in (False, draft)

        if dice.random() < 0.1 and tally["kills"] < count:
            wait_until(lambda: not isled.client.ask_bus("NameHasOwner", "s", NAME))
            starting = victim.launch()
            time.sleep(dice.uniform(0, 0.015))
            assert starting.kill() == -signal.SIGKILL, starting.log
            tally.update(["kills", "kills while starting"])
        newest = victim.start()
        tally[f"starts with {'the newest' if newest else 'an earlier, whole'} state"] += 1
    isled.stop()
    victim.status.wait(trigger=TRIGGER, brightness=0)
    return tally

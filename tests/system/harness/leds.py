"""A device of the kernel's LED class, as plain files. The VM's tests have the real class."""

import os
import shutil

from .basics import wait_until

TRIGGER_FILES = {"timer": ["delay_on", "delay_off"], "pattern": ["pattern"]}


class KernelLed:
    """The files of each trigger are always there, and `trigger` holds what was written last."""

    def __init__(self, rig, name, maximum=255, colors=None, trigger="none",
                 triggers=("timer", "pattern")):
        self.name, self.plugged = name, False
        self.folder = rig.root / "sys/devices/platform/leds" / name
        self._link = rig.root / "sys/class/leds" / name
        names = dict.fromkeys(["none", *triggers, trigger])
        self._files = {
            "max_brightness": maximum,
            "brightness": 0,
            "trigger": " ".join(f"[{each}]" if each == trigger else each for each in names),
        } | {file: "" for each in triggers for file in TRIGGER_FILES[each]}
        if colors:
            self._files |= {"multi_index": colors,
                            "multi_intensity": " ".join([str(maximum)] * len(colors.split()))}

    def plug(self):
        # As in sysfs, a device that comes back has a new inode: the old folder is still there.
        fresh = self.folder.with_name(f".{self.name}")
        fresh.mkdir(parents=True)
        for file, text in self._files.items():
            (fresh / file).write_text(f"{text}\n")
        shutil.rmtree(self.folder, ignore_errors=True)
        fresh.rename(self.folder)
        self._link.parent.mkdir(parents=True, exist_ok=True)
        self._link.symlink_to(os.path.relpath(self.folder, self._link.parent))
        self.plugged = True

    def unplug(self):
        self._link.unlink()
        self.plugged = False

    def __getitem__(self, file):
        return (self.folder / file).read_text().strip()

    @property
    def trigger(self):
        return self["trigger"].rpartition("[")[2].partition("]")[0]

    def wait(self, **files):
        __tracebackhide__ = True

        def found():
            return {file: self.trigger if file == "trigger" else self[file] for file in files}
        wanted = {file: str(text) for file, text in files.items()}
        wait_until(lambda: found() == wanted, lambda: f"{self.name}: {wanted}, not {found()}")

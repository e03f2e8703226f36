"""The hardware that a test's programs find in /dev and /sys. It outlives them."""

import itertools
import threading
from contextlib import contextmanager

from .basics import built, now
from .chip import NEVER
from .gpio import GpioChip
from .i2c import Adapter
from .leds import KernelLed

FOLDERS = [
    "dev", "sockets", "sys/bus/gpio/devices", "sys/bus/i2c/devices", "sys/bus/i2c/drivers",
    "sys/class/i2c-dev", "sys/dev/char", "sys/devices/platform",
]

# All that a program still finds of the host's /dev.
HOST_NODES = [
    "fd", "full", "null", "ptmx", "pts", "random", "shm", "stderr", "stdin", "stdout", "tty",
    "urandom", "zero",
]


class Rig:
    def __init__(self, root):
        self.root = root
        self.chips = []
        self.log = []
        self.recording = True
        self._devices, self._lines, self._complaints = [], [], []
        self._serial = itertools.count()
        self._lock = threading.RLock()
        self._changed = threading.Condition(self._lock)
        self._edge_moved = threading.Condition(self._lock)
        self._next_edge = NEVER
        self._open = True

        for folder in FOLDERS:
            (root / folder).mkdir(parents=True)
        for name in HOST_NODES:
            (root / "dev" / name).symlink_to(f"/dev/{name}")
        self._clock = threading.Thread(target=self._keep_time, daemon=True)
        self._clock.start()

    @property
    def environment(self):
        return {"LD_PRELOAD": str(built("tests/rig/librig-preload.so")),
                "ISLED_RIG": str(self.root)}

    def add_adapter(self, number=1, plugged=True, **options):
        return self._add(Adapter(self, number, **options), plugged)

    def add_channel(self, parent, number, **options):
        """A multiplexer's channel. Give it the options of `parent`, whose transfers it shares."""
        name = f"i2c-{parent.number}-mux (chan_id {number})"
        return self.add_adapter(number, **options | {"name": name, "parent": parent})

    def add_gpio(self, number=0, plugged=True, **options):
        chip = GpioChip(self, number, **options)
        with self.step():
            self._lines += chip.lines
        return self._add(chip, plugged)

    def add_led(self, name, maximum=255, colors=None, plugged=True, **options):
        return self._add(KernelLed(self, name, maximum, colors, **options), plugged)

    def add_link(self, path, device):
        """Another name in /dev, as a udev rule would give."""
        link = self.root / path.lstrip("/")
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(self.root / device.path.lstrip("/"))

    def forget(self):
        """Empties the log, and starts each chip's history again from its present light."""
        with self.step():
            self.log = []
            for chip in self.chips:
                chip.history = [chip.moment()]

    @property
    def violations(self):
        return self._complaints + [f"{chip.model} at {chip.address:#x}: {text}"
                                   for chip in self.chips for text in chip.violations]

    def close(self):
        for device in self._devices:
            if device.plugged:
                device.unplug()
        with self._lock:
            self._open = False
            self._edge_moved.notify()
        self._clock.join()

    # The rest is for the devices.

    def _add(self, device, plugged):
        self._devices.append(device)
        if plugged:
            device.plug()
        return device

    def new_socket_path(self):
        return self.root / "sockets" / str(next(self._serial))

    def record(self, entry):
        if self.recording:
            self.log.append(entry)

    def complain(self, text):
        self._complaints.append(text)

    def wait_for(self, condition, timeout):
        with self._lock:
            return self._changed.wait_for(condition, timeout)

    @contextmanager
    def step(self):
        """Stops the world and gives its time in microseconds. Afterwards the wires follow."""
        with self._lock:
            while self._next_edge <= self._time():
                self._update_lines(self._next_edge)
            try:
                yield self._time()
            finally:
                self._update_lines(self._time())
                self._changed.notify_all()

    @staticmethod
    def _time():
        return int(now() * 1e6)

    def _update_lines(self, time):
        for line in self._lines:
            line.update(time)
        edge = min((line.next_edge for line in self._lines), default=NEVER)
        if edge != self._next_edge:
            self._next_edge = edge
            self._edge_moved.notify()

    def _keep_time(self):
        """Takes a step whenever a V_BM edge is due."""
        with self._lock:
            while self._open:
                with self.step():
                    pass
                due = self._next_edge
                self._edge_moved.wait(None if due == NEVER else max(due / 1e6 - now(), 0.001))

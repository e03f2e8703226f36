"""The chips behind the guest's kernel module, kernel/isled-board.c, and a few shared steps."""

import fcntl
import os
import struct
import subprocess
import threading
from pathlib import Path

from harness import Rig, wait_until
from harness.gpio import OUTPUT

HEADER = struct.Struct("=IHHHH")
WRITE, READ, LINE, POWER = range(4)
DRIVE_LINE = ord("L") << 8
INTB_LINE, BUTTON_LINE = 2, 3

SYSTEM_BUS = "unix:path=/run/dbus/system_bus_socket"

# Seconds. Every instruction here is emulated.
PATIENCE = 120

HERE = Path(__file__).parent
CONFIG = Path("/etc/isled/isled.ini")

# What the first boot leaves showing, and the second expects.
PICTURE = {"panel": {1, 72}, "bar": {2}, "keys": {3}, "narrow": set(range(1, 73))}
DARK = dict.fromkeys(PICTURE, set())


def run(*command, status=0):
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            timeout=3 * PATIENCE)
    assert status in (None, result.returncode), result.stdout
    return result.stdout


def run_as(user, line, status=0):
    """A line typed at a login shell, in the user's home."""
    return run("runuser", "--login", user, "--command", line, status=status)


def install(package):
    run("apt-get", "--yes", "reinstall", next(HERE.glob(f"{package}_*.deb")))


def wait(condition, what=None):
    __tracebackhide__ = True
    return wait_until(condition, what, PATIENCE)


def unit_property(name, unit="isled"):
    return run("systemctl", "show", "--value", "--property", name, unit).strip()


def journal():
    run("journalctl", "--sync")
    return run("journalctl", "--boot", "--unit=isled", "--output=cat")


def assert_confined(unit):
    """The unit is well formed, and runs unprivileged and filtered, as the user of its own name."""
    assert run("systemd-analyze", "verify", "--man=no", f"{unit}.service") == ""
    process = Path("/proc", unit_property("MainPID", unit))
    assert process.owner() == unit
    assert {"CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2"} <= set(
        (process / "status").read_text().splitlines())
    assert unit_property("NRestarts", unit) == "0"


class Board:
    """Wired as board.ini says. `lit_at_sleep` is what showed when the chips' supply last went."""

    def __init__(self, folder):
        self.rig = Rig(folder)
        self.adapters = plain, smbus = [self.rig.add_adapter(n, plugged=False) for n in (7, 8)]
        self.chips = {
            "panel": plain.add_chip("is31fl3746a", 0x60),
            "bar": plain.add_chip("sn3199", 0x64),
            "keys": plain.add_chip("is31fl3216", 0x74, inputs=[9]),
            "narrow": smbus.add_chip("is31fl3746a", 0x61),
        }
        self.lines = self.rig.add_gpio(plugged=False, count=3).lines
        for line, name in zip(self.lines, ("panel", "keys")):
            line.wire_sdb(self.chips[name]).flags = OUTPUT
        self.lines[INTB_LINE].wire_intb(self.chips["keys"])
        self.lit_at_sleep, self.wakings = None, 0

        self._device = os.open("/dev/isled-board", os.O_RDWR)
        self._intb_lock = threading.Lock()
        self._pass_on_intb()
        threading.Thread(target=self._serve, daemon=True).start()

    @property
    def lit(self):
        return {name: chip.lit for name, chip in self.chips.items()}

    def wait_lit(self, picture):
        __tracebackhide__ = True
        wait(lambda: self.lit == picture, lambda: f"{picture}, not {self.lit}")

    def press(self, level):
        self.chips["keys"].set_input(9, level)
        self._pass_on_intb()

    def hold_button(self, held):
        fcntl.ioctl(self._device, DRIVE_LINE, BUTTON_LINE << 1 | held)

    def _pass_on_intb(self):
        with self._intb_lock:
            fcntl.ioctl(self._device, DRIVE_LINE, INTB_LINE << 1 | self.lines[INTB_LINE].level)

    def _serve(self):
        while True:
            packet = os.read(self._device, 1024)
            serial, kind, unit, value, size = HEADER.unpack_from(packet)
            data, error = bytearray(packet[HEADER.size:]), 0
            try:
                self._do(kind, unit, value, data)
            except OSError as refusal:
                error = refusal.errno
            self._pass_on_intb()
            os.write(self._device, HEADER.pack(serial, kind, unit, error, size) + data)

    def _do(self, kind, unit, value, data):
        if kind == LINE:
            with self.rig.step():
                self.lines[unit].drive(value)
        elif kind == POWER:
            if not value:
                self.lit_at_sleep = self.lit
            for chip in self.chips.values():
                chip.set_power(bool(value))
            self.wakings += value
        else:
            self.adapters[unit].deliver(value, kind == READ, data)

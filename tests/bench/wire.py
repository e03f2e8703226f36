"""Boards on the adapters of wire.c, and what was written to them."""

import struct
from collections import namedtuple

from harness import Bus, Daemon, wait_until
from harness.basics import built

HEADER, ENTRY, ENTRIES = struct.Struct("=QQ"), struct.Struct("=qHHB?2x"), 65536
FIRST_ADDRESS = {"is31fl3216": 0x74, "is31fl3196a": 0x64, "sn3199": 0x64, "is31fl3746a": 0x60}

# `size` is in wire bytes, with the address.
Write = namedtuple("Write", "time address size register lit")


class Wire:
    """One process's adapters. Start that process with `environment`."""

    def __init__(self, folder, name="isledd"):
        self._log = folder / f"{name}.wire"
        self._log.write_bytes(bytes(HEADER.size + ENTRY.size * ENTRIES))
        sysfs = folder / f"{name}.sysfs"
        sysfs.mkdir(exist_ok=True)
        (sysfs / "name").write_text("wire\n")
        self.environment = {"LD_PRELOAD": str(built("tests/bench/libwire.so")),
                            "ISLED_WIRE_LOG": str(self._log), "ISLED_WIRE_SYSFS": str(sysfs)}

    def node(self, bus=0):
        path = self._log.with_suffix(f".i2c-{bus}")
        path.touch()
        return path

    def chip(self, name, model="is31fl3746a", bus=0, place=0, layout="rgb"):
        """The INI section of a chip."""
        return (f"[chip {name}]\nmodel = {model}\nbus = {self.node(bus)}\n"
                f"address = {FIRST_ADDRESS[model] + place}\nlayout = {layout}\n")

    def _header(self):
        with open(self._log, "rb") as log:
            return HEADER.unpack(log.read(HEADER.size))

    @property
    def count(self):
        return self._header()[0]

    @property
    def allocations(self):
        return self._header()[1]

    def since(self, first):
        """The writes from that `count` on."""
        last, log = self.count, self._log.read_bytes()
        assert last - first < ENTRIES, "the log has overflowed"
        rows = (ENTRY.unpack_from(log, HEADER.size + i % ENTRIES * ENTRY.size)
                for i in range(first, last))
        return [Write(time / 1e9, address, 1 + size, register, lit)
                for time, address, size, register, lit in rows if time]


def zone(effect, leds="all", name="lights"):
    return f"[zone {name}]\nleds = {leds}\neffect = {effect}\n"


def wait_online(isled):
    wait_until(lambda: all(
        each["org.isled.Controller"]["State"] == "online"
        for each in isled.client.call("/org/isled", "org.freedesktop.DBus.ObjectManager",
                                      "GetManagedObjects").values()
        if "org.isled.Controller" in each), "the chips to come online")


def start_another(stand, name, board, environment):
    """A daemon beside the stand's own, on a D-Bus that the caller closes. Returns both."""
    folder = stand.folder / name
    folder.mkdir()
    bus = Bus(folder / "bus")
    isled = Daemon(folder, stand.programs, bus)
    isled.start(board, env=environment | {"DBUS_SESSION_BUS_ADDRESS": bus.address})
    wait_online(isled)
    return isled, bus

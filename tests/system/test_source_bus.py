"""property and unit, against stand-ins on the private bus."""

import pytest
from jeepney import DBusAddress, HeaderFields, new_error, new_method_return, new_signal

from harness.bus import PROPERTIES
from harness.system import Service
from sources_board import board_fixture  # noqa: F401

BATTERY = "[input level]\nproperty = org.example.Power /battery org.example.Battery.Level"
UNITS = "/org/freedesktop/systemd1/unit/"


class Owner(Service):
    """`values` maps a path and a property's name to a signature and a value."""

    def __init__(self, bus, name, interface, values):
        self.interface, self.values = interface, values
        super().__init__(bus, name)

    def Get(self, call, _interface, name):
        value = self.values.get((call.header.fields[HeaderFields.path], name))
        self.send(new_method_return(call, "v", (value,)) if value else new_error(
            call, "org.freedesktop.DBus.Error.UnknownObject", "s", ("no such object",)))

    def change(self, path, name, value, invalidate=False):
        self.values[path, name] = value
        changed = {"Other": ("as", ["x"])} | ({} if invalidate else {name: value})
        self.send(new_signal(DBusAddress(path, interface=PROPERTIES), "PropertiesChanged",
                             "sa{sv}as", (self.interface, changed, [name] * invalidate)))


class Systemd(Owner):
    """Like the real one, it sends signals only after Subscribe, and never from an alias."""

    def __init__(self, bus, state):
        self.subscribed = False
        super().__init__(bus, "org.freedesktop.systemd1", "org.freedesktop.systemd1.Unit", {
            (UNITS + unit, name): ("s", value)
            for unit in ("ssh_2eservice", "sshd_2eservice")
            for name, value in [("Id", "ssh.service"), ("ActiveState", state)]})

    def Subscribe(self, _call):
        self.subscribed = True

    def set_state(self, state):
        assert self.subscribed
        self.change(UNITS + "ssh_2eservice", "ActiveState", ("s", state))


def battery(bus, level, name="org.example.Power"):
    return Owner(bus, name, "org.example.Battery", {("/battery", "Level"): level})


def test_a_property_is_followed_across_its_owners_restarts(board, bus):
    board.start(BATTERY, "level < 15")
    for _ in range(2):
        board.wait_unknown("level", "org.example.Power is not on the bus")
        board.chip.wait_lit([])
        owner = battery(bus, ("u", 80))
        board.wait("level", "80")
        owner.change("/battery", "Level", ("u", 10))
        board.wait("level", "10", lit=[1])
        owner.change("/battery", "Level", ("u", 12), invalidate=True)
        board.wait("level", "12")
        owner.close()
    board.wait_at_rest()


def test_each_basic_type_becomes_text(board, bus):
    owner = battery(bus, ("as", []))
    board.start(BATTERY)
    board.wait_unknown("level", "not a basic one")
    for value, text in [(("b", True), "yes"), (("y", 200), "200"), (("n", -3), "-3"),
                        (("q", 65535), "65535"), (("i", -70000), "-70000"), (("d", 12.5), "12.5"),
                        (("x", -2**63), str(-2**63)), (("t", 2**64 - 1), str(2**64 - 1)),
                        (("o", "/a"), "/a"), (("s", "a\nb or c"), "a?b or c")]:
        owner.change("/battery", "Level", value)
        board.wait("level", text)
    owner.close()


def test_an_object_comes_and_goes(board, bus):
    owner = battery(bus, None)
    board.start(BATTERY)
    board.wait_unknown("level", "no such object")
    owner.values["/battery", "Level"] = ("u", 5)
    board.wait("level", "5")
    owner.values.clear()
    owner.send(new_signal(DBusAddress("/", interface="org.freedesktop.DBus.ObjectManager"),
                          "InterfacesRemoved", "oas", ("/battery", [owner.interface])))
    board.wait_unknown("level", "no such object")
    owner.close()


def test_two_owners_of_one_path_are_told_apart(board, bus):
    first, second = battery(bus, ("u", 1)), battery(bus, ("u", 2), "org.example.Spare")
    board.start(BATTERY + "\n" + BATTERY.replace("level", "spare").replace("Power", "Spare"))
    board.wait("level", "1")
    board.wait("spare", "2")
    second.change("/battery", "Level", ("u", 3))
    board.wait("spare", "3")
    assert board.record("level")["value"] == "1"
    first.close()
    second.close()


@pytest.mark.parametrize("unit", ["ssh.service", "ssh", "sshd.service"])
def test_a_unit_is_followed_under_any_of_its_names(board, bus, unit):
    board.start(f"[input app]\nunit = {unit}", "app is failed")
    for _ in range(2):
        board.wait_unknown("app", "is not on the bus")
        systemd = Systemd(bus, "active")
        board.wait("app", "active", lit=[])
        systemd.set_state("failed")
        board.wait("app", "failed", lit=[1])
        systemd.close()

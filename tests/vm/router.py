"""A product's image, from power-on to shutdown. router.root has its board, and holds the boot."""

import fcntl
import os
import shutil
import socket
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from board import DARK, SYSTEM_BUS, assert_confined, journal, run, unit_property, wait
from harness import Client

POWER, LINK, TRAFFIC, APP_FAILED, BUTTON, DISK, USER, LEASED, SHUTDOWN = range(1, 10)

DISK_LED = Path("/sys/class/leds/white:disk")
STATE = Path("/var/lib/isled")
VT_ACTIVATE = 0x5606  # linux/vt.h


def wait_bar(board, *channels):
    __tracebackhide__ = True
    board.wait_lit(DARK | {"bar": {POWER, *channels}})


def read_input(client, name):
    return dict(client.manager.Inputs)[name]


@contextmanager
def extra_input(client, source, condition):
    """Lights the user's LED while the condition holds."""
    config = Path("/etc/isled/conf.d/extra.ini")
    config.write_text(f"[input extra]\n{source}\n"
                      f"[cue extra]\nwhen = {condition}\ntarget = bar.{USER}\neffect = solid\n")
    try:
        client.manager.Reload()
        wait(lambda: read_input(client, "extra")["known"])
        yield
    finally:
        config.unlink()
        client.manager.Reload()


def wait_for_name():
    wait(lambda: "true" in run("busctl", "call", "org.freedesktop.DBus", "/org/freedesktop/DBus",
                               "org.freedesktop.DBus", "NameHasOwner", "s", "org.isled"))


@pytest.mark.before_boot
def test_the_light_comes_before_dbus_and_the_local_file_systems(board):
    wait_bar(board)
    wait(lambda: unit_property("ActiveState") == "active")
    for unit in ("dbus.socket", "dbus.service", "local-fs.target", "sysinit.target"):
        assert unit_property("ActiveState", unit) == "inactive", unit


@pytest.mark.before_boot
def test_a_second_daemon_is_refused_without_a_bus():
    assert "another isledd is running" in run("isledd", "--state-dir=/run/second", status=1)


@pytest.mark.before_boot
def test_a_gpio_button_works_without_a_bus(board):
    board.hold_button(True)
    wait_bar(board, BUTTON)
    board.hold_button(False)
    wait_bar(board)


@pytest.mark.before_boot
def test_a_script_and_a_kernel_trigger_drive_a_kernel_led_without_a_bus(board):
    wait(DISK_LED.exists, journal)
    (DISK_LED / "brightness").write_text("255")
    wait_bar(board, DISK)
    (DISK_LED / "brightness").write_text("0")
    wait_bar(board)

    run("modprobe", "ledtrig-timer")
    (DISK_LED / "trigger").write_text("timer")
    for _ in range(2):
        wait_bar(board, DISK)
        wait_bar(board)
    (DISK_LED / "trigger").write_text("none")
    wait_bar(board)


def test_the_same_daemon_joins_the_bus_when_it_comes(board, root):
    assert root.controller("bar").State == "online"
    assert "joined the system bus" in journal()
    wait(lambda: "isledd" in run("systemd-inhibit", "--list"), "the delay lock")
    wait_bar(board)


def test_the_daemon_is_confined_and_has_no_ip_socket():
    assert_confined("isled")
    print(run("systemd-analyze", "security", "--threshold=12", "isled").splitlines()[-1])
    process = unit_property("MainPID")
    assert f"pid={process}," in run("ss", "--all", "--processes", "--unix")
    assert f"pid={process}," not in run("ss", "--all", "--processes", "--tcp", "--udp", "--raw")


def test_a_link_shows_its_carrier_and_its_traffic(board, root):
    run("ip", "link", "add", "wan0", "up", "type", "veth", "peer", "name", "modem0")
    wait(lambda: read_input(root, "wan")["known"])
    wait_bar(board)
    run("ip", "link", "set", "modem0", "up")
    wait_bar(board, LINK)

    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as modem:
        modem.bind(("modem0", 0))
        frame = b"\xff" * 12 + b"\x88\xb5" + bytes(1400)  # IEEE 802's type for experiments
        wait(lambda: all(modem.send(frame) for _ in range(20)) and TRAFFIC in board.lit["bar"])
    wait_bar(board, LINK)

    run("ip", "link", "set", "modem0", "down")
    wait_bar(board)
    run("ip", "link", "delete", "wan0")
    wait(lambda: not read_input(root, "wan")["known"])


def fail_and_reset_the_app(board, client):
    run("systemd-run", "--unit=app", "sleep", "infinity")
    wait(lambda: read_input(client, "app")["value"] == "active", lambda: read_input(client, "app"))
    run("systemctl", "kill", "--signal=KILL", "app")
    wait_bar(board, APP_FAILED)
    run("systemctl", "reset-failed", "app")
    wait_bar(board)


def test_a_unit_shows_its_failure(board, root):
    fail_and_reset_the_app(board, root)


def test_a_time_follows_a_clock_that_is_set(board, root):
    run("date", "--set=tomorrow 12:00")
    with extra_input(root, "time = 22:00-07:00", "extra"):
        wait_bar(board)
        run("date", "--set=23:00")
        wait_bar(board, USER)
        run("date", "--set=12:00")
        wait_bar(board)


def test_a_sysfs_file_tells_of_its_change(board, root):
    with extra_input(root, "file = /sys/class/tty/tty0/active", "extra is tty2"), \
            open("/dev/tty0", "wb") as console:
        for number, lit in [(2, [USER]), (1, [])]:
            fcntl.ioctl(console, VT_ACTIVATE, number)
            wait_bar(board, *lit)


def test_a_restart_of_the_bus_ends_leases_and_nothing_else(board, root):
    process = unit_property("MainPID")
    root.manager.Play("leased", f"bar.{LEASED}", "solid", {"lease": "yes"})
    wait_bar(board, LEASED)
    run("systemctl", "restart", "dbus.service")
    wait_bar(board)
    wait_for_name()
    assert unit_property("MainPID") == process


def test_a_unit_is_followed_on_the_new_bus(board, root):
    fail_and_reset_the_app(board, root)


def test_a_call_straight_after_a_start_is_answered_and_a_call_starts_the_daemon(board):
    run("systemctl", "stop", "isled")
    assert board.lit == DARK
    run("sh", "-c", "systemctl start isled && busctl --auto-start=no status org.isled")
    run("systemctl", "stop", "isled")
    run("isledctl", "status")
    wait_bar(board)


def test_state_on_a_disk_that_is_mounted_late_comes_back(board):
    run("isledctl", "color", f"bar.{USER}", "white")
    run("systemctl", "stop", "isled")
    os.makedirs("/srv/disk")
    shutil.move(STATE, "/srv/disk")
    run("systemctl", "start", "isled")
    wait_bar(board)

    run("mount", "--bind", "/srv/disk", "/var/lib")
    wait_bar(board, USER)
    run("isledctl", "brightness", "50")
    wait(lambda: "brightness = 50" in (STATE / "state.ini").read_text())
    assert f"bar.{USER}" in (STATE / "state.ini").read_text()
    run("systemctl", "stop", "isled")
    run("umount", "--lazy", "/var/lib")


def test_without_uleds_a_kernel_led_is_unknown_and_says_why(board):
    run("rmmod", "uleds")
    Path("/etc/modprobe.d/no-uleds.conf").write_text("install uleds /bin/false\n")
    run("systemctl", "start", "isled")
    wait_bar(board)
    with closing(Client(SYSTEM_BUS)) as client:
        disk = read_input(client, "disk")
    assert not disk["known"] and "uleds" in disk["reason"]


def test_the_shutdown_cue_shows_though_dbus_has_stopped_first(board):
    process = Path("/proc", unit_property("MainPID"))
    run("systemctl", "stop", "dbus.socket", "dbus.service")
    run("systemctl", "--no-block", "start", "poweroff.target")
    wait(lambda: not process.exists(), "the daemon to end")
    assert board.lit == DARK | {"bar": {SHUTDOWN}}

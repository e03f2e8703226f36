"""From installing the package to a reboot."""

import os
import re
import shutil
import signal
from pathlib import Path

import pytest

from board import (CONFIG, DARK, HERE, PICTURE, assert_confined, install, journal, run, run_as,
                   unit_property, wait)
from harness import SOURCE

# Software shutdown of the chip on each SDB line, from its datasheet: register, mask, value.
SHUTDOWN = [("panel", 0x50, 0x01, 0x00), ("keys", 0x00, 0x80, 0x80)]

# What a rule of Raspberry Pi OS does: each event makes the link if it is missing, or deletes it.
TOGGLING_RULE = 'KERNEL=="gpiochip0", TEST!="/dev/gpiochip4", SYMLINK+="gpiochip4"\n'
LINK = Path("/dev/gpiochip4")


def wait_for_lock():
    wait(lambda: "isledd" in run("systemd-inhibit", "--list"), "the delay lock")


def assert_sdb_order(board):
    """Since each line last fell, its chip was told to shut down before the line rose."""
    for line, (name, register, mask, value) in zip(board.lines, SHUTDOWN):
        *earlier, rise = line.changes()
        fall = earlier[-1].time if earlier else 0
        written = [moment.value for moment in board.chips[name].history
                   if moment.register == register and fall <= moment.time < rise.time]
        assert rise.level and written and written[-1] & mask == value, name


def test_a_fresh_install_gives_the_devices_their_groups_and_keeps_the_systems_links():
    Path("/etc/udev/rules.d/60-link.rules").write_text(TOGGLING_RULE)
    run("udevadm", "control", "--reload")
    run("udevadm", "trigger", "--settle", "/dev/gpiochip0")
    assert LINK.is_symlink()
    install("isled")
    assert LINK.is_symlink()
    assert (LINK.group(), Path("/dev/i2c-7").group()) == ("gpio", "i2c")


@pytest.mark.parametrize("group", ["gpio", "root"])
def test_the_manuals_udev_steps_do_the_same(group):
    shutil.chown(LINK, group=group)
    for line in re.findall(r"^sudo (.*udevadm.*)", (SOURCE / "docs/building.md").read_text(), re.M):
        run("sh", "-c", line)
    run("udevadm", "settle")
    assert LINK.is_symlink() and LINK.group() == "gpio"


def test_the_service_starts_with_no_chips_and_says_what_to_do(root):
    assert unit_property("ActiveState") == "active"
    assert unit_property("NRestarts") == "0"
    assert root.manager.Leds == []
    assert str(CONFIG) in journal()
    assert run("systemctl", "is-enabled", "isled-openrgb", status=1) == "disabled\n"
    assert run("systemctl", "is-active", "isled-openrgb", status=None) == "inactive\n"


def test_the_daemon_is_confined():
    assert_confined("isled")
    print(run("systemd-analyze", "security", "--threshold=12", "isled").splitlines()[-1])


def test_the_readmes_file_and_commands_work(root):
    readme = (SOURCE / "README.md").read_text()
    section = readme.split("## What a file looks like")[1].split("\n## ")[0]
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", section, re.DOTALL | re.MULTILINE))
    run("useradd", "--create-home", "carol")
    Path("/etc/sudoers.d/carol").write_text("carol ALL=NOPASSWD: ALL\n")
    ended = root.watch("LayerEnded")

    CONFIG.write_text(blocks["ini"])
    for line in re.findall(r"^\$ (.*)", blocks["console"], re.MULTILINE):
        print("$", line)
        print(run_as("carol", line))

    assert [name for name, _ in ended.all()] == ["updating"]
    assert dict(root.manager.Bases)["status"]["effect"] == "breathe"
    assert root.controller("front").Engine == "chip"
    run("isledctl", "reset")  # at night, the scene has dimmed the lights


def test_a_reload_opens_the_real_devices_and_raises_sdb_after_a_shutdown(board, root):
    shutil.copy(HERE / "board.ini", CONFIG)
    run("systemctl", "reload", "isled")
    root.manager.SetColor("panel.1 keys.3", "white")
    board.wait_lit(DARK | {"panel": {1}, "keys": {3}})

    assert_sdb_order(board)


def test_a_bad_file_fails_the_reload_and_changes_nothing(board):
    process, lit = unit_property("MainPID"), board.lit
    CONFIG.write_text("[chip panel]\nmodle = sn3199\n")
    run("systemctl", "reload", "isled", status=1)
    shutil.copy(HERE / "board.ini", CONFIG)
    assert "isled.ini:2:" in journal()
    assert (unit_property("MainPID"), board.lit) == (process, lit)


def test_an_smbus_only_adapter_carries_a_whole_matrix(board, root):
    root.manager.SetColor("narrow", "white")
    wait(lambda: board.chips["narrow"].lit == PICTURE["narrow"])
    assert max(len(each.data) for each in board.adapters[1].messages()) == 1 + 32


def test_an_ordinary_user_may_only_read():
    run("useradd", "--create-home", "alice")
    assert "panel" in run_as("alice", "isledctl list")
    assert "usermod" in run_as("alice", "isledctl color bar.1 white", status=1)


def test_a_member_of_the_group_may_change_the_lights_but_not_open_the_bus(board):
    run("useradd", "--create-home", "--groups", "isled", "bob")
    run_as("bob", "isledctl color bar.2 white")
    wait(lambda: board.chips["bar"].lit == {2})
    run_as("bob", "test -w /dev/i2c-7", status=1)


def test_polkit_admits_the_user_at_the_seat_to_the_lights_alone(board):
    def at_the_seat(*command, status):
        run("systemd-run", "--wait", "--uid=alice", "--property=PAMName=login",
            "--property=TTYPath=/dev/tty1", "--property=StandardInput=tty",
            "--property=StandardOutput=journal", "--setenv=XDG_SEAT=seat0", "--setenv=XDG_VTNR=1",
            "--setenv=XDG_SESSION_CLASS=user", *command, status=status)

    at_the_seat("isledctl", "color", "panel.72", "white", status=0)
    at_the_seat("isledctl", "reset", status=1)
    board.wait_lit(PICTURE)


def test_an_edge_on_intb_becomes_a_signal(board, root):
    keys = root.controller("keys")
    changes = root.watch("Changed", keys.path)
    for count, level in enumerate([True, False], 1):
        board.press(level)
        assert changes.wait(count)[-1] == (9, level)
    keys.Set(16, True)
    assert board.chips["keys"].pin(16) is True


@pytest.mark.parametrize("turn", [1, 2])
def test_suspend_darkens_the_chips_and_resume_restores_them(board, turn):
    light = [chip.light for chip in board.chips.values()]
    wait_for_lock()
    run("systemctl", "suspend")
    wait(lambda: board.wakings == turn, "the resume")
    assert board.lit_at_sleep == DARK
    assert run("dmesg").count("Waking up from system sleep state S3") == turn
    wait(lambda: [chip.light for chip in board.chips.values()] == light, "the same light")
    wait(lambda: board.chips["keys"].pin(16) is True, "the GPIO output")
    assert_sdb_order(board)


def test_a_sleep_that_bypasses_logind_darkens_the_chips_too(board):
    wait_for_lock()
    run("systemctl", "start", "systemd-suspend.service")
    assert (board.wakings, board.lit_at_sleep) == (3, DARK)
    board.wait_lit(PICTURE)


def test_a_resume_is_noticed_without_systemd(board):
    wait(lambda: unit_property("ActiveState", "sleep.target") == "inactive")
    wait_for_lock()
    Path("/sys/power/state").write_text("mem")
    assert board.lit_at_sleep == PICTURE
    board.wait_lit(PICTURE)
    assert unit_property("NRestarts") == "0"


def test_a_killed_daemon_is_started_again(board):
    with board.rig.step():
        os.kill(int(unit_property("MainPID")), signal.SIGKILL)
        board.chips["bar"].power_cycle()
    wait(lambda: unit_property("NRestarts") == "1")
    board.wait_lit(PICTURE)


def test_the_watchdog_is_fed_and_bites(board):
    override = Path("/run/systemd/system/isled.service.d/watchdog.conf")
    override.parent.mkdir()
    override.write_text("[Service]\nWatchdogSec=10\n")
    run("systemctl", "daemon-reload")
    run("systemctl", "restart", "isled")
    process, fed = unit_property("MainPID"), unit_property("WatchdogTimestampMonotonic")
    wait(lambda: unit_property("WatchdogTimestampMonotonic") != fed)
    assert unit_property("MainPID") == process

    os.kill(int(process), signal.SIGSTOP)
    override.unlink()
    wait(lambda: unit_property("MainPID") not in (process, "0"), "a new daemon")
    run("systemctl", "daemon-reload")
    assert "Watchdog timeout" in journal()
    board.wait_lit(PICTURE)


def test_a_stop_darkens_the_chips_and_a_call_starts_the_daemon(board):
    run("systemctl", "stop", "isled")
    assert unit_property("Result") == "success"
    assert board.lit == DARK and not board.lines[0].level
    run("busctl", "get-property", "org.isled", "/org/isled", "org.isled.Manager", "Version")
    board.wait_lit(PICTURE)


def test_an_upgrade_restarts_the_daemon_alone_and_keeps_the_picture(board):
    process, link = unit_property("MainPID"), LINK.lstat()
    install("isled")
    assert LINK.lstat().st_ino == link.st_ino
    assert unit_property("MainPID") not in (process, "0")
    assert unit_property("ActiveState", "isled-openrgb") == "inactive"
    board.wait_lit(PICTURE)


def test_the_shutdown_cue_stays_when_the_system_reboots(board):
    process = Path("/proc", unit_property("MainPID"))
    run("systemctl", "reboot")
    wait(lambda: not process.exists(), "the daemon to end")
    assert board.lit == DARK | {"bar": {9}}

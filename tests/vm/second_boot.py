"""After the reboot, with chips fresh from power-on: the state, other units, lean hosts, a purge."""

import os
import signal
import socket
import struct
from contextlib import contextmanager
from pathlib import Path

import pytest

from board import (CONFIG, DARK, PATIENCE, PICTURE, assert_confined, install, journal, run, run_as,
                   unit_property, wait)

STATE = Path("/var/lib/isled")

OPENRGB = ("127.0.0.1", 6742)
OPENRGB_COUNT, OPENRGB_SET_LED = 0, 1052


def openrgb_packet(kind, payload=b"", device=0):
    return b"ORGB" + struct.pack("<III", device, kind, len(payload)) + payload


@contextmanager
def service(name, *arguments):
    run("systemd-run", f"--unit={name}", *arguments)
    try:
        yield
    finally:
        run("systemctl", "stop", name)


@contextmanager
def no_state_folder():
    """The daemon is stopped on the way in, and shows the saved picture again on the way out."""
    run("systemctl", "stop", "isled")
    kept = STATE.rename("/var/lib/kept")
    try:
        yield
    finally:
        run("systemctl", "stop", "isled")
        run("rm", "-rf", STATE)
        kept.rename(STATE)
        run("systemctl", "start", "isled")


def assert_the_bar_follows_noise(board, root, *player_options):
    """A level meter on the bar is dark in silence, and rises past the middle with noise."""
    root.manager.Play("noise", "bar", "vu", {"colors": "white"})
    board.wait_lit(PICTURE | {"bar": set()})
    with service("noise", *player_options, "pacat", "--raw", "/dev/urandom"):
        wait(lambda: len(board.chips["bar"].lit) > 4, lambda: root.manager.AudioDetail)
    root.manager.Stop("noise")
    board.wait_lit(PICTURE)


def test_the_picture_comes_back_unasked_and_nothing_else_shows_first(board):
    board.wait_lit(PICTURE)
    for name, chip in board.chips.items():
        assert {channel for moment in chip.history for channel, crest in enumerate(moment.crest, 1)
                if crest > 0} == PICTURE[name]
    wait(lambda: board.chips["keys"].pin(16) is True, "the GPIO output")


def test_the_openrgb_unit_is_off_until_enabled_and_then_serves_from_its_sandbox(board, root):
    assert unit_property("ActiveState", "isled-openrgb") == "inactive"
    run("systemctl", "enable", "--now", "isled-openrgb")

    def device_count():
        with socket.socket() as client:
            client.settimeout(PATIENCE)
            if client.connect_ex(OPENRGB) != 0:
                return None
            client.sendall(openrgb_packet(OPENRGB_COUNT))
            return client.makefile("rb").read(20)[16:]

    wait(lambda: device_count() == struct.pack("<I", len(PICTURE)), "a device for each chip")
    with socket.create_connection(OPENRGB) as client:
        fifth_white = struct.pack("<I", 4) + b"\xff\xff\xff\0"
        client.sendall(openrgb_packet(OPENRGB_SET_LED, fifth_white, device=1))
        board.wait_lit(PICTURE | {"bar": {2, 5}})
    assert_confined("isled-openrgb")
    print(run("systemd-analyze", "security", "isled-openrgb").splitlines()[-1])
    wait(lambda: "bar.5" in dict(root.manager.Bases), "the picture to be saved")
    root.manager.SetColor("bar.5", "off")


def test_the_sandbox_lets_the_daemon_hear_a_system_wide_sound_server(board, root):
    run("usermod", "--append", "--groups", "pulse-access", "isled")
    CONFIG.write_text(CONFIG.read_text() + "[audio]\nserver = unix:/run/pulse/native\n")
    run("systemctl", "reload", "isled")
    with service("sound", "pulseaudio", "--system", "-n", "--load=module-null-sink",
                 "--load=module-native-protocol-unix"):
        wait(Path("/run/pulse/native").exists)
        assert_the_bar_follows_noise(board, root, "--uid=pulse", "--property=Restart=always",
                                     "--setenv=PULSE_SERVER=unix:/run/pulse/native")


def test_the_desktop_package_passes_on_the_sound_of_a_login(board, root):
    install("isled-desktop")
    assert run_as("bob", "isled-applet --version").split()[-1] == root.manager.Version
    uid = run("id", "--user", "bob").strip()
    run("systemctl", "start", f"user@{uid}")
    assert_the_bar_follows_noise(board, root, "--uid=bob",
                                 f"--setenv=XDG_RUNTIME_DIR=/run/user/{uid}")
    run("systemctl", "stop", f"user@{uid}")


@pytest.mark.parametrize("path", ["/var/lib", "/var"])
def test_the_daemon_starts_where_its_state_folder_cannot_be_made(board, root, path):
    with no_state_folder():
        run("mount", "--bind", "--read-only", path, path)
        try:
            complaints = journal().count("cannot save")
            run("systemctl", "start", "isled")
            root.manager.SetColor("bar.7", "white")
            board.wait_lit(DARK | {"bar": {7}})
            wait(lambda: journal().count("cannot save") > complaints, "a warning")
            assert_confined("isled")
        finally:
            run("umount", "--lazy", path)
    board.wait_lit(PICTURE)


def test_a_deleted_state_folder_is_made_again(board, root):
    with no_state_folder():
        run("systemctl", "start", "isled")
        root.manager.SetColor("bar.7", "white")
        wait((STATE / "state.ini").exists)
        assert (STATE.owner(), STATE.stat().st_mode & 0o777) == ("isled", 0o750)
    board.wait_lit(PICTURE)


def test_state_that_another_user_owns_is_taken_over(board):
    run("systemctl", "stop", "isled")
    run("chown", "--recursive", "root:root", STATE)
    run("systemctl", "start", "isled")
    board.wait_lit(PICTURE)
    assert (STATE / "state.ini").owner() == "isled"


def test_without_polkit_sleep_waits_for_a_daemon_that_is_slow(board):
    run("systemctl", "stop", "polkit")
    run("dpkg", "--purge", "--force-depends", "polkitd")
    run("systemctl", "reload", "dbus")
    run("systemctl", "restart", "isled")
    board.wait_lit(PICTURE)
    wait(lambda: "no delay lock" in journal(), "logind's refusal")

    process = int(unit_property("MainPID"))
    os.kill(process, signal.SIGSTOP)
    run("systemctl", "suspend")
    wait(lambda: board.wakings or "Manager Suspend" in run(
        "systemctl", "status", "--full", "systemd-suspend", status=None), "the hook or the sleep")
    os.kill(process, signal.SIGCONT)
    wait(lambda: board.wakings, "the resume")
    assert board.lit_at_sleep == DARK
    board.wait_lit(PICTURE)


def test_a_purge_leaves_the_chips_dark_and_no_file_behind(board):
    run("dpkg", "--purge", "isled-desktop", "isled")
    assert not any(board.lit.values())
    assert not Path("/etc/isled").exists() and not STATE.exists()
    assert unit_property("ActiveState", "isled-openrgb") == "inactive"
    assert {path.name for path in Path("/etc/systemd").rglob("*isled*")} == {"isled-test.service"}

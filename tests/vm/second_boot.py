"""After the reboot, with chips fresh from power-on: the state, the other units, and a purge."""

import socket
import struct
from contextlib import contextmanager
from pathlib import Path

from board import (CONFIG, PATIENCE, PICTURE, assert_confined, install, run, run_as, unit_property,
                   wait)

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
    root.manager.Stop("openrgb-bar")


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


def test_a_purge_leaves_the_chips_dark_and_no_file_behind(board):
    run("dpkg", "--purge", "isled-desktop", "isled")
    assert not any(board.lit.values())
    assert not Path("/etc/isled").exists() and not Path("/var/lib/isled").exists()
    assert unit_property("ActiveState", "isled-openrgb") == "inactive"
    assert {path.name for path in Path("/etc/systemd").rglob("*isled*")} == {"isled-test.service"}

"""link on a veth pair, kernel-led on a stand-in for /dev/uleds, and time and clock."""

import os
import shutil
import socket
import struct
import time
import tty
from pathlib import Path

import pytest

from harness import wait_until
from sources_board import board_fixture, private_fixture  # noqa: F401

PAIR = "ip link add name wan type veth peer name far && ip link set wan up"


def test_a_link_comes_gains_carrier_and_is_renamed(board, private):
    private.run(board.start, "[input wan]\nlink = wan", "wan")
    for _ in range(2):
        board.wait_unknown("wan", "there is no network interface wan")
        private.command(PAIR)
        board.wait("wan", "no", lit=[])
        private.command("ip link set far up")
        board.wait("wan", "yes", lit=[1])
        private.command("ip link set wan down && ip link set wan name old")
        board.wait_unknown("wan", "there is no network interface wan")
        private.command("ip link delete old")

    process = Path(f"/proc/{board.isled.process.pid}")
    for table in ("tcp", "udp", "raw"):
        assert len((process / "net" / table).read_text().splitlines()) == 1


def test_traffic_is_sampled_only_while_its_cue_could_show(board, private):
    private.command(PAIR + " && ip link set far up")
    private.run(board.start, "[input wan]\nlink = wan", "wan.traffic > 5000")
    board.wait("wan", "yes", lit=[])
    with private.run(socket.socket, socket.AF_PACKET, socket.SOCK_RAW) as wire:
        private.run(wire.bind, ("far", 0))
        wait_until(lambda: wire.send(bytes(1400)) and board.chip.lit, "the traffic to show")
    board.wait("wan.traffic", "0", lit=[])
    board.isled.manager.Power = False
    board.wait_at_rest()


def test_a_kernel_led_is_offered_once_uleds_is_there(board, rig):
    board.start("[input led]\nkernel-led = white:wan", "led")
    board.wait_unknown("led", "modprobe uleds")
    board.wait_at_rest()

    kernel, node = os.openpty()
    tty.setraw(node)
    (rig.root / "dev/uleds").symlink_to(os.ttyname(node))
    board.wait("led", "0", lit=[])
    # struct uleds_user_dev, of linux/uleds.h.
    assert os.read(kernel, 100) == struct.pack("=64si", b"white:wan", 255)
    for brightness, lit in [(255, [1]), (0, [])]:
        os.write(kernel, struct.pack("=i", brightness))
        board.wait("led", str(brightness), lit=lit)
    os.close(node)
    os.close(kernel)


def test_a_kernel_led_whose_name_is_taken_says_so(board, rig):
    (rig.root / "sys/class/leds/white:wan").mkdir(parents=True)
    board.start("[input led]\nkernel-led = white:wan")
    board.wait_unknown("led", "has that name already")


def test_a_span_of_time_ends_and_the_next_begins(board):
    def at(seconds):
        return time.strftime("%H:%M:%S", time.gmtime(time.time() + seconds))
    turn = at(2)
    board.start(f"[input early]\ntime = {at(-600)}-{turn}\n[input late]\ntime = {turn}-{at(600)}",
                "early", "late", env={"TZ": "UTC0"})
    board.wait("late", "yes", lit=[2])
    assert at(0) >= turn or turn > "23:59"
    board.wait_at_rest()


def test_a_clock_ticks(board):
    board.start("[input now]\nclock = %s")
    later = int(time.time()) + 2
    wait_until(lambda: int(board.record("now")["value"] or 0) >= later, "the clock")
    assert int(board.record("now")["value"]) <= time.time()


def test_a_new_time_zone_applies_at_once(board, folder, private, monkeypatch):
    monkeypatch.delenv("TZ", raising=False)
    etc = folder / "other-etc"
    etc.mkdir()
    for name in ("passwd", "group", "ld.so.cache"):
        shutil.copy(f"/etc/{name}", etc)
    private.command(f"mount --bind {etc} /etc")
    private.run(board.start, "[input zone]\nclock = %z")
    board.wait("zone", "+0000")
    for zone, offset in [("Asia/Tokyo", "+0900"), ("Asia/Kolkata", "+0530")]:
        (etc / "next").symlink_to(f"/usr/share/zoneinfo/{zone}")
        (etc / "next").rename(etc / "localtime")
        board.wait("zone", offset)


@pytest.mark.parametrize("keys, message", [
    ("file = level", "not the full path"), ("link = a/b", "network interface"),
    ("unit = getty@.service", "template"), ("property = a.b /c", "three words"),
    ("property = a.b c d.e.F", "'c' is not a path"), ("time = 22:00-25:00", "24-hour clock"),
    ("time = 1:00-2:00 mon-fry", "'mon-fry' is not a day"), ("clock = %Q", "strftime"),
    ("gpio = 5", "a chip and an offset"), ("pin = panel.9", "not in gpio-inputs"),
    ("pin = pane.9", "panel"), ("kernel-led = a/b", "not a name"),
    ("link = eth0\nfile = /a", "one source"), ("link = eth0\nevery = 1s", "with 'file'"),
])
def test_a_bad_source_is_refused(board, keys, message):
    assert message in board.isled.check(board.config(f"[input x]\n{keys}"), status=None).stderr

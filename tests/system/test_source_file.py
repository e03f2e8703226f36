"""file = PATH, on the kernel's own inotify, mounts, sysfs and uevents."""

import fcntl
import os
import shutil
import signal

import pytest

from harness import wait_until
from sources_board import board_fixture, private_fixture  # noqa: F401


def follow(board, path, keys=""):
    board.start(f"[input level]\nfile = {path}\n{keys}", "level > 10")


def replace(path, text):
    path.with_suffix(".new").write_text(text)
    path.with_suffix(".new").rename(path)


def test_a_file_comes_in_new_folders_changes_and_goes(board, folder):
    path = folder / "run/app/level"
    follow(board, path)
    for _ in range(2):
        board.wait_unknown("level", "does not exist")
        board.chip.wait_lit([])
        path.parent.mkdir(parents=True)
        path.write_text("20\n")
        board.wait("level", "20", lit=[1])
        with open(path):
            replace(path, "5\n")
            board.wait("level", "5", lit=[])
        with open(path, "w") as held:
            print(30, file=held, flush=True)
            board.wait("level", "30", lit=[1])
        shutil.rmtree(folder / "run")


def test_links_and_folders_on_the_way_are_followed(board, folder):
    for name, text in [("a", "1"), ("b", "20")]:
        (folder / name).mkdir()
        (folder / name / "level").write_text(text)
    (folder / "now").symlink_to("a")
    follow(board, folder / "now/level")
    board.wait("level", "1")
    (folder / "next").symlink_to(folder / "b/../b")
    (folder / "next").rename(folder / "now")
    board.wait("level", "20", lit=[1])
    (folder / "b").rename(folder / "c")
    board.wait_unknown("level", "does not exist")
    (folder / "a").rename(folder / "b")
    board.wait("level", "1", lit=[])


def test_the_first_line_is_read_however_it_was_saved(board, folder):
    path = folder / "level"
    follow(board, path)
    for content, value in [(b"\xef\xbb\xbf  42 \r\nmore\r\n", "42"), (b"a\xff\x1bb", "a??b"),
                           ("é".encode() * 5000, "é" * 127)]:
        path.write_bytes(content)
        board.wait("level", value)
    path.write_text("")
    board.wait_unknown("level", "empty")
    path.unlink()
    path.mkdir()
    board.wait_unknown("level", "is not a file")


def test_a_fifo_gives_its_last_line_and_needs_no_writer(board, folder):
    os.mkfifo(folder / "level")
    follow(board, folder / "level")
    board.wait_unknown("level", "nothing has been written")
    (folder / "level").write_text("1\n20\n")
    board.wait("level", "20", lit=[1])
    (folder / "level").write_text("3")
    board.wait("level", "3", lit=[])
    board.wait_at_rest()


@pytest.fixture
def hanging(folder):
    """While this file is open, its lease makes every other open() wait."""
    before = signal.signal(signal.SIGIO, signal.SIG_IGN)
    with open(folder / "level", "w") as file:
        print(20, file=file, flush=True)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        yield file
    signal.signal(signal.SIGIO, before)


def test_a_read_that_hangs_holds_nothing_up_and_recovers(board, folder, hanging):
    follow(board, hanging.name, f"[input other]\nfile = {folder}/other")
    board.wait_unknown("level", "does not answer")
    (folder / "other").write_text("alive")
    board.wait("other", "alive")
    hanging.close()
    board.wait("level", "20", lit=[1])


def test_the_daemon_exits_while_a_read_hangs(board, hanging):
    follow(board, hanging.name)
    board.wait_unknown("level", "does not answer")
    board.isled.stop()


def test_every_reads_a_file_that_tells_of_no_change(board):
    follow(board, "/proc/uptime", "every = 50ms")
    seen = set()
    wait_until(lambda: seen.add(board.record("level")["value"]) or len(seen) > 4, "new values")


def test_a_mount_brings_a_file(board, folder, private):
    (folder / "disk").mkdir()
    private.run(follow, board, folder / "disk/level")
    board.wait_unknown("level", "does not exist")
    private.command(f"mount -t tmpfs none {folder}/disk && echo 20 > {folder}/disk/level")
    board.wait("level", "20", lit=[1])


def test_a_sysfs_file_follows_the_uevents_of_its_device(board, folder, private):
    (folder / "sys").mkdir()
    private.command(f"mount -t sysfs none {folder}/sys")
    device = folder / "sys/class/net/wan"
    private.run(follow, board, device / "mtu")
    board.wait_unknown("level", "does not exist")
    private.command("ip link add name wan mtu 1400 type veth peer name far")
    board.wait("level", "1400", lit=[1])
    board.wait_at_rest()
    private.command(f"ip link set wan mtu 1300 && echo change > {device}/uevent")
    board.wait("level", "1300")
    private.command("ip link delete wan")
    board.wait_unknown("level", "does not exist")


def test_a_reload_keeps_a_source_and_changes_another(board, folder):
    os.mkfifo(folder / "level")
    (folder / "a").write_text("a")
    (folder / "b").write_text("b")
    follow(board, folder / "level", f"[input other]\nfile = {folder}/a")
    (folder / "level").write_text("20\n")
    board.wait("level", "20", lit=[1])
    board.isled.write_config(board.config(
        f"[input other]\nfile = {folder}/b\n[input level]\nfile = {folder}/level", "level > 10"))
    board.isled.manager.Reload()
    board.wait("other", "b")
    board.wait("level", "20", lit=[1])


@pytest.mark.parametrize("make, reason", [(lambda path: None, "does not exist"),
                                          (lambda path: path.touch(), "empty line"),
                                          (os.mkfifo, "FIFO")], ids=["missing", "empty", "fifo"])
def test_the_first_line_to_come_after_the_start_fires_a_scene(board, folder, make, reason):
    make(folder / "flag")
    board.start(f"[input flag]\nfile = {folder}/flag\n[input fired]\n"
                "[scene raise]\nwhen = flag\nset = fired=yes", "fired")
    board.wait_unknown("flag", reason)
    (folder / "flag").write_text("1\n")
    board.wait("flag", "1", lit=[1])


def test_a_line_that_is_there_at_the_start_fires_no_scene(board, folder):
    (folder / "flag").write_text("1\n")
    board.start(f"[input flag]\nfile = {folder}/flag\n[input fired]\n"
                "[scene raise]\nwhen = flag\nset = fired=yes", "fired", "flag")
    board.wait("flag", "1", lit=[2])
    assert not board.record("fired")["known"]

"""After the reboot, with chips fresh from power-on."""

from pathlib import Path

from board import PICTURE, run, wait


def test_the_picture_comes_back_unasked_and_nothing_else_shows_first(board):
    board.wait_lit(PICTURE)
    for name, chip in board.chips.items():
        assert {channel for moment in chip.history for channel, crest in enumerate(moment.crest, 1)
                if crest > 0} == PICTURE[name]
    wait(lambda: board.chips["keys"].pin(16) is True, "the GPIO output")


def test_a_purge_leaves_the_chips_dark_and_no_file_behind(board):
    run("dpkg", "--purge", "isled")
    assert not any(board.lit.values())
    assert not Path("/etc/isled").exists() and not Path("/var/lib/isled").exists()
    assert list(Path("/etc/systemd/system").rglob("*isled.service")) == []

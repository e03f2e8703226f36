"""A plugin for the tests that run, in the order written, in the guest of scripts/test-vm."""

import os
import socket
from contextlib import closing
from pathlib import Path

import pytest

from board import SYSTEM_BUS, Board, run
from harness import Client


def pytest_configure(config):
    config.addinivalue_line("markers", "before_boot: runs without waiting for the boot to end")


@pytest.fixture(scope="session")
def whole_board(tmp_path_factory):
    board = Board(tmp_path_factory.mktemp("rig"))
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.sendto(b"READY=1", os.environ.pop("NOTIFY_SOCKET"))
    return board


@pytest.fixture(scope="session")
def booted(whole_board):
    Path("/run/boot-may-go-on").touch()
    run("systemctl", "is-system-running", "--wait", status=None)


@pytest.fixture(autouse=True)
def board(request, whole_board):
    if not request.node.get_closest_marker("before_boot"):
        request.getfixturevalue("booted")
    yield whole_board
    assert whole_board.rig.violations == []


@pytest.fixture
def root():
    with closing(Client(SYSTEM_BUS)) as client:
        yield client


def pytest_terminal_summary(terminalreporter, exitstatus):
    if exitstatus:
        terminalreporter.write(run("journalctl", "--boot", "--lines=150"))

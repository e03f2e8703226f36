"""A plugin for the tests that run, in the order written, in the guest of scripts/test-vm."""

import os
import socket
from contextlib import closing

import pytest

from board import Board, run
from harness import Client


@pytest.fixture(scope="session")
def whole_board(tmp_path_factory):
    board = Board(tmp_path_factory.mktemp("rig"))
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.sendto(b"READY=1", os.environ.pop("NOTIFY_SOCKET"))
    return board


@pytest.fixture(autouse=True)
def board(whole_board):
    yield whole_board
    assert whole_board.rig.violations == []


@pytest.fixture
def root():
    with closing(Client("unix:path=/run/dbus/system_bus_socket")) as client:
        yield client


def pytest_terminal_summary(terminalreporter, exitstatus):
    if exitstatus:
        terminalreporter.write(run("journalctl", "--boot", "--lines=150"))

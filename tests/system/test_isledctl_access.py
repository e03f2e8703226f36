"""isledctl in the hands of an ordinary user, on a system bus with the shipped policy."""

import shutil
from contextlib import closing

import pytest

from harness import Bus, Daemon
from harness.system import Accounts, system_bus_config
from isledctl_board import program

BOARD = "[chip bar]\nmodel = sn3199\nbus = sim\naddress = 0x64\n"


@pytest.fixture
def accounts(folder):
    with closing(Accounts(folder / "accounts", ["alice"])) as accounts:
        yield accounts


@pytest.fixture
def bus(folder, accounts):
    with closing(accounts.run(Bus, folder / "system-bus", system_bus_config())) as bus:
        yield bus


def test_anyone_may_look_and_a_refusal_names_the_remedy(folder, programs, bus, accounts):
    accounts.run(Daemon(folder, programs, bus, session=False).start, BOARD)
    copy = shutil.copy(program(), folder)  # the build folder may be closed to others

    def as_alice(line, status):
        return programs.run(copy, *line.split(), status=status, env={"LD_PRELOAD": ""},
                            user=accounts.uid["alice"], group=accounts.gid["alice"],
                            extra_groups=[])

    for line in ["list", "status", "watch --seconds 0.1"]:
        assert "bar" in as_alice(line, 0).stdout
    for line in ["color all red", "off", "identify bar", "reload", "play a all solid -- echo ran"]:
        result = as_alice(line, 1)
        assert "isled" in result.stderr.removeprefix("isledctl") and "group" in result.stderr
        assert result.stdout == ""

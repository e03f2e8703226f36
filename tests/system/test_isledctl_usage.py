"""isledctl's command line, its help, and what it says when it cannot reach the daemon."""

import json
import re

import pytest

from harness import SOURCE, Bus
from isledctl_board import ctl_json, program


def test_help_and_the_manual_cover_every_command(isled):
    overview = isled.ctl("--help").stdout
    manual = (SOURCE / "docs/man/isledctl.1.scd").read_text()
    assert isled.ctl("help").stdout == overview
    for command in ctl_json(isled, "help"):
        name = command["name"]
        text = isled.ctl("help", name).stdout
        assert f"\n  {name} " in overview and f"Examples:\n  isledctl {name}" in text
        assert isled.ctl(name, "-h").stdout == text
        assert max(map(len, text.splitlines())) <= 80
        assert f"*{name}*" in manual
        assert all(f"*--{option}*" in manual for option in command["options"])


def test_version(isled):
    version = re.search(r" version: '(.*)'", (SOURCE / "meson.build").read_text())[1]
    assert isled.ctl("--version").stdout == f"isledctl {version}\n"
    assert json.loads(isled.ctl("--version", "--json").stdout) == {"version": version}


@pytest.mark.parametrize("line, advice", [
    ("", "name a command"),
    ("colour all red", "did you mean 'color'?"),
    ("help stauts", "did you mean 'status'?"),
    ("list --jsno", "did you mean --json?"),
    ("list --json=yes", "takes no value"),
    ("list everything", "cannot list"),
    ("color all", "needs quotes"),
    ("color a b red", "with commas"),
    ("effect all solid red", "not KEY=VALUE"),
    ("play a all solid --", "must follow"),
    ("play a all solid lease=no -- true", "ends with the command"),
    ("brightness 101", "0 to 100"),
    ("brightness 0.5", "whole number"),
    ("brightness bar 99999999999999999999", "0 to 100"),
    ("watch --seconds", "needs a value"),
    ("watch --seconds nan", "takes seconds"),
    ("watch --seconds 0", "takes seconds"),
    ("identify all --step 5mA", "such as 250ms"),
    ("--seconds 1 watch", "follow its name"),
    ("levels --seconds=1 --seconds=2", "twice"),
    ("gpio toggle", "not 'toggle'"),
    ("gpio set 16 maybe", "high or low"),
    ("gpio get", "CHANNEL"),
    ("gpio get 9 --seconds 1", "gpio watch"),
    ("color \udcff red", "not UTF-8"),
])
def test_usage_errors_need_no_daemon(isled, line, advice):
    result = isled.ctl(*line.split(), status=2)
    assert advice in result.stderr and "isledctl help" in result.stderr
    assert result.stdout == ""


def test_what_the_user_typed_is_echoed_as_text(isled):
    assert "'?[2J?]0;x?'" in isled.ctl("\x1b[2J\x1b]0;x\x07", status=2).stderr


@pytest.mark.parametrize("command", ["list", "status", "watch", "levels", "reload", "on"])
def test_without_a_daemon(isled, command):
    assert "isledd --session" in isled.ctl(command, status=1).stderr


def test_without_a_system_bus_or_its_daemon(programs, folder):
    assert "cannot reach the system bus" in programs.run(program(), "list", status=1).stderr
    bus = Bus(folder / "system-bus")
    try:
        assert "systemctl start isled" in programs.run(program(), "list", status=1).stderr
    finally:
        bus.close()


def test_a_full_disk_is_a_failure(isled):
    with open("/dev/full", "w") as full:
        assert "cannot write" in isled.ctl("help", stdout=full, status=1).stderr

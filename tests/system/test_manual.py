"""The examples in the README, the manual, the man pages and the help work as they stand.

An `ini` block must pass --check. A `python` block is run whole. The shell runs each line of an `sh`
block, and each line after "$ " in a `console` block, which must print the lines that follow it.
"""

import json
import os
import re
import shlex
import shutil
import sys

import pytest
from harness import BUILD, SOURCE, wait_until

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("**/*.md"))]
# test_tutorial.py and test_cookbook.py run the examples of these, which build on each other.
WITH_OWN_TESTS = ["tutorial.md", "cookbook.md"]
DEMO = (SOURCE / "config/boards/demo.ini").read_text()
# What the help's examples name beyond the demo board.
EXTRAS = """
    [chip bar]
    gpio-inputs = 9
    gpio-outputs = 16

    [led power]
    chip = logo
    channels = 1

    [input phase]
    values = idle thinking
"""

OURS = re.compile(r"(sudo )?(isledd|isledctl|busctl) ")
# These build, install software or act on the whole machine, so only their syntax is checked here.
# test_install.py tests an installation, and scripts/test-vm the packages and the service.
FOR_THE_MACHINE = re.compile(
    r"scripts/|echo mem |(sudo )?(apt-get|dpkg-buildpackage|meson|ninja|systemctl|journalctl"
    r"|systemd-sysusers|udevadm|usermod|adduser)\b")


def blocks(page, language):
    """The text of a page's fenced blocks of one language."""
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    return [text for name, text in found if name == language]


def commands(page):
    """Each command of a page in its order, with what it must print."""
    for language, text in re.findall(r"^```(sh|console)\n(.*?)^```", page.read_text(),
                                     re.DOTALL | re.MULTILINE):
        text = text.replace("\\\n", "")
        if language == "sh":
            yield from ((line, "") for line in text.splitlines() if line and line[0] != "#")
        else:
            yield from re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", text, re.MULTILINE)


def own_board(page):
    """The page's first board, and one with an address if there is a choice; or the demo board."""
    boards = [block for block in blocks(page, "ini") if "model" in block]
    return min(boards, key=lambda block: "address" not in block, default=DEMO)


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if page.name not in WITH_OWN_TESTS
                 and any(blocks(page, name) for name in languages)],
        ids=lambda page: page.name)


@pytest.fixture
def shell(rig, isled, programs, folder):
    """Runs a line, with the test's bus and file for the system's, and a matrix chip on bus 1."""
    rig.add_gpio(0)[17].wire_sdb(rig.add_adapter(1).add_chip("is31fl3746a", 0x60))
    stand_ins = {
        "sudo": '"$@"',
        "make": "true",
        "busctl": f'{shutil.which("busctl")} --user "$@"',
        "isledd": f'{BUILD}/daemon/isledd --session --config {isled.config} "$@"',
        "isledctl": f'{BUILD}/clients/isledctl/isledctl --session "$@"',
    }
    (folder / "bin").mkdir()
    for name, line in stand_ins.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\nexec {line}\n")
        (folder / "bin" / name).chmod(0o755)

    def run(line):
        line = line.replace("/etc/isled", str(isled.config.parent))
        line = line.replace("/usr/share/isled", str(SOURCE / "config"))
        return programs.run("bash", "-o", "pipefail", "-c", in_a_hurry(line), cwd=folder,
                            env={"PATH": f"{folder}/bin:{os.environ['PATH']}"}).stdout

    return run


def in_a_hurry(line):
    """Gives a command that waits for the user, or for the clock, a short time."""
    for command, option, time in [("identify", "--step", "1ms"), ("watch", "--seconds", "0.1"),
                                  ("levels", "--seconds", "0.1")]:
        if re.search(rf"isledctl (gpio )?{command}\b", line):
            line, given = re.subn(rf"{option} \S+", f"{option} {time}", line)
            line = line if given else line.replace(command, f"{command} {option} {time}", 1)
    return line


@pages_with("ini")
def test_ini_examples_pass_the_check(page, isled, rig):
    """One that has no chip of its own may use the demo board's."""
    rig.add_led("input3::capslock", 1)
    rig.add_led("rgb:status", colors="red green blue")
    for block in blocks(page, "ini"):
        whole = "model" in block
        isled.write_config("" if whole else block, "conf.d/example.ini")
        assert isled.check(block if whole else DEMO).stderr == ""


def test_the_example_in_the_installed_file_passes_the_check(isled):
    text = re.sub(r"^;(?=\S)", "", (SOURCE / "config/isled.ini").read_text(), flags=re.MULTILINE)
    assert "chips: 1, LEDs: 24, zones: 1" in isled.check(text).stdout


@pages_with("sh", "console", "python")
def test_commands_work(page, isled, programs, folder, shell):
    """They run on the page's own board, or else on the demo board."""
    isled.start(own_board(page))
    for line, output in commands(page):
        if OURS.match(line):
            assert output in shell(line), line
        else:
            assert FOR_THE_MACHINE.match(line), f"nothing tests '{line}'"
            programs.run("sh", "-n", "-c", line)
    for block in blocks(page, "python"):
        ended = isled.watch("LayerEnded")
        programs.run(sys.executable, "-c", block,
                     env={"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/session-bus"})
        wait_until(lambda: "released" in [reason for _, reason in ended.all()])


def test_the_readme_ends_with_the_chip_breathing_by_itself(isled):
    isled.start(own_board(SOURCE / "README.md"))
    wait_until(lambda: isled.controller("front").Engine == "chip")


def test_the_examples_of_isledctl_work(isled, shell, folder):
    (folder / "my-effects.ini").write_text(blocks(SOURCE / "docs/effects.md", "ini")[0])
    isled.write_config(EXTRAS, "conf.d/extras.ini")
    isled.start(DEMO)
    in_help = [f"isledctl {example}" for command in json.loads(shell("isledctl help --json"))
               for example in command["examples"]]
    in_man_page = "".join(blocks(SOURCE / "docs/man/isledctl.1.scd", "")).splitlines()
    assert in_help and in_man_page
    for line in in_help + in_man_page:
        shell(line)


def test_the_text_names_only_commands_options_and_keys_that_exist(isled, programs):
    known = {command["name"] for command in json.loads(isled.ctl("help", "--json").stdout)}
    options = programs.run(BUILD / "daemon/isledd", "--help").stdout.split()
    # A unit test holds these tables to the code.
    tables = "".join((SOURCE / "docs" / name).read_text()
                     for name in ["configuration.md", "effects.md"])
    keys = {"key", *re.findall(r"^\| `([\w-]+)` \|", tables, re.MULTILINE)}
    for page in PAGES:
        text = page.read_text()
        assert set(re.findall(r"`isledctl ([a-z]+)", text)) <= known, page
        assert {word for line in re.findall(r"`isledd ([^`]*)`", text)
                for word in shlex.split(line) if word.startswith("--")} <= set(options), page
        assert set(re.findall(r"`([a-z][a-z-]+) = [^`]*`", text)) <= keys, page


def anchors(page):
    return [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)]


def test_links_and_scripts_exist():
    missing = []
    for page in PAGES:
        text = page.read_text()
        for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                missing.append(f"{page.name}: {name} {anchor}")
        missing += [f"{page.name}: {script}" for script in re.findall(r"scripts/[\w.-]*\w", text)
                    if not os.access(SOURCE / script, os.X_OK)]
    assert missing == []


def test_the_ini_man_page_has_the_keys(programs):
    page = programs.run("groff", "-man", "-ww", "-Tutf8", "-P-cbu", BUILD / "docs/man/isled.ini.5")
    assert page.stderr == ""
    assert "Cues with a condition" in page.stdout and "When a scene fires" in page.stdout
    assert "max-current" in page.stdout and "Takes a fraction from 0% to 100%" in page.stdout

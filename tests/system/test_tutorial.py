"""scripts/demo, and docs/tutorial.md as a newcomer follows it in the demo's shell."""

import json
import os
import re
import subprocess
from contextlib import closing
from fnmatch import fnmatchcase

import pytest
from harness import BUILD, SOURCE, wait_until
from harness.terminal import Terminal
from stories import letter

DEMO = SOURCE / "scripts/demo"
PAGE = (SOURCE / "docs/tutorial.md").read_text()
DARK, TEAL, GREEN = "." * 12, "C" * 12, "G" * 12

# What the page says that the ring shows after a command, in the page's order.
PICTURES = [
    ("isledctl reload", [DARK]),
    ("isledctl color ring blue", ["B" * 12]),
    ("isledctl color ring.1-3 red", ["RRR" + "B" * 9]),
    ("isledctl effect ring rainbow", ["G*R*", "B*G*"]),
    ("isledctl reset", [DARK]),
    ("isledctl reload", [TEAL, DARK, TEAL]),
    ("isledctl cue boiled", [GREEN, TEAL]),
    ("isledctl set water 60", ["R" * 6 + "." * 6]),
    ("isledctl set water 80", ["R" * 9 + "." * 3]),
    ("isledctl set water 100", [GREEN, TEAL]),
    ("isledctl scene night", ["Y" * 12]),
]


@pytest.fixture
def environment(folder):
    """The demo's programs see no rig, and none of them may outlast it."""
    def uses(pid):
        try:
            with open(f"/proc/{pid}/environ", "rb") as file:
                return f"HOME={folder}/demo".encode() in file.read()
        except OSError:
            return False

    (folder / "demo").mkdir()
    yield {"ISLED_BUILD": str(BUILD), "TMPDIR": str(folder / "demo"), "LD_PRELOAD": ""}
    assert list((folder / "demo").iterdir()) == []
    assert [pid for pid in os.listdir("/proc") if pid.isdigit() and uses(pid)] == []


class Shell:
    """The demo's shell, on a pipe. It records the light, since a blink is too brief to poll for."""

    def __init__(self, programs, folder, environment, *arguments):
        self._demo = programs.start(DEMO, *arguments, cwd=folder, env=environment, text=True,
                                    stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._record, self._seen = folder / "record", 0
        self.run("touch record; { isledctl watch --json >record & }")

    def run(self, line):
        print(f'{line}; echo "status $?"', file=self._demo.popen.stdin, flush=True)
        lines = []
        while not (printed := self._demo.popen.stdout.readline()).startswith("status "):
            assert printed, "the shell has ended"
            lines.append(printed)
        assert printed == "status 0\n", line
        return "".join(lines)

    def exit(self):
        self._demo.popen.communicate("kill $!; wait; exit\n")
        assert self._demo.wait() == 0 and self._demo.log == ""

    def frames(self):
        return [[bytes.fromhex(color[1:]) for color in json.loads(line)["leds"].values()]
                for line in self._record.read_text().split("\n")[:-1]]

    def wait(self, pattern):
        """Waits for a picture that comes after the last one waited for."""
        def later():
            return ["".join(letter([part ** 2.2 for part in led]) if max(led) > 40 else "."
                            for led in frame) for frame in self.frames()[self._seen:]]
        self._seen += wait_until(
            lambda: [n for n, picture in enumerate(later(), 1) if fnmatchcase(picture, pattern)],
            lambda: f"{pattern}, not {set(later())}")[0]


def test_the_tutorial_does_what_it_says(environment, programs, folder):
    tour, start = re.findall(r"^```sh\n(.*)\n```", PAGE, re.MULTILINE)
    assert tour == start.split()[0] == "scripts/demo"
    shell = Shell(programs, folder, environment, *start.split()[1:])
    sections, pictures = {}, list(PICTURES)
    assert shell.run("cat kettle.ini") == ""

    for language, text in re.findall(r"^```(ini|console)\n(.*?)^```", PAGE, re.DOTALL | re.M):
        if language == "ini":
            sections |= dict(re.findall(r"^(\[.*\]\n)((?:[^[\n].*\n)*)", text, re.MULTILINE))
            (folder / "kettle.ini").write_text("".join(map("".join, sections.items())))
            continue
        for line, output in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", text, re.MULTILINE):
            assert shell.run(line).startswith(output)
            for picture in pictures.pop(0)[1] if pictures and pictures[0][0] == line else []:
                shell.wait(picture)
    assert pictures == []
    dim_amber = pytest.approx([0.4 * 255, 0.4 * 191, 0], abs=3)
    wait_until(lambda: [list(led) for led in shell.frames()[-1]] == [dim_amber] * 12)
    shell.exit()
    assert "[scene night]" in (folder / "kettle.ini").read_text()


def test_the_tour_runs_to_its_end(environment, programs):
    tour = programs.run(DEMO, "--seconds", "3", timeout=120, env=environment)
    assert tour.stderr == "" and "$ isledctl reset" in tour.stdout
    assert "battery (12) < 15 and not charger (no)" in tour.stdout
    assert len(set(re.findall(r" display (\S{112}) ", tour.stdout))) > 3


def test_the_daemon_hears_the_tune(environment, programs, folder):
    shell = Shell(programs, folder, environment, "--shell")
    shell.run("isledctl color all off && isledctl effect panel pulse color=blue")
    shell.wait("B" * 24 + "." * 21)
    shell.exit()


@pytest.mark.parametrize("arguments, texts, keys", [
    ([], ["131 LEDs", "This speaker"], "q"),
    (["--shell"], ["45 LEDs", "demo$"], "exit\n")])
def test_a_terminal_shows_the_leds_above_the_commands(environment, programs, folder, arguments,
                                                      texts, keys):
    with closing(Terminal(folder, programs)) as terminal:
        terminal.run("env", *map("=".join, environment.items()), DEMO, *arguments)
        for text in texts:
            terminal.wait_text(text)
        terminal.type(keys)
        terminal.wait_text("status=0")

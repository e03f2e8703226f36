"""The examples in the README and the manual work as they stand.

In an `ini` block is a configuration that must pass --check. In a `console` block, each line after
"$ " is run, and must print the lines that follow it. A `python` block is run whole.
"""

import re
import shlex
import sys

import pytest
from harness import BUILD, SOURCE, wait_until

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("**/*.md"))]
DEMO = (SOURCE / "config/boards/demo.ini").read_text()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if any(blocks(page, name) for name in languages)],
        ids=lambda page: page.name)


@pages_with("ini")
def test_ini_examples_pass_the_check(page, isled):
    """One that has no chip of its own may use the demo board's."""
    for block in blocks(page, "ini"):
        whole = "model" in block
        isled.write_config("" if whole else block, "conf.d/example.ini")
        assert isled.check(block if whole else DEMO).stderr == ""


def run_line(line, isled, programs):
    program, *words = shlex.split(line.removeprefix("sudo "))
    command = {"isledd": [BUILD / "daemon/isledd", "--config", isled.config],
               "isledctl": [BUILD / "clients/isledctl/isledctl", "--session"],
               "busctl": ["busctl", "--user"]}[program]
    return programs.run(*command, *words, cwd=isled.config.parent).stdout


@pages_with("console", "python")
def test_commands_work(page, isled, programs, folder):
    isled.start(blocks(page, "ini")[0] if page.name == "README.md" else DEMO)
    for block in blocks(page, "console"):
        for line, output in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            assert output in run_line(line, isled, programs)
    for block in blocks(page, "python"):
        ended = isled.watch("LayerEnded")
        programs.run(sys.executable, "-c", block,
                     env={"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/session-bus"})
        wait_until(lambda: "released" in [reason for _, reason in ended.all()])


def test_links_and_scripts_exist():
    for page in PAGES:
        text = page.read_text()
        links = [page.parent / link for link in re.findall(r"\]\((?!https:)([^)#]+)", text)]
        scripts = [SOURCE / script for script in re.findall(r"scripts/[\w-]+", text)]
        assert [path for path in links + scripts if not path.exists()] == [], page


def test_the_ini_man_page_has_the_keys(programs):
    page = programs.run("groff", "-man", "-ww", "-Tutf8", "-P-cbu", BUILD / "docs/man/isled.ini.5")
    assert page.stderr == ""
    assert "max-current" in page.stdout and "Takes a fraction from 0% to 100%" in page.stdout

"""Records what a release does, for test_released.py to hold later versions to.

Usage: ISLED_BUILD=BUILD /usr/bin/python3 tests/system/released.py tests/released/VERSION
BUILD has the programs of that release, and today's tests/rig.
"""

import json
import re
import shutil
import sys
from pathlib import Path

from harness import wait_until
from harness.basics import DEADLINE, built
from harness.sound import tone
from harness.stand import stand
from wiring import fit, settle, wait_online

CHIPS = {"panel": "is31fl3746a", "bar": "is31fl3216", "front": "sn3199", "logo": "is31fl3196a"}

# They leave a still picture, and something of every kind in the saved state.
SETTINGS = [
    ["color", "panel.7-12", "#ff8000"],
    ["color", "panel.9", "off"],
    ["effect", "row", "solid", "color=lime", 'description=say "grün"; #1 \\ $5'],
    ["effect", "bar.1-8", "progress", "value=50%"],
    ["color", "logo.2", "2700K"],
    ["effect", "front.1-3", "breathe", "rise=0", "hold=forever"],
    ["off", "front"],
    ["brightness", "90"],
    ["brightness", "panel", "80"],
    ["gpio", "set", "bar", "15", "high"],
]
LAYERS = [["cue", "alert"], ["play", "note", "panel.24", "solid", "color=blue", "priority=20"]]
QUESTIONS = [
    ["status"], ["status", "bar"], ["list"], ["list", "chips"], ["list", "zones"], ["list", "cues"],
    ["list", "leds"], ["effects"], ["effects", "breathe"], ["effects", "progress"], ["brightness"],
    ["brightness", "panel"], ["gpio", "list"], ["gpio", "get", "bar", "15"], ["scan"],
    ["scan", "2"], ["watch", "--seconds", "1"], ["levels", "--seconds", "1"],
    ["identify", "logo.2", "--step", "0.05"], ["diagnose"], ["reload"], ["stop", "note"],
]
PROGRAMS = ["daemon/isledd", "clients/isledctl/isledctl", "clients/audio/isled-audio",
            "clients/openrgb/isled-openrgb"]


def start_product(rig, isled, release):
    adapter = rig.add_adapter(1)
    chips = {name: fit(adapter, model) for name, model in CHIPS.items()}
    chips["panel"].set_led(70, "open")
    fit(rig.add_adapter(2), "is31fl3746a")
    isled.start((release / "product.ini").read_text())
    for name in chips:
        wait_online(isled, name)
    return chips


def run_all(isled, commands):
    for command in commands:
        isled.ctl(*command)


def ask(isled, question):
    """The JSON documents that isledctl prints. `diagnose` finds the open LED, and so fails."""
    text = isled.ctl("--json", *question, status=int(question == ["diagnose"])).stdout.strip()
    documents = []
    while text:
        document, end = json.JSONDecoder().raw_decode(text)
        documents.append(document)
        text = text[end:].lstrip()
    return documents if question[0] == "identify" else documents[:1]


def options(programs, program):
    text = programs.run(built(program), "--help").stdout
    return sorted(set(re.findall(r"--[a-z][a-z-]+", text)))


def record_feed(test):
    """The daemon's request, and what isled-audio sends for a tone, seen with strace."""
    test.isled.manager.Play("meter", "bar.1-8", "vu")
    with test.isled.manager.OpenAudioFeed().to_socket() as feed:
        feed.settimeout(DEADLINE)
        request = feed.recv(1000)
    test.server.start().play(tone(440))
    log = test.folder / "strace"
    log.touch()
    test.programs.start("strace", "-D", "-xx", "-s1000", "-esendto", "-o", log,
                        built("clients/audio/isled-audio"), "--session", env={"LD_PRELOAD": ""})

    def sent(kind):
        found = re.findall(r'"((?:\\x..)+)"', log.read_text())
        return [packet for text in found if (packet := text.replace("\\x", ""))[:4] == kind]

    wait_until(lambda: len(sent("0102")) > 50)
    return {"request": request.hex(), "status": sent("0103")[-1], "levels": sent("0102")[-1]}


def record(release):
    def write(name, entries):
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        (release / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")

    with stand() as test:
        isled = test.isled
        for board in (release / "boards").iterdir():
            isled.check(board.read_text())
        chips = start_product(test.rig, isled, release)
        run_all(isled, SETTINGS)
        for name in chips:
            settle(isled, name)
        write("light.json", {name: chip.light for name, chip in chips.items()})
        isled.restart()
        shutil.copy(isled.state_dir / "state.ini", release)
        run_all(isled, LAYERS)
        write("answers.json", {" ".join(words): ask(isled, words) for words in QUESTIONS})
        write("options.json", {program: options(test.programs, program) for program in PROGRAMS})
        write("feed.json", record_feed(test))


if __name__ == "__main__":
    record(Path(sys.argv[1]))

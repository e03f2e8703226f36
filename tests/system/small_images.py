"""Builds for small images. They take long to make, so only scripts/test-small runs this file."""

import re
import subprocess
from pathlib import Path

from harness import SOURCE, wait_until

SMALL = SOURCE / "build-small/daemon/isledd"
KIB = 1024

FRONT = """
[chip front]
model = sn3199
bus = 1
address = 0x64
layout = rgb
"""
CAPS_LOCK = """
[chip pc]
model = kernel
devices = input3::capslock
"""


def build_with(*options):
    """One folder serves every choice of families, since a new choice changes only three files."""
    subprocess.run([SOURCE / "scripts/build", "build-few", "-Dbuildtype=plain", "-Dwerror=true",
                    "-Dauto_features=disabled", "-Dsimulator=enabled", *options], check=True)
    return SOURCE / "build-few/daemon/isledd"


def symbols(program):
    listing = subprocess.check_output(["nm", "--extern-only", "--just-symbols", program], text=True)
    return set(listing.split())


def test_the_stripped_daemon_is_at_most_400_kib(folder):
    subprocess.run(["strip", "-o", folder / "isledd", SMALL], check=True)
    size = (folder / "isledd").stat().st_size
    print(f"stripped: {size / KIB:.0f} KiB")
    assert size <= 400 * KIB


def test_it_runs_a_small_board_in_a_mib_of_anonymous_memory(rig, isled):
    chip = rig.add_adapter(1).add_chip("sn3199", 0x64)
    isled.program = SMALL
    isled.start(FRONT)
    isled.manager.SetEffect("front", "rainbow", {})
    wait_until(lambda: len(chip.history) > 1000 and any(isled.state_dir.iterdir()),
               "frames, and the saved state")
    rollup = Path(f"/proc/{isled.process.pid}/smaps_rollup").read_text()
    anonymous = int(re.search(r"^Anonymous: +(\d+) kB", rollup, re.MULTILINE)[1])
    print(f"anonymous memory: {anonymous} KiB")
    assert anonymous <= 1024


def test_without_the_simulator_no_real_chip_stands_in_for_a_simulated_one(rig, isled):
    adapter = rig.add_adapter(1)
    adapter.add_chip("sn3199", 0x64)
    isled.program = SMALL
    for board, arguments in (FRONT, ["--simulate"]), (FRONT.replace("= 1", "= sim"), []):
        process = isled.launch(board, *arguments)
        assert process.wait() == 1
        assert "front: the simulator was left out of this build" in process.log
    assert adapter.messages() == []


def test_one_i2c_family(rig, isled):
    chip = rig.add_adapter(1).add_chip("sn3199", 0x64)
    isled.program = build_with("-Dchips=is31fl319x")
    linked = symbols(isled.program)
    assert {name for name in linked if re.fullmatch(r"\w+_(models|backend)", name)} == {
        "is31fl319x_models", "sim_is31fl319x_models", "i2c_dev_backend", "simulator_backend"}

    isled.start(FRONT + FRONT.replace("front", "rear").replace("= 1", "= sim"))
    isled.manager.SetColor("front.1", "red")
    chip.wait_lit({1})
    wait_until(lambda: isled.controller("rear").State == "online")
    for board in CAPS_LOCK, "[chip hat]\nboard = piglow\nbus = 1\n":
        assert "these chip families were left out" in isled.check(board, status=1).stderr


def test_kernel_leds_alone(rig, isled):
    led = rig.add_led("input3::capslock", 1)
    isled.program = build_with("-Dchips=kernel")
    assert not symbols(isled.program) & {"i2c_dev_backend", "simulator_backend", "sim_new"}

    isled.start(CAPS_LOCK)
    isled.manager.SetColor("pc", "white")
    led.wait(brightness=1)
    assert "'sn3199' is not in this build" in isled.check(FRONT, status=1).stderr

"""What the tests of the inputs' sources share: a board whose LEDs follow conditions."""

import ctypes
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import wait_until
from wiring import fit, section

CLONE_NEWNS, CLONE_NEWNET = 0x20000, 0x40000000


class Board:
    def __init__(self, rig, isled):
        self.isled = isled
        self.chip = fit(rig.add_adapter(1), "is31fl3216", inputs=[9])

    def config(self, text, *conditions, **chip_keys):
        """LED 1 is lit while the first condition holds, LED 2 for the second, and so on."""
        cues = [f"[cue c{n}]\nwhen = {condition}\ntarget = panel.{n}\ncolor = white\n"
                for n, condition in enumerate(conditions, 1)]
        return section("panel", self.chip, **chip_keys) + "".join(cues) + text + "\n"

    def start(self, text, *conditions, env=None, **chip_keys):
        self.isled.start(self.config(text, *conditions, **chip_keys), env=env)

    def record(self, name):
        return dict(self.isled.manager.Inputs)[name]

    def wait(self, name, value, lit=None):
        wait_until(lambda: (record := self.record(name))["known"] and record["value"] == value,
                   lambda: f"{name} to be {value!r}, not {self.record(name)}")
        if lit is not None:
            self.chip.wait_lit(lit)

    def wait_unknown(self, name, reason):
        wait_until(lambda: not (record := self.record(name))["known"]
                   and reason in record["reason"],
                   lambda: f"{name} to say {reason!r}, not {self.record(name)}")

    def wait_at_rest(self):
        """Waits for a second in which the daemon's loop does not run."""
        def switches():
            status = Path(f"/proc/{self.isled.process.pid}/status").read_text()
            return re.findall(r"ctxt_switches:\s+(\d+)", status)

        def is_still():
            before = switches()
            time.sleep(1)
            return switches() == before
        wait_until(is_still, "the daemon to rest")


class Namespaces:
    """Mounts and a network of the test's own, for the programs that start inside run()."""

    def __init__(self):
        self._thread = ThreadPoolExecutor(1)
        assert self.run(ctypes.CDLL(None).unshare, CLONE_NEWNS | CLONE_NEWNET) == 0
        self.command("mount --make-rprivate /")

    def run(self, function, *arguments, **options):
        return self._thread.submit(function, *arguments, **options).result()

    def command(self, line):
        self.run(subprocess.run, line, shell=True, check=True)

    def close(self):
        self._thread.shutdown()


@pytest.fixture(name="board")
def board_fixture(rig, isled):
    return Board(rig, isled)


@pytest.fixture(name="private")
def private_fixture():
    namespaces = Namespaces()
    yield namespaces
    namespaces.close()

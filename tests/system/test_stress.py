"""A taste of the stress runs, so that they keep working. scripts/stress runs them in full."""

import os
import subprocess
import sys

import pytest

from harness import SOURCE


@pytest.mark.parametrize("run, count", [("kills", 10), ("faults", 30)])
def test_a_short_run_passes(run, count):
    result = subprocess.run([sys.executable, SOURCE / "tests/stress/main.py", run, str(count)],
                            env=os.environ | {"PYTHONPATH": str(SOURCE / "tests/system")},
                            stdout=subprocess.PIPE, text=True)
    assert result.returncode == 0 and f" {count}  {run}\n" in result.stdout, result.stdout

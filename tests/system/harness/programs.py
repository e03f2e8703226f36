"""Programs under test: they see the rig, and a crash or a sanitizer's report fails the test."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from signal import SIGCONT, SIGKILL, SIGTERM

from .basics import DEADLINE, wait_until

SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "verify_asan_link_order=0",  # the rig's library is loaded first
    "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    "TSAN_OPTIONS": "second_deadlock_stack=1",
}
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|FATAL): \w+Sanitizer|: runtime error: ")


class Process:
    """A program in the background. Its `log` has stderr, and stdout unless that goes elsewhere."""

    def __init__(self, command, log_path, **options):
        self.name = os.path.basename(command[0])
        self.checked = False  # the test has seen how it ended
        self._log_path = log_path
        with open(log_path, "ab") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.popen = subprocess.Popen(command, **(streams | options))
        self.pid = self.popen.pid

    @property
    def log(self):
        return self._log_path.read_text(errors="replace")

    @property
    def running(self):
        return self.popen.poll() is None

    def wait_log(self, text):
        __tracebackhide__ = True
        wait_until(lambda: text in self.log, f"{text!r} in the log of {self.name}")

    def signal(self, number):
        self.popen.send_signal(number)

    def wait(self):
        """Returns the exit status, which is then the test's to judge."""
        self.checked = True
        try:
            return self.popen.wait(DEADLINE)
        finally:
            self.popen.kill()
            self.popen.wait()

    def stop(self, number=SIGTERM):
        # In this order: a late SIGCONT cancels the stop that LeakSanitizer's check waits for.
        self.signal(SIGCONT)
        self.signal(number)
        return self.wait()

    def kill(self):
        return self.stop(SIGKILL)


class Programs:
    def __init__(self, folder, rig):
        self._folder, self._rig = folder, rig
        self._started = []
        # A copy, since the source folder may be closed to other users.
        self._suppressions = shutil.copy(Path(__file__).with_name("threads.supp"), folder)

    def environment(self, extra=None):
        sanitizers = {name: f"{options}:{os.environ.get(name, '')}"
                      for name, options in SANITIZER_OPTIONS.items()}
        sanitizers["TSAN_OPTIONS"] += f":suppressions={self._suppressions}"
        return os.environ | sanitizers | self._rig.environment | (extra or {})

    def start(self, *command, env=None, **options):
        """Options go to subprocess.Popen. `env` adds to the environment."""
        log_path = self._folder / f"program-{len(self._started)}.log"
        process = Process(list(map(str, command)), log_path, env=self.environment(env), **options)
        self._started.append(process)
        return process

    def run(self, *command, env=None, status=0, **options):
        """Runs a program to its end, which must be with `status` unless that is None."""
        __tracebackhide__ = True
        defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": DEADLINE,
                    "encoding": "utf-8", "errors": "replace"}
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        result = subprocess.run(list(map(str, command)), env=self.environment(env),
                                **(defaults | options))
        assert not SANITIZER_REPORT.search(result.stderr or ""), result.stderr
        assert result.returncode >= 0 and status in (None, result.returncode), result.stderr
        return result

    def close(self, quiet=False):
        """Stops what still runs, newest first, and judges how everything ended."""
        faults = []
        for process in reversed(self._started):
            if not process.checked:
                faults += self._finish(process)
            if SANITIZER_REPORT.search(process.log):
                faults.append(f"a sanitizer reported on {process.name}")
        for process in [] if quiet else self._started:
            print(f"--- {process.name}, status {process.popen.returncode}\n{process.log}")
        assert faults == [], faults

    @staticmethod
    def _finish(process):
        try:
            status = process.stop()
        except subprocess.TimeoutExpired:
            return [f"{process.name} ignored SIGTERM"]
        # Only the daemon has to handle SIGTERM.
        clean = [0] if process.name == "isledd" else [0, -SIGTERM]
        return [] if status in clean else [f"{process.name} ended with status {status}"]

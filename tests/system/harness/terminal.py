"""A real terminal for a program to draw on: tmux, with a server of the test's own."""

import re
import shlex

from .basics import wait_until

COLOR = re.compile(r"\x1b\[[0-9;]*?[34]8;2;(\d+);(\d+);(\d+)[0-9;]*m")


class Terminal:
    """Starts a shell. The test closes it."""

    def __init__(self, folder, programs, shell=("bash", "--norc"), columns=80, rows=24):
        self._command = ["tmux", "-u", "-f", "/dev/null", "-S", folder / "tmux"]
        self._programs = programs
        self._tmux("new-session", "-d", "-x", columns, "-y", rows,
                   "env", "PS1=ready> ", "LC_ALL=C.UTF-8", *shell)
        self.wait_text("ready>")

    def _tmux(self, *arguments, status=0):
        return self._programs.run(*self._command, *arguments, env={"NO_COLOR": ""},
                                  status=status).stdout

    def close(self):
        # A hang-up comes with SIGCONT, which can leave LeakSanitizer's check spinning for ever.
        self._programs.run("pkill", "--signal", "KILL", "--session", int(self.ask("pane_pid")))
        self._tmux("kill-server", status=None)

    def type(self, text):
        self._tmux("send-keys", "-l", "--", text)

    def press(self, *keys):
        self._tmux("send-keys", *keys)

    def run(self, *words):
        """Types a command that is followed by "status=N" when it ends."""
        self.type(shlex.join(map(str, words)) + "; echo status=$?\n")

    def resize(self, columns, rows):
        self._tmux("resize-window", "-x", columns, "-y", rows)

    def ask(self, variable):
        """One of tmux's format variables, such as alternate_on or cursor_flag."""
        return self._tmux("display-message", "-p", f"#{{{variable}}}").strip()

    @property
    def text(self):
        return self._tmux("capture-pane", "-p", "-J")

    def wait_text(self, text):
        __tracebackhide__ = True
        wait_until(lambda: text in self.text, lambda: f"{text!r} in\n{self.text}")

    def find_color(self, color):
        """The column and row at which a true colour is first selected, or None."""
        for row, line in enumerate(self._tmux("capture-pane", "-p", "-e", "-N").split("\n")):
            for match in COLOR.finditer(line):
                if tuple(map(int, match.groups())) == color:
                    return len(re.sub(r"\x1b\[[0-9;]*m", "", line[:match.start()])), row
        return None

"""The completion scripts, by pressing Tab in real shells."""

import pytest

from harness import SOURCE, wait_until
from harness.terminal import Terminal
from isledctl_board import program, start_board

SCRIPTS = SOURCE / "clients/isledctl/completion"
SHELLS = {
    "bash": (["bash", "--norc"], f". {SCRIPTS}/isledctl.bash"),
    "bash-completion": (["bash", "--norc"], ". /usr/share/bash-completion/bash_completion; "
                                            f". {SCRIPTS}/isledctl.bash"),
    "zsh": (["zsh", "-f"], f"bindkey -e; fpath+=({SCRIPTS}); autoload compinit; compinit -uD"),
}

# What is typed, and what Tab adds to it.
CASES = [
    ("--sess", "ion "),
    ("iden", "tify "),
    ("help bri", "ghtness "),
    ("watch --sec", "onds "),
    ("list zo", "nes "),
    ("render heartb", "eat "),
    ("render comet peri", "od="),
    ("render comet --file etc/isled.i", "ni "),
    ("render comet colors=sunse", "t "),
    ("render comet --layout one,ri", "ng "),
    ("render --file etc/isled.ini --cue upd", "ating "),
    ("render --file etc/isled.ini --set pha", "se="),
    ("--session effect all comet colors=oce", "an "),
    ("--session color fr", "ont "),
    ("color --session front,pan", "el "),
    ("--session color all ora", "nge "),
    ("--session identify 電", "源 "),
    ("--session effect all rainb", "ow "),
    ("--session effect all breathe color=red ris", "e="),
    ("--session effect all breathe color=mag", "enta "),
    ("--session play a all solid prio", "rity="),
    ("--session cue upd", "ating "),
    ("--session stop al", "arm "),
    ("--session stop x", r"\$\(y\) "),
    ("--session stop updating al", "arm "),
    ("--session off bar fa", "de="),
    ("--session scene Mov", r"ie\ night "),
    ("--session set pha", "se "),
    ("--session set phase thi", "nking "),
    ("--session adjust bar ris", "e="),
    ("--session why fr", "ont "),
    ("--session brightness ke", "ys "),
    ("--session gpio set keys 1", "6 "),
    ("--session gpio set keys 16 h", "igh "),
    ("--session play a all solid -- dbus-run-sess", "ion "),
    ("color fr", ""),  # no daemon on the system bus, and no complaint
]


@pytest.mark.parametrize("shell", SHELLS)
def test_tab(rig, isled, folder, programs, shell):
    command, setup = SHELLS[shell]
    start_board(rig, isled, "[input phase]\nvalues = idle thinking\n")
    isled.manager.SetEffect("bar", "breathe")
    isled.manager.SaveScene("Movie night")
    for layer in ("alarm", "x$(y)"):
        isled.manager.Play(layer, "bar", "solid")
    terminal = Terminal(folder, programs, command, columns=200)
    try:
        terminal.type(f"PATH={program().parent}:$PATH; cd; {setup}; echo set-$?\n")
        terminal.wait_text("set-0")
        for typed, added in CASES:
            terminal.press("C-u", "C-l")
            terminal.type(f"isledctl {typed}\t%")
            wait_until(lambda: terminal.text.strip() == f"ready> isledctl {typed}{added}%",
                       lambda: f"{added!r} after {typed!r} in\n{terminal.text}")
    finally:
        terminal.close()

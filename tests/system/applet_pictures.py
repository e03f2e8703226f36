"""Not a test: `python3 -m pytest tests/system/applet_pictures.py` takes the manual's pictures."""

import time
from contextlib import closing

import pytest

from applet_desktop import Desktop, Portal
from harness import SOURCE

IMAGES = SOURCE / "docs/images"
BOARD = (SOURCE / "config/boards/demo.ini").read_text() + """
[input quiet]
default = no

[input mode]
values = calm party focus

[cue dancing]
when = mode is party and not quiet
target = ring
effect = comet
"""


@pytest.fixture
def manager(isled):
    manager = isled.start(BOARD).manager
    for name in "Evening", "Movie night", "Party", "Reading":
        manager.SaveScene(name)
    return manager


def take(desktop, name):
    time.sleep(2)
    desktop.save_picture(IMAGES / name)


def test_lights(manager, folder, programs):
    manager.Adjust("heart", {"period": "24h", "keys": "color"})
    manager.Adjust("standby", {"hold": "forever"})
    manager.SetEffect("matrix", "aurora")
    with closing(Desktop(folder, programs)) as desktop:
        desktop.click(desktop.start("--session").find("aurora on matrix"))
        take(desktop, "applet.png")


def test_details(manager, folder, programs, bus):
    manager.Play("volume", "panel.1-6", "progress", {"value": "70%"})
    with closing(Desktop(folder, programs, (1024, 600))) as desktop, closing(Portal(bus, True)):
        desktop.start("--session").find("rainbow on matrix")
        time.sleep(1)
        desktop.press("alt+v", "Right", "Right", "alt+d")
        take(desktop, "applet-details.png")

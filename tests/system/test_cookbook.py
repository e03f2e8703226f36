"""Each recipe of docs/cookbook.md, taken from the page, lights the page's board as it says."""

import re
import shlex
import socket
import time

import pytest
from harness import SOURCE, wait_until
from sources_board import private_fixture  # noqa: F401
from stories import Row
from test_source_bus import UNITS, Owner

INTRODUCTION, *SECTIONS = (SOURCE / "docs/cookbook.md").read_text().split("\n## ")
RECIPES = {section.split("\n")[0]: section for section in SECTIONS}


def block(text, language):
    return re.search(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)[1]


class Kitchen:
    def __init__(self, rig, isled):
        adapter = rig.add_adapter(1)
        self.status = Row(rig, adapter.add_chip("sn3199", 0x64), 3)
        self.ring = Row(rig, adapter.add_chip("is31fl3746a", 0x60), 12)
        self._isled = isled
        isled.write_config(block(INTRODUCTION, "ini"))

    def add(self, title, replacements=()):
        """Installs a recipe, with stand-ins for paths and times that a test cannot use."""
        text = block(RECIPES[title], "ini")
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        self._isled.write_config(text, f"conf.d/{title}.ini")

    @staticmethod
    def commands(title):
        """The arguments of each isledctl in a recipe."""
        return [shlex.split(line)[1:] for line in block(RECIPES[title], "sh").splitlines()]


@pytest.fixture
def kitchen(rig, isled):
    return Kitchen(rig, isled)


def test_all_recipes_go_together(isled, kitchen):
    for title in RECIPES:
        kitchen.add(title)
    assert len(RECIPES) == 6 and isled.check().stderr == ""


def test_a_link_light(isled, kitchen, private):
    kitchen.add("A link light")
    private.run(isled.start)
    private.command("ip link add name eth0 type veth peer name far && ip link set eth0 up")
    kitchen.status.wait("...")
    private.command("ip link set far up")
    kitchen.status.wait("G..")
    with private.run(socket.socket, socket.AF_PACKET, socket.SOCK_RAW) as wire:
        private.run(wire.bind, ("far", 0))
        for picture in ["...", "G..", "..."]:
            wait_until(lambda: wire.send(bytes(100)) and kitchen.status.picture == picture, picture)
    private.command("ip link set far down")
    wait_until(lambda: isled.manager.Layers == [] and kitchen.status.picture == "...")


def test_battery(isled, kitchen, folder):
    kitchen.add("Battery", [("/sys/class/power_supply/BAT0", str(folder)),
                            ("/sys/class/power_supply/AC", str(folder))])
    isled.start()
    for capacity, online, pictures in [(14, 0, [".R.", "...", ".R."]), (14, 1, [".Y."]),
                                       (95, 1, [".G."]), (95, 0, ["..."]), (50, 1, [".Y."])]:
        (folder / "capacity").write_text(f"{capacity}\n")
        (folder / "online").write_text(f"{online}\n")
        kitchen.status.wait(*pictures)
    isled.manager.Suspend()
    assert kitchen.status.future() == {".Y."}


@pytest.mark.parametrize("patience, down, picture", [
    ("1h", "activating", "..Y"), ("100ms", "activating", "..R"), ("1h", "failed", "..R")])
def test_service_health(isled, kitchen, bus, patience, down, picture):
    unit = UNITS + "app_2eservice"
    systemd = Owner(bus, "org.freedesktop.systemd1", "org.freedesktop.systemd1.Unit",
                    {(unit, "Id"): ("s", "app.service"), (unit, "ActiveState"): ("s", "active")})
    systemd.Subscribe = lambda call: None
    kitchen.add("Service health", [("30s", patience)])
    isled.start()
    kitchen.status.wait("..G")
    systemd.change(unit, "ActiveState", ("s", down))
    kitchen.status.wait(picture)
    isled.manager.Power = False
    kitchen.status.wait(picture.replace("Y", "."))
    systemd.close()


def test_night_mode(isled, kitchen):
    def start_at(hour):
        """In a time zone where it is now that hour."""
        isled.start(env={"TZ": f"ZZZ{time.gmtime().tm_hour - hour:+d}"})

    isled.start()
    isled.manager.SetColor("status", "white")
    kitchen.status.wait("WWW")
    full = kitchen.status.level(1)
    kitchen.add("Night mode")
    for hour, brightness in [(2, 0.3), (12, 1)]:
        isled.stop()
        start_at(hour)
        wait_until(lambda: kitchen.status.level(1) == pytest.approx(full * brightness ** 2.2, 0.05))


def test_a_volume_ring(rig, isled, kitchen):
    kitchen.add("A volume ring")
    isled.start()
    turn, = kitchen.commands("A volume ring")
    ended = isled.watch("LayerEnded")
    isled.ctl(*turn)
    assert ended.wait() == [("volume", "expired")]
    wait_until(lambda: "WWWWWW......" in kitchen.ring.past() and not kitchen.ring.chip.lit)


def test_an_update_in_progress(isled, kitchen, folder):
    (folder / "install-update").write_text("#!/bin/sh\nuntil [ -e done ]; do sleep 0.05; done\n")
    (folder / "install-update").chmod(0o755)
    kitchen.add("An update in progress")
    isled.start()
    install, warn = kitchen.commands("An update in progress")
    updater = isled.start_ctl(*install, cwd=folder)
    for led in [0, 6, 0]:
        wait_until(lambda: kitchen.ring.picture[led] + kitchen.ring.picture[6 - led] == "B.")
    (folder / "done").touch()
    assert updater.wait() == 0
    kitchen.ring.wait("." * 12)

    isled.ctl(*warn)
    isled.stop()
    assert kitchen.status.future() == {"BBB", "..."}
    isled.start()
    wait_until(lambda: kitchen.status.future() == {"..."})

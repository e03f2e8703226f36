"""config/boards/router.ini. `front` is power and the user's two; `ports` is wan to load."""

import os
import socket
import struct
import tty

import pytest

from harness import wait_until
from harness.basics import built
from harness.daemon import ISLEDD
from sources_board import private_fixture  # noqa: F401
from stories import Row, example


class Router:
    """The stand-in for /dev/uleds serves one LED, so the other two read files."""

    def __init__(self, folder, rig, isled):
        adapter = rig.add_adapter(1)
        self.front = Row(rig, adapter.add_chip("sn3199", 0x64), 3)
        self.ports = Row(rig, adapter.add_chip("is31fl3746a", 0x60), 5)
        self.button = rig.add_gpio()[5]
        self.button.set_pull(True)
        self.stage, self.disk, self.load = (folder / name for name in ("stage", "disk", "load"))
        isled.write_config(example("router", [
            ("file = /run/boot-stage", f"file = {self.stage}"),
            ("kernel-led = rgb:disk", f"file = {self.disk}"),
            ("kernel-led = rgb:heartbeat", f"file = {self.load}")]))


@pytest.fixture
def router(folder, rig, isled):
    return Router(folder, rig, isled)


@pytest.fixture
def boot(isled, router, private):
    def boot():
        router.stage.write_text("running\n")
        private.run(isled.start)
        wait_until(lambda: dict(isled.manager.Inputs)["stage"]["value"] == "running")
        isled.manager.Stop("welcome")
        router.front.wait("G..")

    return boot


def test_from_power_on_to_an_upgrade_with_no_bus(rig, isled, programs, router, private):
    daemon = private.run(programs.start, built(ISLEDD), "--config", isled.config,
                         "--state-dir", isled.state_dir)
    daemon.wait_log("running without the system bus")
    for stage, picture, period in [(None, "G..", 0.2), ("failsafe", "R..", 0.1),
                                   ("booting", "G..", 0.4)]:
        if stage:
            router.stage.write_text(f"{stage}\n")
        router.front.wait(picture)
        router.front.wait_period(1, period)

    router.stage.write_text("running\n")
    wait_until(lambda: "BBBBB" in router.ports.past())
    assert router.ports.past().index("GGGGG") < router.ports.past().index("BBBBB")
    router.ports.wait(".....")
    router.front.wait("G..")

    router.stage.write_text("upgrade\n")
    router.front.wait("Y..")
    assert daemon.stop() == 0
    assert router.front.future() == {"Y..", "..."}
    router.front.wait_period(1, 0.52)


def test_cables_and_traffic(isled, router, private, boot):
    boot()
    router.ports.wait(".....")
    for port, picture in [("lan1", ".W..."), ("eth0", "WW...")]:
        private.command(f"ip link add name {port} type veth peer name {port}-far && "
                        f"ip link set {port} up && ip link set {port}-far up")
        router.ports.wait(picture)
    isled.manager.SetInput("wan-color", "blue")
    router.ports.wait("BW...")
    with private.run(socket.socket, socket.AF_PACKET, socket.SOCK_RAW) as wire:
        private.run(wire.bind, ("eth0-far", 0))
        for picture in [".W...", "BW...", ".W..."]:
            wait_until(lambda: wire.send(bytes(100)) and router.ports.picture == picture, picture)
    private.command("ip link set lan1-far down")
    router.ports.wait("B....")


def test_the_kernels_triggers_gate_the_users_colours(rig, isled, router, boot):
    kernel, node = os.openpty()
    tty.setraw(node)
    (rig.root / "dev/uleds").symlink_to(os.ttyname(node))
    boot()
    assert os.read(kernel, 100).startswith(b"rgb:wlan\0")
    isled.manager.SetColor("wifi", "magenta")
    for brightness, picture in [(255, "..M.."), (0, ".....")]:
        os.write(kernel, struct.pack("=i", brightness))
        router.ports.wait(picture)
    router.disk.write_text("255\n")
    router.load.write_text("255\n")
    router.ports.wait("...WR")
    isled.stop()
    os.close(node)
    os.close(kernel)


def test_the_users_settings_survive_a_reboot(isled, router, private, boot):
    boot()
    full = router.front.level(1)
    isled.manager.SetColor("user1", "cyan")
    isled.manager.SetInput("wifi-mode", "on")
    for percent in [70, 40, 25, 12, 5, 1, 0, 100, 70]:
        router.button.set_pull(False)
        wait_until(lambda: dict(isled.manager.Inputs)["button"]["value"] == "yes")
        router.button.set_pull(True)
        wait_until(lambda: isled.manager.Brightness == percent)
        router.front.wait("GC." if percent else "...")
    isled.stop()
    router.ports.wait(".....")

    private.run(isled.start)
    router.front.wait("GC.")
    router.ports.wait("..W..")
    wait_until(lambda: router.front.level(1) == pytest.approx(full * 0.7 ** 2.2, rel=0.05))


def test_the_users_own_looks(isled, router, boot):
    boot()
    isled.manager.SetEffect("user1", "timer", {"hold": "100ms", "rest": "200ms"})
    router.front.wait_period(2, 0.3)
    isled.manager.SetEffect("user1", "sunset", {"speed": "3"})
    router.front.wait("GR.", "GY.", "GB.")

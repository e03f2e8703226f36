"""config/boards/server-panel.ini. A picture is: power, ID twice, fault twice, log, fan0, psu0."""

from contextlib import closing

import pytest

from harness import wait_until
from stories import Row, example
from test_source_bus import UNITS, Owner

HOST = "xyz.openbmc_project.State.Host"
FAN = "/xyz/openbmc_project/inventory/system/chassis/motherboard/fan0"
DARK = "........"


class Systemd(Owner):
    def Subscribe(self, _call):
        pass


@pytest.fixture
def panel(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3216", 0x74, inputs=[16])
    chip.set_input(16, True)
    rig.add_gpio()[4].wire_intb(chip)
    isled.start(example("server-panel"))
    return Row(rig, chip, 8, mono=True)


def test_the_power_led_follows_the_controller_and_the_host(bus, isled, panel):
    target, path = UNITS + "multi_2duser_2etarget", "/xyz/openbmc_project/state/host0"
    with closing(Systemd(bus, "org.freedesktop.systemd1", "org.freedesktop.systemd1.Unit",
                         {(target, "ActiveState"): ("s", "active")})):
        panel.wait_period(1, 1)
        state = {(path, "CurrentHostState"): ("s", f"{HOST}.HostState.Running")}
        with closing(Owner(bus, HOST, HOST, state)) as host:
            wait_until(lambda: "host-on" in dict(isled.manager.Layers))
            wait_until(lambda: panel.future() == {"#......."})
            host.change(path, "CurrentHostState", ("s", f"{HOST}.HostState.Off"))
            panel.wait(DARK, "#.......", DARK)


def test_two_parts_fail_and_are_found(rig, bus, isled, panel):
    with closing(Owner(bus, "xyz.openbmc_project.Inventory.Manager",
                       "xyz.openbmc_project.State.Decorator.OperationalStatus",
                       {(FAN, "Functional"): ("b", False)})) as inventory:
        panel.wait("...##.#.")
        isled.manager.SetInput("psu0-fault", "yes")
        panel.wait("...##.##")

        isled.manager.SetInput("fan0-identify", "yes")
        panel.wait(".####.##", ".####..#")
        # Started in the fan's dark half, the second blink still lights together with it.
        isled.manager.SetInput("psu0-identify", "yes")
        panel.wait(".####...", ".####.##", ".####...")

        for part in ("fan0", "psu0"):
            isled.manager.SetInput(f"{part}-identify", "no")
        inventory.change(FAN, "Functional", ("b", True))
        panel.wait("...##..#")
        isled.manager.SetInput("psu0-fault", "no")
        panel.wait(DARK)


def test_groups_survive_a_restart_and_a_power_cut(isled, panel):
    changes = isled.watch("PropertiesChanged")
    for group in ("psu0-fault", "partition-attention"):
        isled.manager.SetInput(group, "yes")
    panel.wait("...###.#")
    wait_until(lambda: any("attention" in dict(values.get("Layers", []))
                           for _, values, _ in changes.all()))
    isled.manager.Power = False
    panel.wait("...##..#")
    isled.manager.Power = True
    isled.stop()
    assert panel.future() == {"...##..#"}
    panel.chip.power_cycle()
    panel.wait(DARK)
    isled.start()
    panel.wait("...###.#")


def test_the_button_toggles_identify(isled, panel):
    def button():
        return dict(isled.manager.Inputs)["id-button"]["value"]

    for picture in (".##.....", DARK):
        wait_until(lambda: button() == "no")
        panel.chip.set_input(16, False)
        wait_until(lambda: button() == "yes")
        panel.chip.set_input(16, True)
        panel.wait(picture)


def test_the_lamp_test_spares_the_power_led_and_loses_no_change(isled, panel):
    isled.manager.StartCue("lamp-test")
    panel.wait(".#######")
    isled.manager.SetInput("platform-attention", "yes")
    isled.manager.StartCue("lamp-test", {"duration": "100ms"})
    panel.wait(".....#..")

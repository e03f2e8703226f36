"""Finding, claiming and sharing I2C adapters, through the real i2c-dev code."""

import errno
from contextlib import suppress
from pathlib import Path

import pytest

from harness import Bus, Daemon, wait_until
from wiring import MODELS, fit, is_steady, light, section, settle, wait_offline, wait_online


def workers(isled):
    names = []
    for task in Path(f"/proc/{isled.process.pid}/task").iterdir():
        with suppress(OSError):  # it has just ended
            names.append((task / "comm").read_text())
    return names.count("isledd-bus\n")


def test_every_spelling_of_an_adapter_leads_to_one_worker(rig, isled):
    rig.add_adapter(2)
    adapter = rig.add_adapter(12, name="Panel bus")
    rig.add_link("/dev/by-role/leds", adapter)
    spellings = [12, "/dev/i2c-12", "i2c-12", "/dev/by-role/leds", "panel BUS", adapter.sysfs_path,
                 "/sys/bus/i2c/devices/i2c-12", "/sys/class/i2c-dev/i2c-12/",
                 "/sys/devices/platform/rig-i2c.12"]
    chips = [adapter.add_chip("is31fl3746a", 0x60 + i) for i in range(len(spellings))]
    isled.start("".join(section(f"c{i}", chips[i], bus) for i, bus in enumerate(spellings)))

    for i, chip in enumerate(chips):
        light(isled, f"c{i}", chip, i + 1)
    assert workers(isled) == 1


def test_an_ambiguous_name_lists_the_candidates(rig, isled):
    chip = fit(rig.add_adapter(3, name="CP2112"), "sn3199")
    rig.add_adapter(4, name="other")
    rig.add_adapter(5, name="CP2112")
    isled.start(section("bar", chip, "CP2112"))

    error = wait_offline(isled, "bar", "ambiguous")
    assert "/dev/i2c-3" in error and "/dev/i2c-5" in error and "/dev/i2c-4" not in error
    assert rig.log == []


@pytest.mark.parametrize("spelling, reason", [
    (7, "this machine has /dev/i2c-1 (Rig adapter 1)"),
    ("no such name", 'no I2C adapter "no such name"'),
    ("/sys/devices/platform", "no I2C adapter"),
    ("/dev/null", "not an I2C adapter"),
])
def test_a_missing_bus_costs_only_its_own_chip(rig, isled, spelling, reason):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("lost", chip, spelling) + section("bar", chip))

    wait_offline(isled, "lost", reason)
    light(isled, "bar", chip, 2)


def test_one_address_under_two_spellings_has_one_owner(rig, isled):
    chip = fit(rig.add_adapter(1, name="leds"), "sn3199")
    isled.start(section("first", chip) + section("second", chip, "leds"))

    assert "[chip first]" in wait_offline(isled, "second", "used twice")
    isled.manager.SetColor("second", "white")
    light(isled, "first", chip, 3)


def test_an_address_with_a_kernel_driver_is_left_alone(rig, isled):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, "sn3199")
    adapter.bind_driver(0x65)
    isled.start(section("bar", chip))
    isled.manager.SetColor("bar.4", "white")

    wait_offline(isled, "bar", "echo 1-0065 > /sys/bus/i2c/devices/1-0065/driver/unbind")
    assert rig.log == []
    adapter.unbind_driver(0x65)
    chip.wait_lit({4})


def test_a_second_daemon_touches_neither_the_chip_nor_its_sdb(rig, isled, folder, programs):
    adapter = rig.add_adapter(1)
    taken, free = fit(adapter, "sn3199"), fit(adapter, "is31fl3216")
    sdb = rig.add_gpio()[17].wire_sdb(taken)
    ini = section("bar", taken, sdb_gpio="gpiochip0:17")
    isled.start(ini)
    light(isled, "bar", taken, 1)
    rig.forget()

    (folder / "other").mkdir()
    bus = Bus(folder / "other/bus")
    try:
        second = Daemon(folder / "other", programs, bus)
        second.start(ini + section("ring", free),
                     env={"DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/other/bus"})
        second.manager.SetColor("bar.2", "white")
        wait_offline(second, "bar", "another isledd")
        light(second, "ring", free, 5)
        assert adapter.messages(0x65) == [] and sdb.changes() == []

        isled.stop()
        taken.wait_lit({2})
        second.stop()
    finally:
        bus.close()


@pytest.mark.parametrize("quirks, keys, longest", [
    ({}, {}, 72),
    ({}, {"max_transfer": 10}, 10),
    ({"smbus": True}, {}, 32),
    ({"smbus": True, "blocks": False}, {}, 1),
    ({"max_length": 61, "length_error": errno.EINVAL}, {}, 32),
    ({"max_length": 17}, {}, 16),
], ids=str)
def test_messages_fit_the_adapter(rig, isled, quirks, keys, longest):
    adapter = rig.add_adapter(1, **quirks)
    chips = {model: fit(adapter, model) for model in MODELS}
    isled.start("".join(section(model, chip, **keys) for model, chip in chips.items()))
    chips["is31fl3746a"].set_led(72, "open")

    for model, chip in chips.items():
        light(isled, model, chip, 1, 5, chip.channels)
        assert isled.controller(model).GetStatistics()["errors"] == 0
    assert isled.controller("is31fl3746a").Diagnose() == [(72, "is31fl3746a.72", "open")]

    rig.forget()
    isled.manager.SetColor("is31fl3746a", "gray")
    chips["is31fl3746a"].wait_lit(range(1, 73))
    assert max(len(message.data) - 1 for message in adapter.messages()) == longest


def test_the_statistics_count_what_was_on_the_wire(rig, isled):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, "is31fl3746a")
    isled.start(section("panel", chip))
    light(isled, "panel", chip, 7, 60)

    statistics = isled.controller("panel").GetStatistics()
    assert statistics["messages"] == len(adapter.messages())
    assert statistics["bytes"] == sum(1 + len(message.data) for message in adapter.messages())


def test_a_reload_that_moves_adds_and_removes_chips_leaves_the_rest_alone(rig, isled):
    one, two = rig.add_adapter(1, name="leds"), rig.add_adapter(2)
    kept, gone, added = fit(one, "sn3199"), fit(one, "is31fl3216"), fit(one, "is31fl3746a")
    before, after = fit(one, "is31fl3196a"), fit(two, "is31fl3196a")
    isled.start(section("gone", gone) + section("moved", before) + section("kept", kept))
    for name, chip in {"gone": gone, "moved": before, "kept": kept}.items():
        light(isled, name, chip, 2)
    rig.forget()

    isled.write_config(section("kept", kept, "leds") + section("added", added)
                       + section("moved", after, 2))
    isled.manager.Reload()

    gone.wait_lit([])
    before.wait_lit([])
    after.wait_lit({2})
    light(isled, "added", added, 9)
    assert one.messages(kept.address) == [] and is_steady(kept)


def test_a_reload_may_put_another_model_at_the_same_address(rig, isled):
    chip = rig.add_adapter(1).add_chip("sn3199", 0x64)
    isled.start(section("bar", chip, model="is31fl3196a"))
    light(isled, "bar", chip, 1)

    isled.write_config(section("bar", chip))
    isled.manager.Reload()

    light(isled, "bar", chip, 9)
    assert "offline" not in isled.log


def test_a_bus_that_loses_its_last_chip_loses_its_worker(rig, isled):
    chips = [fit(rig.add_adapter(number), "sn3199") for number in (1, 2)]
    isled.start(section("a", chips[0]) + section("b", chips[1], 2))
    light(isled, "b", chips[1], 1)

    isled.write_config(section("a", chips[0]))
    isled.manager.Reload()

    chips[1].wait_lit([])
    wait_until(lambda: workers(isled) == 1)


def test_simulate_reaches_no_bus_and_no_line(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    sdb = rig.add_gpio()[17].wire_sdb(chip)
    isled.start(section("bar", chip, sdb_gpio="gpiochip0:17", mark_gpio="NO_SUCH_LINE")
                + section("far", chip, "no such bus", sdb_gpio="gpiochip0:17"), "--simulate")
    isled.manager.SetColor("all", "white")

    wait_until(lambda: min(isled.manager.GetPixels("all")) > 0, "both models to light")
    settle(isled, "bar")
    wait_online(isled, "far")
    assert rig.log == [] and not sdb.requested and "violation" not in isled.log

"""Real adapters with their quirks, multiplexers, and the kernel's own drivers."""

import json
import shutil

import pytest

from harness import SOURCE, wait_until
from harness.i2c import REAL_ADAPTERS
from wiring import MODELS, fit, light, section, wait_offline, wait_online

CANNOT_PROBE = ["designware", "geni", "mxs", "omap", "tegra"]
CAN_PROBE = [kind for kind in REAL_ADAPTERS if kind not in CANNOT_PROBE]


def add_real(rig, kind, multiplexers=0):
    adapter = rig.add_adapter(1, **REAL_ADAPTERS[kind])
    for number in range(2, 2 + multiplexers):
        adapter = rig.add_channel(adapter, number, **REAL_ADAPTERS[kind])
    return adapter


def scan(isled, adapter, *arguments):
    printed = isled.ctl("--json", "scan", adapter.path, *arguments).stdout
    return {record["address"]: record["state"] for record in json.loads(printed)}


def assert_whole_pictures_keep_the_limit(isled, adapter):
    chip = fit(adapter, "is31fl3746a")
    isled.start(section("panel", chip, adapter.number, max_current="5mA"))
    for color in ("white", "#808080", "#989898", "white"):
        before = chip.light
        isled.manager.SetColor("panel", color)
        wait_until(lambda: len(set(chip.light)) == 1 and chip.light != before,
                   lambda: f"all channels alike, not {chip.light}")
    assert 4900 < max(max(moment.peak) for moment in chip.history) <= 5000
    assert isled.controller("panel").GetStatistics()["errors"] == 0


@pytest.mark.parametrize("kind, multiplexers", [*((kind, 0) for kind in REAL_ADAPTERS),
                                                ("ft260", 1), ("ft260", 2), ("mcp2221", 1)])
def test_no_adapter_damages_a_picture_or_breaks_the_limit(rig, isled, kind, multiplexers):
    assert_whole_pictures_keep_the_limit(isled, add_real(rig, kind, multiplexers))


def test_without_sysfs_any_adapter_may_be_an_ft260(rig, isled):
    adapter = add_real(rig, "ft260")
    shutil.rmtree(rig.root / "sys/dev/char")
    assert_whole_pictures_keep_the_limit(isled, adapter)


@pytest.mark.parametrize("kind, keys, longest", [
    ("ft260", {}, 60), ("ft260", {"max_transfer": 72}, 60), ("bcm2835", {}, 73),
])
def test_only_an_adapter_that_needs_them_gets_short_messages(rig, isled, kind, keys, longest):
    adapter = add_real(rig, kind, multiplexers=1)
    chip = fit(adapter, "is31fl3746a")
    isled.start(section("panel", chip, adapter.number, **keys))
    isled.manager.SetColor("panel", "white")
    chip.wait_lit(range(1, 73))
    assert max(len(message.data) for message in adapter.messages() if not message.read) == longest


@pytest.mark.parametrize("kind", REAL_ADAPTERS)
def test_a_missing_chip_is_missing_on_every_adapter(rig, isled, kind):
    adapter = add_real(rig, kind)
    chips = {model: fit(adapter, model) for model in MODELS}
    for chip in chips.values():
        chip.set_power(False)
    isled.start("".join(section(model, chip) for model, chip in chips.items()))
    isled.manager.SetColor("all", "white")

    for model in chips:
        wait_offline(isled, model, "does not answer")
    for chip in chips.values():
        chip.set_power(True)
    for chip in chips.values():
        chip.wait_lit(range(1, chip.channels + 1))


@pytest.mark.parametrize("kind, multiplexers", [*((kind, 0) for kind in CAN_PROBE),
                                                ("cp2112", 1), ("mcp2221", 1)])
def test_scan_writes_no_byte(rig, isled, kind, multiplexers):
    adapter = add_real(rig, kind, multiplexers)
    fit(adapter, "sn3199")
    adapter.add_foreign(0x77)

    memory = dict.fromkeys([*range(0x30, 0x34), 0x54] if kind == "i801" else [], "unprobed")
    assert scan(isled, adapter) == {0x65: "ambiguous", 0x77: "ambiguous"} | memory
    assert {(message.read, message.data) for message in rig.log} == {(False, b"")}


@pytest.mark.parametrize("kind", CANNOT_PROBE)
def test_where_scan_cannot_probe_it_advises_the_id_and_that_works(rig, isled, kind):
    adapter = add_real(rig, kind)
    for model in ["is31fl3216", "is31fl3196a", "sn3199", "is31fl3746a"]:
        fit(adapter, model)
    adapter.add_foreign(0x68)

    assert "--read-id" in isled.ctl("scan", "1", status=1).stderr
    assert rig.log == []

    unprobed = dict.fromkeys([*range(0x20, 0x30), *range(0x3C, 0x40), 0x54, *range(0x64, 0x68),
                              *range(0x74, 0x78)], "unprobed")
    assert scan(isled, adapter, "--read-id") == {0x60: "identified", 0x68: "other"} | unprobed
    assert not any(message.address in unprobed for message in rig.log)
    assert {message.data for message in rig.log if not message.read} == {b"\xfc"}
    ini = isled.ctl("scan", "1", "--read-id").stdout
    assert ini.count("[chip ") == ini.count("duppa-ring-48") == ini.count("scroll-phat-hd") == 1


@pytest.mark.parametrize("first, second, spelling", [
    ("FT260 usb-i2c bridge on hidraw0", "FT260 usb-i2c bridge on hidraw12", "FT260 usb-i2c bridge"),
    ("CP2112 SMBus Bridge on hidraw2", "CP2112 SMBus Bridge on hidraw3",
     "cp2112 smbus bridge on hidraw"),
    ("i2c-tiny-usb at bus 001 device 007", "i2c-tiny-usb at bus 003 device 002", "i2c-tiny-usb"),
    ("OSIF at bus 001 device 007", "OSIF at bus 001 device 008", "OSIF at bus 001 device"),
])
def test_a_bridge_is_found_without_the_number_in_its_name(rig, isled, first, second, spelling):
    adapter = rig.add_adapter(1, name=first)
    chip = fit(adapter, "sn3199")
    isled.start(section("bar", chip, spelling))
    light(isled, "bar", chip, 1)

    adapter.unplug()
    wait_offline(isled, "bar", "no I2C adapter")
    adapter = rig.add_adapter(9, name=second, plugged=False)
    chip = fit(adapter, "sn3199")
    adapter.plug()
    chip.wait_lit({1})


@pytest.mark.parametrize("spelling, answer", [
    ("FT260 usb-i2c bridge", "ambiguous"), ("FT260", "no I2C adapter"),
    ("FT260 usb-i2c bridge on hidraw1", "no I2C adapter"), ("Port", "no I2C adapter"),
])
def test_no_other_part_of_a_name_picks_an_adapter(rig, isled, spelling, answer):
    rig.add_adapter(1, name="FT260 usb-i2c bridge on hidraw12")
    rig.add_adapter(2, name="FT260 usb-i2c bridge on hidraw3")
    rig.add_adapter(3, name="Port 2")
    assert answer in isled.ctl("scan", spelling, status=1).stderr


@pytest.mark.parametrize("holder", [1, 2, 3], ids=["above", "same", "below"])
@pytest.mark.parametrize("driver, is_ours", [
    ("leds-is31fl319x", True), ("is31fl32xx", True), ("rtc-ds1307", False), ("leds-pca955x", False),
])
def test_a_kernel_driver_is_named_and_only_ours_is_to_be_unbound(rig, isled, holder, driver,
                                                                 is_ours):
    adapters = {1: rig.add_adapter(1)}
    for number in (2, 3):
        adapters[number] = rig.add_channel(adapters[number - 1], number)
    adapters[holder].bind_driver(0x64, driver)

    note, = (record["note"] for record in json.loads(isled.ctl("--json", "scan", "2").stdout))

    assert driver in note and f"{holder}-0064" in note
    assert ("unbind" in note) == is_ours
    assert (f"/sys/bus/i2c/devices/{holder}-0064/driver/unbind" in note) == is_ours


@pytest.mark.parametrize("smbus", [False, True])
@pytest.mark.parametrize("occasion", ["change", "removal", "exit"])
def test_a_driver_that_binds_later_gets_the_chip_to_itself(rig, isled, smbus, occasion):
    adapter = rig.add_adapter(1, smbus=smbus)
    chip, other = fit(adapter, "sn3199"), fit(adapter, "is31fl3216")
    isled.start(section("bar", chip) + section("ring", other))
    light(isled, "bar", chip, 1)
    adapter.bind_driver(chip.address)
    rig.forget()

    if occasion == "change":
        isled.manager.SetColor("bar.2", "white")
        wait_offline(isled, "bar", "leds-is31fl319x")
    elif occasion == "removal":
        isled.write_config(section("ring", other))
        isled.manager.Reload()
        light(isled, "ring", other, 1)
    else:
        isled.stop()
    assert adapter.messages(chip.address) == []

    if occasion == "change":
        adapter.unbind_driver(chip.address)
        chip.wait_lit({1, 2})
        wait_online(isled, "bar")


def test_an_adapter_that_returns_under_its_number_is_watched_again(rig, isled):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, "sn3199")
    isled.start(section("bar", chip))
    for channel in (1, 2):
        light(isled, "bar", chip, channel)
        adapter.unplug()
        wait_offline(isled, "bar", "no I2C adapter")
        adapter.plug()


@pytest.mark.parametrize("first", [0, 5])
def test_the_mochabin_board_does_not_depend_on_numbering(rig, isled, first):
    """The names are those that armada-7040-mochabin.dts leads to. Labels are cut at 31 bytes."""
    syscon = "f2440000.system-controller"
    adapters = [rig.add_adapter(first + i, name="mv64xxx_i2c adapter", controller=controller)
                for i, controller in enumerate(["f2701000.i2c", "f2701100.i2c"])]
    gpios = [rig.add_gpio(first + i, label=f"{syscon}:gpio", controller=f"{syscon}:gpio@{unit}")
             for i, unit in enumerate([140, 100])]
    chip = adapters[1].add_chip("sn3199", 0x64)
    gpios[1][30].wire_sdb(chip)

    isled.start((SOURCE / "config/boards/mochabin.ini").read_text())
    isled.manager.Play("test", "all", "solid", {"priority": "100"})

    chip.wait_lit(range(1, 10))
    assert adapters[0].messages() == [] and not gpios[0][30].requested

"""isledctl scan, which goes to the bus by itself."""

import errno
import json

import pytest

from harness import wait_until
from harness.i2c import REAL_ADAPTERS

# The datasheets' address tables. 64h-67h lie within 60h-6Fh.
ADDRESSES = [*range(0x20, 0x34), *range(0x3C, 0x40), 0x54, *range(0x60, 0x70), *range(0x74, 0x78)]


def scan(isled, *arguments):
    return {record["address"]: record
            for record in json.loads(isled.ctl("--json", "scan", *arguments).stdout)}


def states(records):
    return {address: record["state"] for address, record in records.items()}


def crowded_bus(rig, **quirks):
    adapter = rig.add_adapter(1, **quirks)
    adapter.add_chip("is31fl3746a", 0x60)
    adapter.add_chip("is31fl3196a", 0x64)
    adapter.add_chip("sn3199", 0x65)
    adapter.add_chip("is31fl3746a", 0x67)
    adapter.add_foreign(0x68)
    adapter.add_foreign(0x70)
    adapter.add_chip("is31fl3216", 0x74)
    return adapter


def test_without_a_bus_it_lists_adapters_and_touches_none(rig, isled):
    rig.add_adapter(10, name="CP2112 \x1b[2Jbridge").add_chip("sn3199", 0x64)
    rig.add_adapter(2, name="bcm2835")

    assert json.loads(isled.ctl("--json", "scan").stdout) == [
        {"number": 2, "node": "/dev/i2c-2", "name": "bcm2835"},
        {"number": 10, "node": "/dev/i2c-10", "name": "CP2112 ?[2Jbridge"},
    ]
    assert isled.ctl("scan").stdout.splitlines()[1].split() == ["2", "/dev/i2c-2", "bcm2835"]
    assert rig.log == []


def test_with_no_adapter_it_says_what_to_try(isled):
    assert "modprobe i2c-dev" in isled.ctl("scan").stdout
    assert "modprobe i2c-dev" in isled.ctl("scan", "1", status=1).stderr


@pytest.mark.parametrize("quirks", [{}, {"smbus": True}, {"nak": errno.EREMOTEIO}], ids=str)
def test_a_probe_is_the_address_alone_on_the_given_bus(rig, isled, quirks):
    crowded_bus(rig, **quirks)
    rig.add_adapter(2).add_chip("is31fl3216", 0x75)

    found = scan(isled, "1")

    assert states(found) == {0x60: "likely", 0x64: "ambiguous", 0x65: "ambiguous",
                             0x67: "ambiguous", 0x68: "likely", 0x74: "ambiguous"}
    assert found[0x60]["models"] == ["is31fl3746a"]
    assert found[0x65]["models"] == ["is31fl3196a", "sn3199", "is31fl3746a"]
    assert found[0x74]["models"] == ["is31fl3216", "is31fl3731"]
    assert [(m.bus, m.address, m.read, m.data) for m in rig.log] == [
        (1, address, False, b"") for address in ADDRESSES]


@pytest.mark.parametrize("smbus", [False, True])
def test_an_id_is_read_only_where_that_is_safe(rig, isled, smbus):
    adapter = crowded_bus(rig, smbus=smbus)
    adapter.add_chip("is31fl3746a", 0x6F).set_id(0xBE)

    found = scan(isled, "1", "--read-id")

    assert {a: (r["state"], r["id"]) for a, r in found.items() if "id" in r} == {
        0x60: ("identified", 0xC0), 0x68: ("other", 0xFF), 0x6F: ("identified", 0xBE)}
    assert {(m.address, m.data) for m in rig.log if m.data and not m.read} == {
        (address, b"\xfc") for address in
        [*range(0x30, 0x34), *range(0x60, 0x64), *range(0x68, 0x70)]}
    assert {m.address for m in rig.log if m.read} == {0x60, 0x68, 0x6F}
    assert "address = 0x68" not in isled.ctl("scan", "1", "--read-id").stdout


def test_its_output_is_a_configuration_that_works(rig, isled):
    adapter = rig.add_adapter(3, name="front panel")
    chips = [adapter.add_chip("is31fl3746a", 0x61), adapter.add_chip("is31fl3196a", 0x66),
             adapter.add_chip("is31fl3218", 0x54)]

    ini = isled.ctl("scan", "front panel").stdout

    assert "cannot be told apart" in ini and "; or model = sn3199" in ini
    isled.start(ini).manager.SetColor("all", "gray")
    for chip in chips:
        chip.wait_lit(range(1, chip.channels + 1))


def test_it_names_the_models_and_boards_of_an_address(rig, isled):
    adapter = rig.add_adapter(1)
    for model, address in [("is31fl3745", 0x20), ("is31fl3741", 0x30), ("is31fl3236", 0x3F),
                           ("sn3218", 0x54), ("is31fl3731", 0x75)]:
        adapter.add_chip(model, address)

    found = scan(isled, "1", "--read-id")

    assert states(found) == {0x20: "ambiguous", 0x30: "identified", 0x3F: "ambiguous",
                             0x54: "likely", 0x75: "ambiguous"}
    assert found[0x20]["models"] == ["is31fl3743a", "is31fl3745"]
    assert {"is31fl3235", "is31fl3236"} <= set(found[0x3F]["models"])
    assert [found[address]["boards"] for address in (0x20, 0x30, 0x3F)] == [
        ["duppa-ring-48"], ["adafruit-13x9"], []]
    assert set(found[0x54]["boards"]) == {"gfx-hat", "piglow"}
    assert set(found[0x75]["boards"]) >= {"led-shim", "pimoroni-11x7"}
    assert "scroll-phat-hd" not in found[0x75]["boards"]
    assert {m.address for m in rig.log if m.data and not m.error} == {0x30}


@pytest.mark.parametrize("model, choice, lit", [("is31fl3216", "model = is31fl3216", 16),
                                                ("is31fl3731", "board = scroll-phat-hd", 119)])
def test_the_user_chooses_between_a_3216_and_a_3731(rig, isled, model, choice, lit):
    chip = rig.add_adapter(1).add_chip(model, 0x74)

    ini = isled.ctl("scan", "1", "--read-id").stdout

    assert [line for line in ini.splitlines() if line and not line.startswith(";")] == [
        "[chip i2c-1-74]", "bus = /dev/i2c-1", "address = 0x74"]
    assert [message.data for message in rig.log if message.address == 0x74] == [b""]
    assert "model" in isled.check(ini, status=1).stderr
    isled.start(ini.replace(f";{choice}\n", f"{choice}\n")).manager.SetColor("all", "white")
    wait_until(lambda: len(chip.lit) == lit)


def test_it_leaves_a_pc_s_memory_modules_alone(rig, isled):
    rig.add_adapter(1, **REAL_ADAPTERS["i801"]).add_foreign(0x54)
    memory = [*range(0x30, 0x34), 0x54]

    assert states(scan(isled, "1", "--read-id")) == dict.fromkeys(memory, "unprobed")
    assert {message.address for message in rig.log} == set(ADDRESSES) - set(memory)
    assert "; 0x30 to 0x33 were skipped" in isled.ctl("scan", "1").stdout


def test_it_skips_what_a_kernel_driver_or_isledd_holds(rig, isled):
    adapter = rig.add_adapter(1)
    held = adapter.add_chip("is31fl3746a", 0x60)
    adapter.add_chip("is31fl3746a", 0x61)
    adapter.add_chip("sn3199", 0x64)
    adapter.bind_driver(0x64)
    isled.start("[chip panel]\nmodel = is31fl3746a\nbus = 1\naddress = 0x60\n")
    isled.manager.SetColor("panel.1", "white")
    held.wait_lit({1})

    found = scan(isled, "/dev/i2c-1", "--read-id")

    assert states(found) == {0x60: "isledd", 0x61: "identified", 0x64: "kernel-driver"}
    assert "1-0064/driver/unbind" in found[0x64]["note"]
    assert all(message.data for message in adapter.messages(0x60))
    assert isled.ctl("scan", "1").stdout.count("[chip ") == 1


@pytest.mark.parametrize("smbus", [False, True])
def test_an_adapter_that_cannot_probe_gets_no_byte(rig, isled, smbus):
    crowded_bus(rig, quick=False, smbus=smbus)
    assert "cannot send an address alone" in isled.ctl("scan", "1", status=1).stderr
    assert rig.log == []


def test_a_stuck_bus_is_not_taken_for_an_empty_one(rig, isled):
    adapter = rig.add_adapter(1)
    assert "no chip answers" in isled.ctl("scan", "1").stdout
    adapter.stick(timeout=0.01)
    assert "stuck" in isled.ctl("scan", "1", status=1).stderr


def test_a_wrong_bus_is_named(rig, isled):
    rig.add_adapter(1, name="twin")
    rig.add_adapter(4, name="twin")
    assert "/dev/i2c-1 (twin), /dev/i2c-4 (twin)" in isled.ctl("scan", "twin", status=1).stderr
    assert 'no I2C adapter "7"' in isled.ctl("scan", "7", status=1).stderr
    assert "not an I2C adapter" in isled.ctl("scan", "/dev/null", status=1).stderr
    assert "needs a BUS" in isled.ctl("scan", "--read-id", status=2).stderr
    assert rig.log == []

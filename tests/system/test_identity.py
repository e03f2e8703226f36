"""Whether the part at an address is our chip, and whether it still holds what it was sent."""

import errno

import pytest

from harness import now, wait_until
from wiring import fit, light, section, settle, wait_light, wait_offline, wait_online

CLOCK = "[chip panel]\nmodel = is31fl3746a\nbus = 1\naddress = 0x68\n"
ID, FREQUENCY_ENABLE = b"\xfc", b"\xe0"
CHECK_INTERVAL = 5


def written(adapter):
    return {message.data for message in adapter.messages() if not message.read}


def power_checks(adapter):
    return [message.time for message in adapter.messages() if message.data == FREQUENCY_ENABLE]


@pytest.mark.parametrize("keys", ["", "sdb-gpio = 0:17\n"], ids=["plain", "sdb"])
def test_a_part_with_another_id_is_never_written_to(rig, isled, keys):
    adapter = rig.add_adapter(1)
    adapter.add_foreign(0x68)
    other = fit(rig.add_adapter(2), "sn3199")
    rig.add_gpio()
    isled.start(CLOCK + keys + section("other", other, 2))
    isled.manager.SetColor("all", "white")

    assert "id-check = no" in wait_offline(isled, "panel", "gives the ID 0xff")
    wait_until(lambda: len(adapter.messages()) > 2 * 7, "the try that follows a reset by SDB")
    isled.manager.Suspend()
    isled.manager.Resume()
    isled.write_config(section("other", other, 2))
    isled.manager.Reload()
    isled.stop()
    assert written(adapter) == {ID}


def test_the_id_is_checked_again_whenever_the_chip_returns(rig, isled):
    adapter = rig.add_adapter(1)
    chip = adapter.add_chip("is31fl3746a", 0x68)
    isled.start(CLOCK)
    light(isled, "panel", chip, 1)

    adapter.unplug()
    adapter.add_foreign(0x68)
    rig.forget()
    adapter.plug()
    wait_offline(isled, "panel", "gives the ID")
    assert written(adapter) == {ID}


def test_an_id_that_fails_to_arrive_lets_no_write_through(rig, isled):
    adapter = rig.add_adapter(1)
    fit(adapter, "is31fl3746a").send = lambda time, data: errno.EIO
    isled.start(section("panel", adapter.devices[0x60]))

    wait_offline(isled, "panel", "does not answer")
    assert written(adapter) == {ID}


@pytest.mark.parametrize("identity", [0xC0, 0xA0])
def test_both_known_ids_pass(rig, isled, identity):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    chip.set_id(identity)
    isled.start(section("panel", chip))
    light(isled, "panel", chip, 1)


@pytest.mark.parametrize("refusal", [errno.EOPNOTSUPP, errno.EINVAL])
def test_a_chip_whose_id_the_adapter_cannot_read_is_driven_with_a_warning(rig, isled, refusal):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    chip.send = lambda time, data: refusal
    isled.start(section("panel", chip))
    light(isled, "panel", chip, 1)
    assert "cannot read the ID" in isled.log


def test_without_the_check_the_chip_is_driven(rig, isled):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, "is31fl3746a")
    chip.set_id(0x12)
    isled.start(section("panel", chip))
    wait_offline(isled, "panel", "gives the ID 0x12")
    assert written(adapter) == {ID}

    isled.write_config(section("panel", chip, id_check="no"))
    isled.manager.Reload()
    light(isled, "panel", chip, 1)
    wait_online(isled, "panel")
    assert isled.controller("panel").GetStatistics()["recoveries"] == 1


def test_a_moment_without_power_is_noticed_after_a_write_however_soon_it_comes(rig, isled):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, "is31fl3746a")
    isled.start(section("panel", chip))
    settle(isled, "panel")

    for channel in (1, 2):
        chip.power_cycle()
        isled.manager.SetColor(f"panel.{channel}", "white")
        chip.wait_lit(range(1, channel + 1))
        settle(isled, "panel")
    wait_light(chip, [chip.light[0]] * 2 + [0] * 70)
    assert isled.log.count("has lost its settings") == 2
    first, second = power_checks(adapter)
    assert second - first >= CHECK_INTERVAL


def test_a_diagnosis_counts_as_a_write(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    isled.start(section("panel", chip))
    settle(isled, "panel")

    chip.power_cycle()
    isled.controller("panel").Diagnose()
    isled.wait_log("has lost its settings")
    chip.clear_violations()  # the page had turned, and nobody could know


def test_an_animation_is_checked_seldom_and_a_still_picture_never(rig, isled):
    moving, still = rig.add_adapter(1), rig.add_adapter(2)
    isled.start(section("moving", fit(moving, "is31fl3746a"))
                + section("still", fit(still, "is31fl3746a"), 2))
    settle(isled, "still")
    isled.manager.SetColor("still.1", "white")
    wait_until(lambda: power_checks(still))
    at_rest = now()
    isled.manager.SetEffect("moving", "wave")

    wait_until(lambda: len(power_checks(moving)) == 2)
    settle(isled, "still")
    first, second = power_checks(moving)
    assert second - first >= CHECK_INTERVAL
    assert [message for message in still.messages() if message.time > at_rest + 1] == []

"""Chips and adapters that fail and return, and the diagnosis of LEDs."""

import errno
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import DBusError, wait_until
from wiring import (MODELS, fit, is_steady, light, section, settle, wait_light, wait_offline,
                    wait_online)


def start_one(rig, isled, model="sn3199", bus=1, **keys):
    adapter = rig.add_adapter(1, name="bridge")
    chip = fit(adapter, model)
    isled.start(section("leds", chip, bus, **keys))
    light(isled, "leds", chip, 1)
    return adapter, chip


def link_target(path):
    try:
        return os.readlink(path)
    except FileNotFoundError:  # a descriptor that has just been closed
        return ""


def statistic(isled, key):
    return isled.controller("leds").GetStatistics()[key]


@pytest.mark.parametrize("model", MODELS)
def test_a_chip_that_lost_power_is_repainted_with_what_was_set_meanwhile(rig, isled, model):
    _, chip = start_one(rig, isled, model)
    full = chip.light[0]
    changes = isled.watch("PropertiesChanged", isled.controller("leds").path)

    chip.set_power(False)
    isled.manager.SetColor("leds.2", "white")
    wait_offline(isled, "leds", "does not answer")
    isled.manager.SetColor("leds.6", "white")
    chip.set_power(True)

    wait_light(chip, [full * (n in (1, 2, 6)) for n in range(1, chip.channels + 1)])
    wait_online(isled, "leds")
    assert statistic(isled, "recoveries") == 1
    assert [c["State"] for _, c, _ in changes.all() if "State" in c] == ["offline", "online"]


@pytest.mark.parametrize("error, reason", [
    (errno.ENXIO, "does not answer"), (errno.EREMOTEIO, "does not answer"),
    (errno.EIO, "does not answer"), (errno.EAGAIN, "arbitration"), (errno.ETIMEDOUT, "stuck"),
    (errno.EBUSY, "stuck"), (errno.EOPNOTSUPP, "cannot do"), (errno.ESHUTDOWN, "suspended"),
    (errno.ENODEV, "gone"), (errno.EPROTO, "Protocol error"),
], ids=lambda value: errno.errorcode.get(value, ""))
def test_each_error_is_explained_and_outlived(rig, isled, error, reason):
    _, chip = start_one(rig, isled)

    chip.fail(error)
    isled.manager.SetColor("leds.2", "white")
    wait_offline(isled, "leds", reason)
    line = next(line for line in isled.log.splitlines() if "offline" in line)
    assert all(part in line for part in ("leds", "/dev/i2c-1", "0x65", os.strerror(error)))

    chip.heal()
    chip.wait_lit({1, 2})


def test_lost_arbitration_is_not_a_fault(rig, isled):
    _, chip = start_one(rig, isled)
    chip.fail(errno.EAGAIN, count=2)
    light(isled, "leds", chip, 2)
    assert statistic(isled, "recoveries") == statistic(isled, "errors") == 0


def test_retries_back_off_and_log_once(rig, isled):
    adapter, chip = start_one(rig, isled)
    rig.forget()

    chip.fail()
    isled.manager.SetEffect("all", "rainbow")
    wait_until(lambda: len(adapter.messages()) >= 7)

    times = [message.time for message in adapter.messages()]
    assert all(times[i + 1] - times[i] >= 0.02 * 2 ** i for i in range(6))
    assert isled.log.count("offline") == 1


def test_a_flapping_chip_does_not_flood_the_log(rig, isled):
    _, chip = start_one(rig, isled)
    for count in range(1, 13):
        chip.fail(count=1)
        isled.manager.SetColor("leds.2", "white" if count % 2 else "off")
        wait_until(lambda: statistic(isled, "recoveries") == count)
    assert isled.log.count("is offline") == isled.log.count("is online") == 5


@pytest.mark.parametrize("model", MODELS)
def test_a_fault_in_the_middle_of_any_message_heals(rig, isled, model):
    _, chip = start_one(rig, isled, model)
    full, dice = chip.light[0], random.Random(7)

    for _ in range(15):
        lit = dice.sample(range(1, chip.channels + 1), 3)
        chip.fail(errno.EIO, after=dice.randrange(3), count=1, data_bytes=dice.randrange(3))
        isled.manager.SetColor("all", "off")
        isled.manager.SetColor(",".join(f"leds.{n}" for n in lit), "white")
        wait_light(chip, [full * (n in lit) for n in range(1, chip.channels + 1)])
        wait_online(isled, "leds")  # a fault during the set-up would lengthen the back-off
    assert statistic(isled, "errors") > 0


def test_an_adapter_may_appear_late(rig, isled):
    adapter = rig.add_adapter(1, plugged=False)
    chip = fit(adapter, "sn3199")
    isled.start(section("leds", chip))
    isled.manager.SetColor("leds.3", "white")
    wait_offline(isled, "leds", "no I2C adapter")

    adapter.plug()
    chip.wait_lit({3})


def test_an_unplugged_adapter_is_let_go_and_found_under_a_new_number(rig, isled):
    adapter, _ = start_one(rig, isled, bus="bridge")

    def holds_node():
        return any("i2c-1" in link_target(descriptor)
                   for descriptor in Path(f"/proc/{isled.process.pid}/fd").iterdir())
    assert holds_node()

    adapter.unplug()
    wait_offline(isled, "leds", 'no I2C adapter "bridge"')
    assert not holds_node()

    adapter = rig.add_adapter(8, name="bridge", plugged=False)
    chip = fit(adapter, "sn3199")
    adapter.plug()
    chip.wait_lit({1})


def test_a_reset_by_sdb_first_shuts_down_a_neighbour_that_awaits_its_retry(rig, isled):
    adapter = rig.add_adapter(1)
    silent, neighbour = fit(adapter, "is31fl3196a"), fit(adapter, "sn3199")
    rig.add_gpio()[17].wire_sdb(silent, neighbour)
    isled.start(section("silent", silent, sdb_gpio="0:17")
                + section("neighbour", neighbour, sdb_gpio="0:17"))
    light(isled, "neighbour", neighbour, 1)

    silent.fail()
    isled.manager.SetColor("silent.1", "white")
    wait_until(lambda: isled.controller("silent").GetStatistics()["errors"] >= 6)
    neighbour.fail(errno.ETIMEDOUT, count=1)  # so its retry is due after the other's reset
    light(isled, "neighbour", neighbour, 2)
    assert neighbour.violations == []


def test_a_stuck_bus_holds_up_neither_calls_nor_another_bus_nor_the_exit(rig, isled):
    stuck, free = rig.add_adapter(1), rig.add_adapter(2)
    frozen, lively = fit(stuck, "sn3199"), fit(free, "sn3199")
    ini = section("frozen", frozen) + section("lively", lively, 2)
    isled.start(ini)
    light(isled, "frozen", frozen, 1)

    stuck.stick()
    isled.manager.SetColor("frozen.2", "white")
    wait_until(lambda: stuck.waiting)
    for channel in (1, 2, 3):
        light(isled, "lively", lively, channel)
    isled.manager.Reload()
    isled.manager.Suspend()
    isled.manager.Resume()
    lively.wait_lit({3})
    isled.stop()
    assert stuck.waiting and lively.lit == set()


@pytest.mark.parametrize("ending", ["sleep", "exit"])
@pytest.mark.parametrize("fault", ["on the last write", "just before"])
def test_a_passing_fault_does_not_leave_a_chip_lit(rig, isled, ending, fault):
    _, chip = start_one(rig, isled)
    if fault == "just before":
        chip.fail(errno.ETIMEDOUT)  # its next try is a second away
        isled.manager.SetColor("leds.2", "white")
        wait_offline(isled, "leds", "stuck")
    chip.fail(errno.EIO, count=1)

    {"sleep": isled.manager.Suspend, "exit": isled.stop}[ending]()
    assert chip.lit == set() and not chip.status.running


def test_sleep_gives_up_on_a_dead_chip_and_leaves_it_in_peace(rig, isled):
    adapter, chip = start_one(rig, isled)
    chip.set_power(False)
    rig.forget()
    isled.manager.Suspend()
    assert len(adapter.messages()) == 4


def test_outputs_that_could_not_be_set_are_neither_set_later_nor_saved(rig, isled, bus):
    adapter, chip = start_one(rig, isled, "is31fl3216", gpio_outputs="15 16")
    isled.controller("leds").Set(15, True)

    adapter.stick()
    with ThreadPoolExecutor(4) as pool:
        replies = [pool.submit(bus.connect().controller("leds").Set, *call)
                   for call in [(16, True), (16, True), (15, False), (15, False)]]
        for reply in replies:
            with pytest.raises(DBusError, match="Offline.*did not answer in time"):
                reply.result()
    adapter.unstick()
    light(isled, "leds", chip, 2)
    assert (chip.pin(15), chip.pin(16)) == (True, False)

    isled.stop()
    isled.start(section("leds", chip, gpio_outputs="15 16:high"))
    wait_until(lambda: chip.pin(15) and chip.pin(16))


def test_a_chip_that_answers_late_after_a_resume_is_set_up(rig, isled):
    adapter, chip = start_one(rig, isled)
    isled.manager.Suspend()
    chip.set_power(False)
    isled.manager.Resume()

    wait_until(lambda: statistic(isled, "errors") >= 5)
    chip.set_power(True)
    chip.wait_lit({1})


@pytest.mark.parametrize("model, register, page", [
    ("is31fl3216", 0x1F, 0), ("is31fl3196a", 0x07, 0), ("sn3199", 0x07, 0),
    ("is31fl3746a", 0x01, 1), ("is31fl3731", 0x24, 0), ("is31fl3218", 0x01, 0),
    ("is31fl3236a", 0x01, 0),
])
def test_refresh_is_steady_heals_corruption_and_notices_a_loss(rig, isled, model, register, page):
    _, chip = start_one(rig, isled, model, refresh="1s")
    picture, frames = chip.light, statistic(isled, "frames")
    rig.forget()
    wait_until(lambda: statistic(isled, "frames") > frames)
    assert len(chip.history) > chip.channels and is_steady(chip)

    with rig.step():
        chip.corrupt(register, 0x11, page)
        assert chip.light != picture
    wait_light(chip, picture)

    chip.set_power(False)
    wait_offline(isled, "leds", "does not answer")


MATRIX_KEYS = {"scan_lines": 2, "pwm_frequency": "3.63kHz", "spread_spectrum": "15%",
               "phase_shift": "yes", "cs_pull_up": "2k always", "thermal_start": 100,
               "thermal_current": "55%", "layout": "rgb", "white_balance": "100% 80% 70%"}
LINE_IN = ("solid", {"color": "white", "modulate": "line-in"})
STEPS = "[effect steps]\ntype = frames\nframe-1 = red off\nframe-2 = off red\nadvance = line-in\n"


@pytest.mark.parametrize("model, keys, effect, page, registers", [
    ("is31fl3746a", MATRIX_KEYS, ("solid", {}), 1, [1, 2, 3, 0x50, 0x51, 0x52, 0x5F, 0x60, 0xE2]),
    ("is31fl3216", {"line_in_gain": "9dB", "line_in_rate": "200Hz"}, LINE_IN, 0, [0, 3, 9]),
    ("is31fl3216", {"line_in_agc": "on"}, ("steps", {}), 0, [0, 3, 9, *range(0x20, 0xB0)]),
    ("is31fl3196a", {"line_in_agc": "slow"}, LINE_IN, 0, [0, 1, 3, 4]),
    ("sn3199", {"line_in_gain": "12dB"}, LINE_IN, 0, [0, 1, 2, 3, 4]),
    ("sn3199", {}, ("breathe", {"offload": "require"}), 0, [0, 3, *range(0x11, 0x26)]),
    ("is31fl3731", {}, ("blink", {"offload": "require"}), 0x0B, [0, 2, 3, 0x0A]),
    ("is31fl3236a", {"pwm_frequency": "22kHz"}, ("solid", {}), 0, [0, 1, 0x26, 0x4B]),
], ids=["matrix", "3216-line-in", "3216-frames", "3196a-line-in", "3199-line-in", "3199-breath",
        "3731-frames", "3236a"])
def test_features_come_back_after_sleep_and_after_a_fault(rig, isled, model, keys, effect, page,
                                                          registers):
    chip = fit(rig.add_adapter(1), model)
    chip.set_line_in(1)

    def snapshot():
        with rig.step():
            return [chip.register(n, page) for n in registers], list(chip.moment().crest)

    isled.start(section("leds", chip, **keys) + STEPS)
    isled.manager.SetEffect("all", *effect)
    wait_until(lambda: any(chip.moment().crest))
    settle(isled, "leds")
    before = snapshot()

    isled.manager.Suspend()
    chip.power_cycle()
    assert snapshot()[0] != before[0]
    isled.manager.Resume()
    wait_until(lambda: snapshot() == before, lambda: f"{before}, not {snapshot()}")

    chip.set_power(False)
    isled.manager.Brightness = 40
    wait_offline(isled, "leds", "does not answer")
    isled.manager.Brightness = 100
    chip.set_power(True)
    wait_until(lambda: snapshot() == before, lambda: f"{before}, not {snapshot()}")


def test_diagnosis_names_wired_leds_and_the_picture_returns_exactly(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    isled.start(section("leds", chip, layout="none") + "[led power]\nchip = leds\n"
                "channels = SW1/CS1 SW2/CS7 SW4/CS18\n[led disk]\nchip = leds\nchannels = 40\n")
    isled.manager.SetColor("power", "#ff8020")
    isled.manager.Brightness = 60
    chip.wait_lit({1, 25, 72})
    settle(isled, "leds")
    picture = chip.light
    assert isled.controller("leds").Diagnose() == []

    for channel, fault in {25: "open", 40: "short", 41: "open"}.items():
        chip.set_led(channel, fault)
    assert sorted(isled.controller("leds").Diagnose()) == [(25, "power", "open"),
                                                           (40, "disk", "short")]
    assert chip.light == picture
    assert max(max(moment.peak) for moment in chip.history) <= 20000


@pytest.mark.parametrize("lines", [1, 4])
def test_diagnosis_stays_within_the_current_budget(rig, isled, lines):
    chip = fit(rig.add_adapter(1), "is31fl3746a")
    isled.start(section("leds", chip, current_budget="10mA", scan_lines=lines))
    chip.set_led(9, "open")
    assert isled.controller("leds").Diagnose() == [(9, "leds.9", "open")]
    assert 9000 < max(sum(moment.average) for moment in chip.history) <= 10000


def test_diagnosis_works_with_the_lights_off_and_during_an_animation(rig, isled):
    _, chip = start_one(rig, isled, "is31fl3746a")
    chip.set_led(9, "short")

    isled.manager.Power = False
    assert isled.controller("leds").Diagnose() == [(9, "leds.9", "short")]
    assert chip.lit == set()

    isled.manager.Power = True
    isled.manager.SetEffect("all", "wave")
    assert isled.controller("leds").Diagnose() == [(9, "leds.9", "short")]


def test_diagnosis_does_not_block_the_daemon_and_says_when_it_cannot(rig, isled, bus):
    adapter, chip = start_one(rig, isled, "is31fl3746a")

    adapter.stick()
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(bus.connect().controller("leds").Diagnose)
        wait_until(lambda: adapter.waiting)
        isled.manager.SetColor("leds.2", "white")
        with pytest.raises(DBusError, match="Offline"):
            reply.result()
    adapter.unstick()
    chip.wait_lit({1, 2})
    settle(isled, "leds")
    picture = chip.light

    chip.fail(errno.EIO, after=6, count=1)
    with pytest.raises(DBusError, match="Offline"):
        isled.controller("leds").Diagnose()
    wait_online(isled, "leds")
    wait_light(chip, picture)


def test_a_diagnosis_that_failed_is_not_run_again(rig, isled):
    _, chip = start_one(rig, isled, "is31fl3746a", id_check="no")
    chip.send = lambda time, data: errno.EOPNOTSUPP

    with pytest.raises(DBusError, match="Offline"):
        isled.controller("leds").Diagnose()

    light(isled, "leds", chip, 2)
    assert statistic(isled, "recoveries") == 1

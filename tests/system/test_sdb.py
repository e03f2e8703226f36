"""SDB through the real libgpiod, and the order in which chips that share a wire are set up."""

import errno

import pytest

from harness import wait_until
from wiring import (MODELS, fit, is_steady, light, section, settle, wait_light, wait_offline,
                    wait_online)

# Software shutdown, from each datasheet: register, mask, value.
SHUTDOWN = {"is31fl3216": (0x00, 0x80, 0x80), "is31fl3196a": (0x00, 1, 0), "sn3199": (0x00, 1, 0),
            "is31fl3746a": (0x50, 1, 0), "is31fl3218": (0x00, 1, 0), "is31fl3236a": (0x00, 1, 0),
            "is31fl3741": (0x00, 1, 0), "is31fl3743a": (0x00, 1, 0), "is31fl3745": (0x00, 1, 0)}
QUIET = 10e-6
KEEP = "[daemon]\non-exit = keep\n"


def assert_sdb_order(rig, sdb, chips):
    """In the log: shutdown to each while SDB is low, quiet on every bus, one rising edge."""
    rises = [change.time for change in sdb.changes() if change.level]
    assert len(rises) == 1
    fall = max((change.time for change in sdb.changes() if not change.level), default=0)
    messages = [entry for entry in rig.log if hasattr(entry, "data")]
    assert all(abs(message.time - rises[0]) >= QUIET for message in messages)
    for chip in chips:
        if chip.model == "is31fl3731":  # it cannot hear until SDB is high
            early = [moment for moment in chip.history if fall <= moment.time < rises[0]]
            assert all(moment.register is None for moment in early)
            sent = [message.data for message in messages
                    if message.address == chip.address and message.time > rises[0]]
            assert sent[:2] == [b"\xfd\x0b", b"\x0a\x00"]
            continue
        register, mask, value = SHUTDOWN[chip.model]
        written = [moment.value for moment in chip.history
                   if moment.register == register and fall <= moment.time < rises[0]]
        assert written and written[-1] & mask == value, chip.model


def start_sharing(rig, isled):
    """Every model on one line, over two buses, and under two names for the line."""
    adapters = [rig.add_adapter(1), rig.add_adapter(2, hertz=100_000)]
    chips = {model: fit(adapters[i % 2], model) for i, model in enumerate(MODELS)}
    for seed, chip in enumerate(chips.values(), 1):
        chip.scramble(seed)
    sdb = rig.add_gpio(names={17: "LED_SDB"})[17].wire_sdb(*chips.values())
    rig.forget()
    names = ["LED_SDB", "gpiochip0:17"]
    isled.start("".join(section(model, chip, 1 + i % 2, sdb_gpio=names[i // 2 % 2])
                        for i, (model, chip) in enumerate(chips.items())))
    for model, chip in chips.items():
        light(isled, model, chip, 2)
    return chips, sdb


def test_every_chip_on_a_line_is_shut_down_before_it_rises(rig, isled):
    chips, sdb = start_sharing(rig, isled)

    assert_sdb_order(rig, sdb, chips.values())
    for chip in chips.values():
        assert not any(current for moment in chip.history
                       for channel, current in enumerate(moment.average, 1) if channel != 2)


def test_the_line_waits_for_the_last_chip_of_a_slow_bus(rig, isled):
    quick, slow = rig.add_adapter(1), rig.add_adapter(2, hertz=1000)
    chips = [fit(quick, "sn3199"), slow.add_chip("sn3199", 0x64), slow.add_chip("sn3199", 0x65)]
    sdb = rig.add_gpio()[17].wire_sdb(*chips)
    isled.start("".join(section(f"c{i}", chip, 2 if i else 1, sdb_gpio="0:17")
                        for i, chip in enumerate(chips)))

    wait_until(lambda: sdb.level)
    slow.hertz = None
    assert_sdb_order(rig, sdb, chips)


def test_a_resume_repeats_the_order(rig, isled):
    chips, sdb = start_sharing(rig, isled)
    pictures = [chip.light for chip in chips.values()]
    isled.manager.Suspend()
    for chip in chips.values():
        chip.power_cycle()
    rig.forget()

    isled.manager.Resume()

    for chip, picture in zip(chips.values(), pictures):
        wait_light(chip, picture)
    assert_sdb_order(rig, sdb, chips.values())


@pytest.mark.parametrize("spelling", ["gpiochip2:5", "2:5", "/dev/gpiochip2:5", "expander:5",
                                      "/dev/led-pins:5", "LED_SDB", "gpiochip4:5",
                                      "/sys/bus/gpio/devices/gpiochip2:5",
                                      "/sys/devices/platform/rig-gpiochip2:5"])
def test_every_spelling_of_a_line_is_held_for_the_daemons_life(rig, isled, spelling):
    chip = fit(rig.add_adapter(1), "sn3199")
    rig.add_gpio(0)
    gpio = rig.add_gpio(2, label="expander", names={5: "LED_SDB"})
    rig.add_link("/dev/led-pins", gpio)
    rig.add_link("/dev/gpiochip4", gpio)  # as Raspberry Pi OS has one
    sdb = gpio[5].wire_sdb(chip)
    isled.start(section("bar", chip, sdb_gpio=spelling))
    light(isled, "bar", chip, 1)

    isled.manager.Power = False
    chip.wait_lit([])
    isled.manager.Reload()
    assert sdb.requested and [change.level for change in sdb.changes()] == [True]
    isled.stop()
    wait_until(lambda: not sdb.requested)


@pytest.mark.parametrize("spelling, reason", [
    ("gpiochip7:1", "cannot open the GPIO chip /dev/gpiochip7"),
    ("gpiochip0:32", "has no line 32"),
    ("nolabel:1", 'no GPIO chip "nolabel"'),
    ("/sys/devices/platform:1", "no GPIO chip at /sys/devices/platform"),
    ("NOTHING", 'no GPIO line "NOTHING"'),
    ("TWIN", "give one of gpiochip0:3, gpiochip1:4"),
])
def test_a_missing_line_costs_only_its_own_chip(rig, isled, spelling, reason):
    adapter = rig.add_adapter(1)
    lost, good = fit(adapter, "sn3199"), fit(adapter, "is31fl3216")
    rig.add_gpio(0, names={3: "TWIN"})
    rig.add_gpio(1, names={4: "TWIN"})
    isled.start(section("lost", lost, sdb_gpio=spelling) + section("good", good))

    assert wait_offline(isled, "lost", reason).startswith("sdb-gpio: ")
    light(isled, "good", good, 1)
    assert adapter.messages(lost.address) == []


def test_a_line_that_is_in_use_is_not_taken(rig, isled):
    adapter = rig.add_adapter(1)
    first, second = fit(adapter, "sn3199"), fit(adapter, "is31fl3196a")
    rig.add_gpio(names={6: "BREATH"})[6].wire_mark(first)
    isled.start(section("first", first, mark_gpio="BREATH")
                + section("second", second, sdb_gpio="gpiochip0:6"))

    wait_offline(isled, "second", "/dev/gpiochip0:6 is in use")
    light(isled, "first", first, 1)


def test_a_gpio_chip_may_come_late_and_go_with_its_adapter(rig, isled):
    adapter, gpio = rig.add_adapter(1), rig.add_gpio(plugged=False)
    chip = fit(adapter, "sn3199")
    gpio[17].wire_sdb(chip)
    isled.start(section("bar", chip, sdb_gpio="gpiochip0:17"))
    isled.manager.SetColor("bar.3", "white")
    wait_offline(isled, "bar", "gpiochip0")
    gpio.plug()
    chip.wait_lit({3})
    settle(isled, "bar")

    gpio.unplug()
    adapter.unplug()
    chip.wait_lit([])
    gpio.plug()
    adapter.plug()
    chip.wait_lit({3})


def test_one_chips_recovery_does_not_blink_the_others(rig, isled):
    chips, sdb = start_sharing(rig, isled)
    victim = chips.pop("sn3199")
    rig.forget()

    victim.set_power(False)
    isled.manager.SetColor("sn3199.5", "white")
    wait_until(lambda: isled.controller("sn3199").GetStatistics()["errors"] > 6)
    victim.set_power(True)

    victim.wait_lit({2, 5})
    assert sdb.changes() == [] and all(map(is_steady, chips.values()))


@pytest.mark.parametrize("model", ["is31fl3216", "sn3199", "is31fl3746a"])
def test_a_chip_that_is_deaf_while_sdb_is_low_is_never_offline(rig, isled, model):
    """Only the IS31FL3196A's datasheet promises an answer then."""
    chip = fit(rig.add_adapter(1), model)
    sdb = rig.add_gpio()[17].wire_sdb(chip)
    chip.receive = lambda *message, receive=chip.receive: (receive(*message) if sdb.level
                                                           else errno.ENXIO)
    isled.start(section("panel", chip, sdb_gpio="gpiochip0:17"))
    light(isled, "panel", chip, 1)

    isled.manager.Suspend()
    isled.manager.Resume()
    chip.wait_lit({1})
    assert "offline" not in isled.log


@pytest.mark.parametrize("model", MODELS)
def test_a_chip_that_stays_silent_is_revived_by_an_edge_and_set_up_from_nothing(rig, isled, model):
    chip = fit(rig.add_adapter(1), model)
    sdb = rig.add_gpio()[17].wire_sdb(chip)
    isled.start(section("panel", chip, sdb_gpio="gpiochip0:17"))
    light(isled, "panel", chip, 1, 2)
    wanted = chip.light
    light(isled, "panel", chip, 1)
    rig.forget()

    def heal_on_rising_edge(time, level, drive_sdb=chip.drive_sdb):
        drive_sdb(time, level)
        if level:
            chip.heal()

    chip.drive_sdb = heal_on_rising_edge
    chip.fail()
    isled.manager.SetColor("panel.2", "white")
    wait_light(chip, wanted)
    assert [change.level for change in sdb.changes()] == [False, True]
    assert chip.violations == []


@pytest.mark.parametrize("trouble", ["absent", "stuck"])
def test_a_chip_that_cannot_be_reached_does_not_keep_the_line_low(rig, isled, trouble):
    one, two = rig.add_adapter(1), rig.add_adapter(2)
    good, bad = fit(one, "sn3199"), fit(two, "is31fl3196a")
    rig.add_gpio()[17].wire_sdb(good, bad)
    bad.fail(errno.ENXIO)
    if trouble == "stuck":
        two.stick()
    isled.start(section("bad", bad, 2, sdb_gpio="0:17") + section("good", good, sdb_gpio="0:17"))
    light(isled, "good", good, 1)
    rig.forget()

    bad.heal()
    two.unstick()
    light(isled, "bad", bad, 1)
    assert is_steady(good)


def test_a_reload_adds_to_a_line_and_moves_a_chip_to_another(rig, isled):
    adapter, gpio = rig.add_adapter(1), rig.add_gpio()
    old, new, rewired = (fit(adapter, model) for model in ("sn3199", "is31fl3746a", "is31fl3216"))
    sdb = gpio[17].wire_sdb(old, new)
    gpio[19].wire_sdb(rewired)
    isled.start(section("old", old, sdb_gpio="0:17") + section("rewired", rewired, sdb_gpio="0:18"))
    isled.manager.SetColor("rewired.1", "white")
    light(isled, "old", old, 1)
    rig.forget()

    isled.write_config(section("new", new, sdb_gpio="0:17") + section("old", old, sdb_gpio="0:17")
                       + section("rewired", rewired, sdb_gpio="0:19"))
    isled.manager.Reload()

    rewired.wait_lit({1})
    light(isled, "new", new, 1)
    assert sdb.changes() == [] and is_steady(old)
    wait_until(lambda: not gpio[18].requested)


@pytest.mark.parametrize("model", MODELS)
def test_without_sdb_a_restart_shows_no_dark_frame(rig, isled, model):
    adapter = rig.add_adapter(1)
    chip = fit(adapter, model)
    isled.start(KEEP + section("leds", chip))
    light(isled, "leds", chip, 4)
    rig.forget()

    isled.restart()
    wait_until(lambda: isled.controller("leds").GetStatistics()["frames"])

    assert adapter.messages() and all(moment.average[3] > 0 for moment in chip.history)


def two_buses(rig):
    return {number: rig.add_adapter(number, hertz=100_000) for number in (1, 2)}


def start_cascade(adapters, isled, model, slave_bus):
    first = 0x74 if model == "is31fl3216" else 0x64
    master = adapters[1].add_chip(model, first)
    slave = adapters[slave_bus].add_chip(model, first + 1, slave=True)
    isled.start(section("master", master)
                + section("slave", slave, slave_bus, cascade_from="master"))
    return master, slave


@pytest.mark.parametrize("slave_bus", [1, 2])
@pytest.mark.parametrize("model", ["is31fl3216", "is31fl3196a", "sn3199"])
def test_a_slave_is_set_up_before_its_master(rig, isled, model, slave_bus):
    master, slave = start_cascade(two_buses(rig), isled, model, slave_bus)
    light(isled, "master", master, 1)

    assert slave.status.slave and not master.status.slave
    addresses = [message.address for message in rig.log]
    assert addresses[0] == slave.address
    mode = 0x00 if model == "is31fl3216" else 0x04
    made_slave = next(moment.time for moment in slave.history if moment.register == mode)
    assert made_slave < rig.log[addresses.index(master.address)].time


def assert_started_together(rig, isled):
    """26h latches the times and starts the breath. Between the two, only latches go out."""
    def last_starts():
        return {message.address: index for index, message in enumerate(rig.log)
                if message.data[0] == 0x26 and not message.error}
    wait_until(lambda: len(last_starts()) == 2, "both chips to start")
    settle(isled, "master")
    settle(isled, "slave")
    first, second = sorted(last_starts().values())
    assert {message.data[0] for message in rig.log[first:second]} <= {0x26, 0x10}


@pytest.mark.parametrize("slave_bus", [1, 2])
def test_a_pair_starts_its_breath_together_and_again_after_trouble(rig, isled, slave_bus):
    master, slave = start_cascade(two_buses(rig), isled, "is31fl3196a", slave_bus)
    light(isled, "master", master, 1)

    rig.forget()
    isled.manager.SetEffect("all", "breathe", {"offload": "require"})
    assert_started_together(rig, isled)

    isled.manager.Suspend()
    master.power_cycle()
    slave.power_cycle()
    rig.forget()
    isled.manager.Resume()
    assert_started_together(rig, isled)

    slave.set_power(False)
    isled.controller("slave").Brightness = 50
    wait_offline(isled, "slave", "does not answer")
    rig.forget()
    slave.set_power(True)
    assert_started_together(rig, isled)
    wait_online(isled, "slave")


def test_a_pair_starts_together_when_one_chip_skips_a_scene(rig, isled):
    adapters = two_buses(rig)
    master, _ = start_cascade(adapters, isled, "is31fl3196a", 2)
    light(isled, "master", master, 1)
    adapters[1].stick()
    isled.manager.SetColor("master.2", "white")
    wait_until(lambda: adapters[1].waiting)

    rig.forget()
    isled.manager.SetEffect("all", "breathe")
    wait_until(adapters[2].messages)
    isled.manager.SetEffect("all", "blink")
    adapters[1].unstick()
    assert_started_together(rig, isled)

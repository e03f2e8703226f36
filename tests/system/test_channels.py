"""From a D-Bus call, through i2c-dev, to the current in each output of each chip."""

import itertools

import pytest

from harness import wait_until
from wiring import ADDRESSES as WIRED

ADDRESSES = WIRED | {"is31fl3235": 0x3D}
CHANNELS = {"is31fl3216": 16, "is31fl3196a": 6, "sn3199": 9, "is31fl3746a": 72,
            "is31fl3731": 144, "is31fl3218": 18, "is31fl3235": 28, "is31fl3236a": 36,
            "is31fl3741": 351, "is31fl3743a": 198, "is31fl3745": 144}
ADAPTERS = {"plain": {}, "smbus": {"smbus": True}, "bytes": {"smbus": True, "blocks": False}}
PRIMARIES = {"r": "#ff0000", "g": "#00ff00", "b": "#0000ff"}


def chip_section(name, model, bus=1, **keys):
    keys = {"model": model, "bus": bus, "address": hex(ADDRESSES[model])} | keys
    return f"[chip {name}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def wait_for_first_scene(isled, name):
    wait_until(lambda: isled.controller(name).GetStatistics()["frames"] > 0, f"{name} to start")


def ever_lit(chip):
    return {channel for moment in chip.history
            for channel, current in enumerate(moment.crest, 1) if current > 0}


def assert_lights_only(rig, isled, chip, target, color, channel):
    """No other output of any chip may light, even between two bytes."""
    rig.forget()
    isled.manager.SetColor(target, color)
    chip.wait_lit({channel})
    isled.manager.SetColor(target, "off")
    chip.wait_lit(set())
    for each in rig.chips:
        assert ever_lit(each) == ({channel} if each is chip else set()), (target, each.model)


@pytest.mark.parametrize("kind", ADAPTERS)
def test_each_of_the_1022_channels_lights_alone(rig, isled, kind):
    adapter = rig.add_adapter(1, **ADAPTERS[kind])
    chips = {model: adapter.add_chip(model, address) for model, address in ADDRESSES.items()}
    isled.start("".join(chip_section(model, model) for model in chips))

    channels = [(model, n) for model, count in CHANNELS.items() for n in range(1, count + 1)]
    assert len(channels) == len(isled.manager.Leds) == 1022
    for model, channel in channels:
        # The adapter cannot change a large chip's map, so a sample will do on the other two.
        if kind != "plain" and CHANNELS[model] > 72 and channel % 9 != 0:
            continue
        assert_lights_only(rig, isled, chips[model], f"{model}.{channel}", "white", channel)


@pytest.mark.parametrize("order", map("".join, itertools.permutations("rgb")))
def test_each_colour_order(rig, isled, order):
    adapter = rig.add_adapter(1)
    chips = {model: adapter.add_chip(model, address) for model, address in ADDRESSES.items()}
    isled.start("".join(chip_section(model, model, layout=order) for model in chips))

    for model, chip in chips.items():
        for led in [1, CHANNELS[model] // 3]:
            for channel, letter in enumerate(order, 3 * led - 2):
                assert_lights_only(rig, isled, chip, f"{model}.{led}", PRIMARIES[letter], channel)


def test_an_led_may_have_any_three_channels(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3746a", 0x60)
    isled.start(chip_section("panel", "is31fl3746a", layout="none")
                + "[led power]\nchip = panel\nchannels = SW4/CS18 SW1/CS2 SW2/CS7\n")
    for color, channel in zip(PRIMARIES.values(), [72, 2, 25]):
        assert_lights_only(rig, isled, chip, "power", color, channel)


@pytest.mark.parametrize("sdb", [False, True], ids=["sdb-tied-high", "sdb-on-a-gpio"])
@pytest.mark.parametrize("model", ADDRESSES)
def test_start_up_is_the_same_from_any_state(rig, isled, model, sdb):
    """Chip 0 is just powered on. Each of the others holds what another program left."""
    gpio = rig.add_gpio(0)
    chips = [rig.add_adapter(bus).add_chip(model, ADDRESSES[model]) for bus in range(24)]
    config = "[zone everything]\nleds = all\neffect = solid\ncolor = #c06000\n"
    for i, chip in enumerate(chips):
        if i > 0:
            chip.scramble(i)
        if sdb:
            gpio[i].wire_sdb(chip)
        keys = {"sdb-gpio": f"gpiochip0:{i}"} if sdb else {}
        config += chip_section(f"c{i}", model, i, layout="rgb", **keys)
    rig.forget()
    assert sdb or any(chip.lit for chip in chips)

    isled.start(config)
    for i in range(len(chips)):
        wait_for_first_scene(isled, f"c{i}")

    meant = chips[0].moment()
    assert chips[0].lit == {n for n in range(1, CHANNELS[model] // 3 * 3) if n % 3 != 0}
    for seed, chip in enumerate(chips):
        # Nothing of the chip's own may still be running.
        for delay in [0, 0.3, 1.7, 40]:
            shown = chip.moment(at=meant.time + delay)
            assert (shown.average, shown.peak) == (meant.average, meant.peak), seed
        assert not chip.status.slave and not chip.status.driven, seed

        history = chip.history
        if sdb and model == "is31fl3731":
            # It hears nothing until SDB is high, so it shows what was left until it is shut down.
            history = history[[moment.register for moment in history].index(0x0A):]
        limits = list(map(max, history[0].crest, meant.crest))
        peak_limit = max(*history[0].peak, *meant.peak, 20000)
        for moment in history:
            assert all(now <= limit for now, limit in zip(moment.crest, limits)), (seed, moment)
            assert max(moment.peak) <= peak_limit, (seed, moment)


# The highest setting within each limit, from the datasheets' tables and formulas.
@pytest.mark.parametrize("model, resistor, limit, highest", [
    ("is31fl3216", 100e3, 20, 20),
    ("is31fl3216", 100e3, 39.9, 35),
    ("is31fl3216", 200e3, 9, 7.5),
    ("is31fl3196a", 100e3, 5, 5),
    ("is31fl3196a", 100e3, 27, 25),
    ("sn3199", 100e3, 12, 10),
    ("sn3199", 100e3, 40, 40),
    ("is31fl3746a", 10e3, 20, 343 / 10 * 149 / 256 * 255 / 256),
    ("is31fl3746a", 20e3, 3, 343 / 20 * 44 / 256 * 255 / 256),
    ("is31fl3741", 10e3, 20, 383 / 10 * 134 / 256 * 255 / 256),
    ("is31fl3741", 2.2e3, 10, 383 / 2.2 * 14 / 256 * 255 / 256),
    ("is31fl3743a", 10e3, 7, 343 / 10 * 52 / 256 * 255 / 256),
    ("is31fl3745", 10e3, 20, 343 / 10 * 149 / 256 * 255 / 256),
    ("is31fl3235", 3.3e3, 20, 76 / 3.3 / 2),
    ("is31fl3236a", 2e3, 13, 76 / 2 / 3),
])
def test_max_current_is_reached_and_never_exceeded(rig, isled, model, resistor, limit, highest):
    chip = rig.add_adapter(1).add_chip(model, ADDRESSES[model], resistor=resistor)
    keys = {"resistor": f"{resistor / 1000:g}k", "max-current": f"{limit}mA"}
    isled.start(chip_section("lamp", model, **keys))
    lamp = isled.controller("lamp")

    def wait_for_full_light():
        wait_until(lambda: min(chip.moment().peak) == pytest.approx(highest * 1000),
                   lambda: f"{highest} mA, not {chip.moment().peak}")

    lamp.SetColor("all", "white")
    wait_for_full_light()
    for effect, brightness in itertools.product(["breathe", "blink", "solid"], [10, 100, 55]):
        lamp.SetEffect("all", effect, {"color": "white"})
        sent = lamp.GetStatistics()["frames"]
        lamp.Brightness = brightness
        wait_until(lambda: lamp.GetStatistics()["frames"] > sent, "the new brightness")
    lamp.Brightness = 100
    wait_for_full_light()
    isled.stop()

    assert max(max(moment.peak) for moment in chip.history) <= limit * 1000


def test_a_dim_colour_keeps_its_hue_and_fades_without_a_flare(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3746a", 0x60)
    isled.start(chip_section("grid", "is31fl3746a", layout="rgb"))

    def has_the_hue():
        red, green = chip.moment().average[:2]
        return red > 0 and green / red == pytest.approx((13 / 20) ** 2.2, rel=0.03)

    isled.manager.SetColor("grid.1", "20,13,0")
    wait_until(has_the_hue, "dark orange")
    start = chip.moment()
    rig.forget()
    isled.manager.SetEffect("grid.1", "solid", {"color": "off", "fade": "1s"})
    chip.wait_lit(set())

    for moment in chip.history:
        assert all(now <= first for now, first in zip(moment.average, start.average)), moment

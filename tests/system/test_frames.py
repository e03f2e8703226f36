"""The IS31FL3731's own loops, and the limits of chips that have no current register."""

import pytest

from harness import wait_until
from wiring import fit, section, settle

STEPS = ("[effect steps]\ntype = frames\nframe-time = 110ms\n"
         "frame-1 = white off off\nframe-2 = off white off\nframe-3 = off off white\n")


def test_a_3731_plays_three_steps_beside_a_still_led_and_after_the_daemon(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3731")
    isled.start("[daemon]\non-exit = keep\n" + section("dots", chip) + STEPS)
    isled.manager.SetColor("dots.144", "white")
    isled.manager.SetEffect("dots.1-3", "steps")
    wait_until(lambda: chip.register(0x00, 0x0B) == 0x08, "the loop to start")
    isled.stop()

    start = next(moment.time for moment in chip.history
                 if (moment.register, moment.value) == (0x00, 0x08))
    later = start + 1000 * 0.33 + 0.055
    seen = [[n for n, current in enumerate(chip.moment(at=later + 0.11 * i).average, 1) if current]
            for i in range(3)]
    assert seen in [[[1 + (first + i) % 3, 144] for i in range(3)] for first in range(3)]


@pytest.mark.parametrize("model, step", [("is31fl3731", 64.7e3 / 20 / 256),
                                         ("is31fl3218", 76e3 / 3.3 / 256)])
def test_max_current_caps_the_average(rig, isled, model, step):
    chip = fit(rig.add_adapter(1), model)
    isled.start(section("leds", chip, max_current="2mA"))
    isled.manager.SetEffect("all", "solid", {"color": "white", "fade": "200ms"})

    wait_until(lambda: min(chip.light) > 2000 - 2 * step, lambda: chip.light)
    settle(isled, "leds")
    assert max(max(moment.crest) for moment in chip.history) <= 2000


def test_check_tells_the_fixed_peak_from_the_average(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3731")
    result = isled.check(section("dots", chip, min_current="1mA"))

    assert "peak 33.97mA (fixed), average 3.24mA a channel" in result.stdout
    assert "min-current does nothing on the is31fl3731" in result.stdout + result.stderr

"""[daemon] current-budget: the light of all chips, added up after every byte on every bus."""

import pytest

from harness import wait_until
from wiring import fit, section, wait_offline

BUDGET = 60_000


def start(rig, isled, buses=(1, 2), models=("is31fl3746a", "sn3199")):
    adapters = {number: rig.add_adapter(number) for number in set(buses)}
    chips = [fit(adapters[bus], model) for bus, model in zip(buses, models)]
    isled.start("[daemon]\ncurrent-budget = 60mA\n"
                + "".join(map(section, "ab", chips, buses)))
    return adapters, chips


def highest_total(rig, chips):
    with rig.step():
        moments = sorted((moment.time, order, index, sum(moment.average))
                         for index, chip in enumerate(chips)
                         for order, moment in enumerate(chip.history))
    totals, highest = [0] * len(chips), 0
    for _, _, index, total in moments:
        totals[index] = total
        highest = max(highest, sum(totals))
    return highest


def wait_total(chips, low, high=BUDGET):
    def total():
        return sum(sum(chip.light) for chip in chips)
    wait_until(lambda: low <= total() <= high, lambda: f"{low} to {high} uA, not {total()}")


def test_all_chips_are_dimmed_alike_and_recover_when_there_is_room(rig, isled):
    _, (a, b) = start(rig, isled)
    isled.manager.SetColor("b.1-2", "white")
    wait_total([b], 39_800, 39_900)

    # 72 × 4.79 mA and 2 × 19.92 mA are 385 mA, of which 15.6% fit.
    isled.manager.SetColor("a", "white")
    wait_total([a], 52_000, 54_000)
    wait_total([b], 6_000, 6_400)

    isled.manager.SetColor("a", "off")
    wait_total([b], 39_800, 39_900)
    assert highest_total(rig, [a, b]) <= BUDGET


@pytest.mark.parametrize("buses, models", [
    ((1, 2), ("is31fl3746a", "sn3199")),
    ((1, 1), ("is31fl3216", "is31fl3746a")),
    ((1, 2), ("is31fl3741", "is31fl3731")),
    ((1, 1), ("is31fl3743a", "is31fl3218")),
])
def test_light_that_jumps_between_chips_never_passes_the_budget(rig, isled, buses, models):
    _, chips = start(rig, isled, buses, models)
    isled.manager.SetEffect("a", "blink", {"hold": "40ms", "rest": "40ms"})
    isled.manager.SetColor("b", "white")
    wait_until(lambda: isled.controller("b").GetStatistics()["frames"] > 15, "frames on both")
    assert 0.9 * BUDGET < highest_total(rig, chips) <= BUDGET


def test_kernel_leds_are_left_out_with_a_note(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    led = rig.add_led("white:wan", 255)
    isled.start("[daemon]\ncurrent-budget = 60mA\n" + section("a", chip)
                + "[chip wan]\nmodel = kernel\ndevices = white:wan\n")
    isled.manager.SetColor("all", "white")
    wait_total([chip], 58_000)
    led.wait(brightness=255)
    isled.wait_log("current-budget leaves out chip 'wan'")


def test_a_chip_waits_for_a_stuck_one_to_get_darker_but_not_for_a_lost_one(rig, isled):
    adapters, (a, b) = start(rig, isled)
    isled.manager.SetColor("a", "white")
    wait_total([a], 58_000)

    adapters[1].stick()
    isled.manager.SetColor("a", "off")
    isled.manager.SetColor("b", "white")
    for _ in range(20):
        assert isled.controller("b").State == "online" and b.lit == set()
    adapters[1].unstick()
    wait_total([b], 58_000)
    assert highest_total(rig, [a, b]) <= BUDGET

    b.set_power(False)
    isled.manager.SetColor("b", "off")
    isled.manager.SetColor("a", "white")
    wait_offline(isled, "b", "0x65")
    wait_total([a], 58_000)

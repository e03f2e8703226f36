"""What a change costs on the wire, with each message's address, on the boards that have targets."""

import pytest

from harness import wait_until
from wiring import settle, wait_online

# The chip and its wiring, and the most bytes for one LED and for a whole frame.
BOARDS = {
    "scroll-phat-hd": (("is31fl3731", 0x74, 20e3), 3, 137),
    "adafruit-13x9": (("is31fl3741", 0x30, 2.2e3), 11, 367),
    "piglow": (("sn3218", 0x54, None), 6, 23),
}
GRAYS = ["#a0a0a0", "#b0b0b0", "#c0c0c0"]


@pytest.mark.parametrize("board", BOARDS)
def test_a_change_takes_no_more_bytes_than_its_target(rig, isled, board):
    (model, address, resistor), one, whole = BOARDS[board]
    adapter = rig.add_adapter(1)
    chip = adapter.add_chip(model, address, resistor=resistor)
    isled.start(f"[chip hat]\nboard = {board}\nbus = 1\n")
    wait_online(isled, "hat")

    def cost(target, color):
        rig.forget()
        before = chip.light
        isled.manager.SetColor(target, color)
        wait_until(lambda: chip.light != before)
        settle(isled, "hat")
        return sum(1 + len(message.data) for message in adapter.messages())

    # The chip's power is checked every few seconds, so the least of three is the change alone.
    cost("hat", "#909090")
    assert min(cost("hat", gray) for gray in GRAYS) <= whole
    # On the Adafruit board the first two rows lie on two pages, so each change selects its page.
    costs = [(cost("hat.14", gray), cost("hat.1", gray)) for gray in ("#808080", *GRAYS[:2])]
    assert all(min(tries) <= one for tries in zip(*costs))


def test_a_3741_that_fills_a_400_khz_bus_spends_it_on_frames(isled):
    """The bytes decide the rate that the wire allows. The rate itself is a benchmark's to show."""
    isled.start("""
        [daemon]
        fps = 240
        [chip hat]
        board = adafruit-13x9
        bus = sim
        [effect storm]
        type = keyframes
        keys = #888 #fff
        period = 300ms
        spread = 1
        [zone lights]
        leds = all
        effect = storm
        """, env={"ISLED_SIM_BUS_HZ": "400000"})

    def statistics_after(frames):
        def reached():
            statistics = isled.controller("hat").GetStatistics()
            return statistics["frames"] >= frames and statistics
        return wait_until(reached)

    first = statistics_after(10)
    last = statistics_after(first["frames"] + 50)
    assert (last["bytes"] - first["bytes"]) / (last["frames"] - first["frames"]) <= 367 / 0.9

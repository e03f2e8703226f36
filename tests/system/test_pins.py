"""The IS31FL3216's GPIO ports and INTB, and the breathing mark, through the real libgpiod."""

import errno

import pytest

from harness import DBusError, wait_until
from wiring import fit, light, section, settle, wait_offline, wait_online


class Board:
    def __init__(self, rig, isled, intb=True):
        self.adapter = rig.add_adapter(1)
        self.chip = fit(self.adapter, "is31fl3216", inputs=[9, 12])
        self.keys = {"gpio_inputs": "9 12", "gpio_outputs": "15 16:high"}
        if intb:
            self.intb = rig.add_gpio()[4].wire_intb(self.chip)
            self.keys["intb_gpio"] = "gpiochip0:4"
        self.isled, self.pins = isled, isled.controller("keys")

    def start(self):
        self.isled.start(section("keys", self.chip, **self.keys))
        self.changes = self.isled.watch("Changed")
        wait_until(lambda: len(self.reads()) >= 2, "the first levels to be read")
        self.pins.Get(9)
        return self

    def reads(self):
        return [message for message in self.adapter.messages() if message.read]

    def expect(self, *changes):
        seen = []

        def arrived():
            seen[:] = self.changes.all()
            return len(seen) >= len(changes)
        wait_until(arrived, lambda: f"{changes}, not {seen}")
        assert seen == list(changes)


@pytest.mark.parametrize("intb", [True, False], ids=["intb", "polled"])
def test_inputs_are_read_and_their_changes_told(rig, isled, intb):
    board = Board(rig, isled, intb)
    board.chip.set_input(12, True)
    board.start()
    assert [board.pins.Get(9), board.pins.Get(12)] == [False, True]

    board.chip.set_input(9, True)
    board.expect((9, True))
    isled.manager.Power = False
    board.chip.set_input(12, False)
    board.expect((9, True), (12, False))
    assert [board.pins.Get(9), board.pins.Get(12)] == [True, False]


def test_outputs_have_their_level_when_set_returns(rig, isled):
    board = Board(rig, isled).start()
    chip = board.chip
    assert [chip.pin(n) for n in (9, 12, 15, 16)] == [None, None, False, True]

    board.pins.Set(15, True)
    assert chip.pin(15) is True and board.pins.Get(15) is True
    isled.manager.Power = False
    board.pins.Set(16, False)
    assert [chip.pin(15), chip.pin(16)] == [True, False]

    isled.manager.Power = True
    isled.manager.SetColor("all", "white")
    chip.wait_lit({*range(1, 9), 10, 11, 13, 14})
    for call in (lambda: board.pins.Set(9, True), lambda: board.pins.Get(10)):
        with pytest.raises(DBusError, match="InvalidValue"):
            call()


def test_nothing_polls_with_intb_or_without_inputs(rig, isled):
    """A polled chip on the same bus is the clock."""
    board = Board(rig, isled)
    outputs, polled = (board.adapter.add_chip("is31fl3216", address) for address in (0x75, 0x76))
    isled.start(section("keys", board.chip, **board.keys) + section("b", outputs, gpio_outputs=9)
                + section("c", polled, gpio_inputs=9))
    wait_until(lambda: sum(message.address == 0x76 for message in board.reads()) >= 4)
    rig.forget()

    wait_until(lambda: len(board.reads()) >= 4)
    assert {message.address for message in board.adapter.messages()} == {0x76}
    times = [message.time for message in board.reads()]
    assert times[3] - times[0] >= 0.3


def test_no_edge_is_lost_when_intb_is_low_at_start(rig, isled):
    board = Board(rig, isled).start()
    isled.kill()
    board.chip.set_input(9, True)
    assert not board.intb.level
    rig.forget()

    board.start()
    wait_until(lambda: board.intb.level, "INTB to be released")
    board.chip.set_input(9, False)
    board.expect((9, False))


def test_a_change_is_seen_while_another_part_holds_intb_low(rig, isled):
    board = Board(rig, isled, intb=False)
    rig.add_gpio()[4].set_pull(False)
    board.keys["intb_gpio"] = "gpiochip0:4"
    board.start()

    board.chip.set_input(9, True)
    board.expect((9, True))


def test_a_bounce_is_no_change(rig, isled):
    board = Board(rig, isled).start()
    send = board.chip.send

    def bounce_back_after_one_read(time, data):
        error = send(time, data)
        del board.chip.send
        board.chip.set_input(9, False)
        return error

    with rig.step():
        rig.forget()
        board.chip.send = bounce_back_after_one_read
        board.chip.set_input(9, True)
    wait_until(lambda: len(board.reads()) >= 2)
    first, second = board.reads()[:2]
    assert (first.data[0] & 1, second.data[0] & 1) == (1, 0) and second.time - first.time >= 0.01

    board.chip.set_input(12, True)
    board.expect((12, True))


@pytest.mark.parametrize("intb", [True, False], ids=["intb", "polled"])
@pytest.mark.parametrize("trouble", ["sleep", "fault"])
def test_pins_come_back_with_the_change_that_they_missed(rig, isled, trouble, intb):
    board = Board(rig, isled, intb).start()
    board.pins.Set(15, True)

    if trouble == "sleep":
        isled.manager.Suspend()
    board.chip.set_power(False)
    board.chip.set_input(9, True)
    if trouble == "fault":
        with pytest.raises(DBusError, match="Offline"):
            board.pins.Get(9)
    with rig.step():  # as in a real sleep, the daemon cannot use the chip before it resumes
        board.chip.set_power(True)
        if trouble == "sleep":
            isled.manager.Resume()

    board.expect((9, True))
    assert [board.chip.pin(15), board.chip.pin(16)] == [True, True]
    board.chip.set_input(12, True)
    board.expect((9, True), (12, True))


def test_a_chip_whose_inputs_cannot_be_read_stays_offline(rig, isled):
    board = Board(rig, isled)
    board.chip.send = lambda time, data: errno.EIO
    isled.start(section("keys", board.chip, **board.keys))

    wait_until(lambda: len(board.reads()) >= 4)
    wait_offline(isled, "keys", "does not answer")
    assert board.pins.GetStatistics()["recoveries"] == 0


def test_a_reload_may_bring_inputs_and_intb(rig, isled):
    board = Board(rig, isled)
    board.keys, later = {"gpio_inputs": "9 12"}, board.keys
    board.start()
    light(isled, "keys", board.chip, 1)

    isled.write_config(section("keys", board.chip, **later))
    isled.manager.Reload()
    wait_until(lambda: board.intb.requested and board.chip.pin(16))
    settle(isled, "keys")
    board.chip.set_input(12, True)
    board.expect((12, True))


def test_a_missing_intb_line_is_the_chips_last_error(rig, isled):
    board = Board(rig, isled, intb=False)
    gpio = rig.add_gpio(names={4: "KEYS_INT"}, plugged=False)
    gpio[4].wire_intb(board.chip)
    isled.start(section("keys", board.chip, intb_gpio="KEYS_INT", **board.keys))
    wait_offline(isled, "keys", 'intb-gpio: there is no GPIO line "KEYS_INT"')

    gpio.plug()
    wait_online(isled, "keys")
    gpio.unplug()
    wait_offline(isled, "keys", "intb-gpio")


def test_a_marked_breath_changes_colour_in_the_dark_also_after_a_resume(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    rig.add_gpio()[6].wire_mark(chip)
    isled.start(section("bar", chip, layout="rgb", mark_gpio="gpiochip0:6"))
    isled.manager.SetEffect("bar.1", "breathe", {
        "colors": "red blue", "rise": "260ms", "hold": "0", "fall": "260ms", "rest": "520ms",
        "offload": "require"})

    def colour():
        return [channel for channel, crest in enumerate(chip.moment().crest, 1) if crest]

    for _ in range(2):
        wait_until(lambda: colour() == [1] and chip.lit, "red to shine")
        rig.forget()
        wait_until(lambda: colour() == [3], "the change to blue")
        assert not any(any(moment.average) for moment in chip.history[1:])
        assert isled.controller("bar").Engine == "chip"
        isled.manager.Suspend()
        chip.power_cycle()
        isled.manager.Resume()

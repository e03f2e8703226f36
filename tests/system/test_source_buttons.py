"""gpio and pin, through the real libgpiod."""

from harness import wait_until
from sources_board import board_fixture  # noqa: F401


def counter(event):
    return (f"[input {event}s]\nvalues = zero one two three\n"
            f"[scene {event}]\nwhen = key.{event}\nset = {event}s=next\n")


def start(board, rig, *events):
    line = rig.add_gpio()[5]
    board.start("".join(map(counter, events)) + "[input key]\ngpio = gpiochip0:5", "key")
    board.wait("key", "no")
    return line


def press(board, line):
    for level, value in [(True, "yes"), (False, "no")]:
        line.set_pull(level)
        board.wait("key", value)


def test_a_line_is_followed_as_its_chip_comes_and_goes(board, rig):
    chip = rig.add_gpio(plugged=False, names={5: "RESET"})
    line = chip[5]
    board.start("[input key]\ngpio = RESET\nactive = low\npull = up", "key")
    for _ in range(2):
        line.set_pull(True)
        board.wait_unknown("key", "there is no GPIO line")
        chip.plug()
        board.wait("key", "no", lit=[])
        line.set_pull(False)
        board.wait("key", "yes", lit=[1])
        chip.unplug()
        board.wait_unknown("key", "")
    board.wait_at_rest()


def test_a_pin_is_followed_while_its_chip_answers(board):
    board.chip.set_input(9, True)
    board.start("[input key]\npin = panel.9", "key", gpio_inputs=9)
    board.wait("key", "yes", lit=[1])
    board.chip.set_input(9, False)
    board.wait("key", "no", lit=[])
    board.chip.fail()
    board.wait_unknown("key", "chip panel is offline")
    board.chip.set_input(9, True)
    board.chip.heal()
    board.wait("key", "yes", lit=[1])


def test_a_bouncing_press_is_one_click(board, rig):
    line = start(board, rig, "click")
    with rig.step():
        for level in (True, False, True, False, True):
            line.set_pull(level)
    board.wait("key", "yes", lit=[1])
    line.set_pull(False)
    board.wait("key", "no", lit=[])
    board.wait_at_rest()
    assert board.record("clicks")["value"] == "one"


def test_a_long_press_fires_while_held_and_is_no_click(board, rig):
    line = start(board, rig, "click", "long")
    line.set_pull(True)
    board.wait("longs", "one")
    line.set_pull(False)
    board.wait("key", "no")
    board.wait_at_rest()
    assert board.record("clicks")["value"] == "zero"


def test_one_press_is_a_click_and_two_are_a_double(board, rig):
    line = start(board, rig, "click", "double")
    press(board, line)
    board.wait("clicks", "one")
    assert board.record("doubles")["value"] == "zero"
    # On a busy machine two presses may be too far apart, so press until they are not.
    wait_until(lambda: press(board, line) or board.record("doubles")["value"] == "one", "a double")


def test_a_button_that_is_held_at_start_is_no_press(board, rig):
    line = rig.add_gpio()[5]
    line.set_pull(True)
    board.start(counter("click") + "[input key]\ngpio = gpiochip0:5")
    board.wait("key", "yes")
    line.set_pull(False)
    board.wait("key", "no")
    assert board.record("clicks")["value"] == "zero"

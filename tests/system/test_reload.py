"""What a reload does to the light that is showing. test_config.py has the files and the objects."""

import pytest

from harness import DBusError, wait_until
from wiring import MODELS, fit, is_steady, light, section, settle, wait_offline

MINE = "[effect mine]\ntype = solid\ncolor = {}\n"


def reload(isled, config):
    isled.write_config(config)
    isled.manager.Reload()


@pytest.fixture
def chip(rig):
    return fit(rig.add_adapter(1), "sn3199")


@pytest.mark.parametrize("model, effect", [*((model, "solid") for model in MODELS),
                                           ("sn3199", "breathe"), ("is31fl3216", "blink"),
                                           ("is31fl3731", "blink")])
def test_an_unchanged_board_gets_not_a_byte(rig, isled, model, effect):
    chip = fit(rig.add_adapter(1), model)
    isled.start(section("leds", chip))
    isled.manager.SetEffect("all", effect, {"color": "white"})
    wait_until(lambda: any(chip.moment().crest))
    settle(isled, "leds")
    rig.forget()

    reload(isled, section("leds", chip) + "[zone new]\nleds = leds.1\n")
    settle(isled, "leds")
    assert rig.log == []


def test_an_edited_effect_shows_wherever_it_is_used(isled, chip):
    board = section("leds", chip, layout="rgb") + "[zone own]\nleds = leds.1\neffect = mine\n"
    isled.start(board + MINE.format("red"))
    isled.manager.SetEffect("leds.2", "mine")
    isled.manager.Play("note", "leds.3", "mine")
    chip.wait_lit({1, 4, 7})
    reload(isled, board + MINE.format("blue"))
    chip.wait_lit({3, 6, 9})


def test_a_base_waits_for_its_effect_to_return_and_a_layer_does_not(isled, chip):
    board, ended = section("leds", chip, layout="rgb"), isled.watch("LayerEnded")
    isled.start(board + MINE.format("red"))
    isled.manager.SetEffect("leds.1", "mine")
    isled.manager.Play("note", "leds.2", "mine")
    chip.wait_lit({1, 4})

    reload(isled, board)
    chip.wait_lit(set())
    assert ended.wait() == [("note", "removed")]
    isled.restart()
    reload(isled, board + MINE.format("red"))
    chip.wait_lit({1})


def test_a_lower_current_limit_holds_from_the_reload_on(isled, chip):
    isled.start(section("leds", chip))
    light(isled, "leds", chip, 1)
    reload(isled, section("leds", chip, max_current="10mA"))
    wait_until(lambda: chip.light[0] == 10000 * 255 / 256)


def test_one_mistake_keeps_out_every_good_change(rig, isled, chip):
    other = fit(rig.add_adapter(2), "is31fl3216")
    isled.start(section("leds", chip))
    light(isled, "leds", chip, 1)
    rig.forget()

    with pytest.raises(DBusError, match=r"InvalidConfig.*isled\.ini:\d+: "):
        reload(isled, section("leds", chip, max_current="10mA") + section("other", other, 2)
               + "[cue fancy]\ntarget = all\neffect = rainbow\noffload = require\n")
    isled.config.unlink()
    with pytest.raises(DBusError, match="InvalidConfig.*cannot be read"):
        isled.manager.Reload()
    settle(isled, "leds")
    assert rig.log == [] and "other.1" not in dict(isled.manager.Leds)


def test_objects_follow_their_chips_when_the_order_changes(rig, isled, chip):
    other = fit(rig.add_adapter(2), "is31fl3216", inputs=[9])
    sections = [section("leds", chip), section("other", other, 2, gpio_inputs=9)]
    isled.start("".join(sections))
    light(isled, "leds", chip, 1)
    isled.controller("other").Brightness = 50
    assert not isled.controller("other").Get(9)
    changed = isled.watch("Changed", isled.controller("other").path)
    rig.forget()

    reload(isled, "".join(reversed(sections)))
    other.set_input(9, True)
    assert changed.wait() == [(9, True)]
    light(isled, "other", other, 2)
    assert other.light[1] == pytest.approx(20000 * 0.5 ** 2.2, rel=0.02) and is_steady(chip)


def test_mending_a_wrong_address_brings_the_picture_that_was_set(isled, chip):
    isled.start(section("leds", chip, address="0x67"))
    isled.manager.SetColor("leds.3", "white")
    isled.manager.Play("note", "leds.5", "solid")
    wait_offline(isled, "leds", "does not answer")
    reload(isled, section("leds", chip))
    chip.wait_lit({3, 5})


def test_chips_that_swap_addresses_get_their_own_breaths(rig, isled):
    adapter = rig.add_adapter(1)
    first, second = (adapter.add_chip("sn3199", address) for address in (0x64, 0x65))
    isled.start(section("quick", first) + section("slow", second))
    isled.manager.SetEffect("quick", "breathe", {"rise": "260ms", "fall": "260ms"})
    isled.manager.SetEffect("slow", "breathe", {"rise": "4160ms", "fall": "4160ms"})

    def rise_codes():  # T1 is 260 ms times 2 to the power of bits 2:0 of 1Ah.
        return [chip.register(0x1a) & 7 for chip in (first, second)]
    wait_until(lambda: rise_codes() == [0, 4])
    reload(isled, section("quick", second) + section("slow", first))
    wait_until(lambda: rise_codes() == [4, 0])


@pytest.mark.parametrize("edit", [
    ("leds.1-2", "leds.1"), ("[zone", "[led spare]\nchip = leds\nchannels = 4\n[zone"),
], ids=["zone", "led"])
def test_drawn_pixels_return_when_an_edit_is_undone(rig, isled, edit):
    chip = fit(rig.add_adapter(1), "sn3199")
    board = section("leds", chip, layout="rgb") + "[zone pair]\nleds = leds.1-2\n"
    isled.start(board)
    for pixels, lit in [("ff0000 00ff00", {1, 5}), ("ff0000 0000ff", {1, 6})]:
        isled.manager.Draw("picture", "pair", bytes.fromhex(pixels))
        for text, channels in [(board.replace(*edit), {1}), (board, lit)]:
            isled.write_config(text)
            isled.manager.Reload()
            chip.wait_lit(channels)

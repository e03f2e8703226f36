"""Palettes in the daemon: their property, and the light when a file or an input changes them."""

from wiring import fit, section

DUSK = "[palette dusk]\ndescription = Late\ncolors = {}\n"


def test_a_palette_is_listed_and_a_reload_recolours_what_uses_it(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    board = section("leds", chip, layout="rgb")
    isled.start(board + DUSK.format("red*40% clear blue"))
    assert dict(isled.manager.Palettes)["dusk"] == {"description": "Late",
                                                    "colors": ["#660000", "clear", "#0000ff"]}
    assert ["dusk", "Late"] in map(str.split, isled.ctl("list", "palettes").stdout.splitlines())
    isled.manager.SetEffect("all", "solid", {"colors": "Dusk"})
    chip.wait_lit({1, 9})
    isled.write_config(board + DUSK.format("lime"))
    isled.manager.Reload()
    chip.wait_lit({2, 5, 8})


def test_an_input_picks_a_palette(rig, isled):
    chip = fit(rig.add_adapter(1), "sn3199")
    isled.start(section("leds", chip, layout="rgb") + DUSK.format("red off off")
                + "[input mood]\nvalues = dusk blue\n[zone z]\nleds = leds\ncolors = $mood\n")
    chip.wait_lit({1})
    isled.manager.SetInput("mood", "blue")
    chip.wait_lit({3, 6, 9})


def test_an_effect_describes_its_keys(isled):
    isled.start("[effect slow]\ntype = keyframes\ncolors = ice\nperiod = 8beats\n")
    effect = dict(isled.manager.Effects)["slow"]
    info = dict(effect["key-info"])
    assert list(info) == effect["keys"]
    assert info["period"] == {"kind": "time", "default": "8beats", "min": 0.001, "max": 86400}
    assert info["brightness"] == {"kind": "fraction", "default": "100%", "min": 0, "max": 1}
    assert info["repeat"] == {"kind": "count", "default": "forever", "min": 1, "max": 1000000,
                              "special": "forever"}
    assert info["easing"] == {"kind": "choice", "default": "linear",
                              "choices": ["linear", "smooth", "step"]}
    assert info["colors"] == {"kind": "colors", "default": "ice"}
    assert info["sync"] == {"kind": "boolean", "default": "no"}


def test_every_shipped_effect_takes_colors(isled):
    isled.start("")
    effects = dict(isled.manager.Effects)
    assert len(effects) >= 16
    assert [name for name, effect in effects.items() if "colors" not in effect["keys"]] == []

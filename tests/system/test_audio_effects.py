"""Sound goes into a real PulseAudio, and the four chips answer."""

import itertools

import pytest

from harness import now, wait_until
from harness.sound import drum, hear_for, noise, tone, wait_audio

MODELS = {"a": ("is31fl3216", 0x74), "b": ("is31fl3196a", 0x64), "c": ("sn3199", 0x65),
          "d": ("is31fl3746a", 0x60)}
WHITE = {"color": "white"}


@pytest.fixture
def chips(rig, isled, server):
    """One of each, with a mono LED on every channel. A tone at -10 dB reads 0.47."""
    adapter = rig.add_adapter(1)
    chips = [adapter.add_chip(model, address) for model, address in MODELS.values()]
    rig.recording = False
    server.start()
    isled.start("[audio]\ngain = 0dB\n" + "".join(
        f"[chip {name}]\nmodel = {model}\nbus = 1\naddress = {address:#x}\n"
        for name, (model, address) in MODELS.items()))
    return chips


def show(isled, effect, keys):
    for name in MODELS:
        isled.manager.SetEffect(name, effect, keys)


def wait_each(chips, condition):
    __tracebackhide__ = True
    for chip in chips:
        wait_until(lambda: condition(chip), lambda: f"the {chip.model}, which has {chip.light}")


def everything(chip):
    return set(range(1, chip.channels + 1))


def share(chip):
    """Of full light, which is 20 mA, and on the matrix chip a quarter of the time."""
    return max(chip.light) / (5000 if chip.channels == 72 else 20000)


def filled(chip, part):
    """Whether a bar reaches that far, to within an LED."""
    lit = chip.lit
    return lit == set(range(1, len(lit) + 1)) and abs(len(lit) - part * chip.channels) <= 1


def test_pulse_follows_the_level(isled, chips, server):
    show(isled, "pulse", WHITE)
    loud = server.play(tone(440, 0))
    wait_each(chips, lambda chip: chip.lit == everything(chip) and share(chip) > 0.8)
    server.play(tone(440, -10))
    loud.kill()
    hear_for(isled, 0.6)
    wait_each(chips, lambda chip: 0.1 < share(chip) < 0.3)  # 0.47 to the gamma of 2.2 is 0.19


def test_depth_limits_what_silence_takes_away(isled, chips, server):
    show(isled, "solid", WHITE | {"modulate": "bass", "depth": "50%"})
    treble = server.play(tone(8000, 0))
    wait_until(lambda: isled.manager.GetLevels()["treble"] > 0.8)
    wait_each(chips, lambda chip: 0.15 < share(chip) < 0.3)  # 0.5 to the gamma of 2.2 is 0.22
    treble.kill()
    server.play(tone(80, 0))
    wait_each(chips, lambda chip: share(chip) > 0.8)


def test_every_type_can_be_modulated(isled, chips, server):
    effects = {"solid": {}, "breathe": {}, "rainbow": {}, "chase": {}, "twinkle": {},
               "progress": {"value": "100%"}, "spectrum": {}}
    server.play(tone(80, 0))
    for effect, keys in effects.items():
        show(isled, effect, keys | {"modulate": "bass"})
        wait_each(chips, lambda chip: chip.lit)
        show(isled, effect, keys | {"modulate": "treble"})
        wait_each(chips, lambda chip: not chip.lit)


def test_vu_shows_each_input(isled, chips, server):
    """Bass, mid and treble hear the mean of the channels, which is 6 dB lower."""
    server.play(tone(1000, right=False))
    for name, part in [("level", 0.47), ("right", 0), ("left", 0.47), ("bass", 0), ("mid", 0.29),
                       ("treble", 0)]:
        show(isled, "vu", WHITE | {"input": name, "peak-hold": "0"})
        wait_each(chips, lambda chip: filled(chip, part) if part else not chip.lit)


def test_peak_hold_keeps_the_top_lit_and_then_lets_go(isled, chips, server):
    show(isled, "vu", WHITE | {"peak-hold": "3s"})
    server.play(tone(5000))
    wait_each(chips, lambda chip: filled(chip, 0.47))
    burst = server.play(tone(1000, -4))
    wait_each(chips, lambda chip: filled(chip, 0.8))  # together they are at -3 dB
    burst.kill()
    wait_each(chips, lambda chip: 0.7 * chip.channels < max(chip.lit) > len(chip.lit))
    wait_each(chips, lambda chip: filled(chip, 0.47))


@pytest.mark.parametrize("low, high, places", [
    # A tone's place is log(tone / low) / log(high / low). None is on the border of two LEDs.
    ("40Hz", "16kHz", {60: 0.068, 1000: 0.537, 12000: 0.952}),
    ("200Hz", "2kHz", {250: 0.097, 1650: 0.916}),
])
def test_a_tone_lights_its_own_place_in_the_spectrum(isled, chips, server, low, high, places):
    def brightest_at(chip, place):
        light = chip.light
        own = int(place * chip.channels)
        # The matrix chip has more LEDs than there are bands.
        near = light[own - 2:own + 3] if chip.channels == 72 else [light[own]]
        return max(near) == max(light) > 0 and len(chip.lit) <= chip.channels / 2

    show(isled, "spectrum", WHITE | {"low": low, "high": high})
    for hertz, place in places.items():
        player = server.play(tone(hertz))
        wait_each(chips, lambda chip: brightest_at(chip, place))
        player.kill()


def test_beat_flashes_for_a_drum_and_not_for_a_tone(isled, chips, server):
    show(isled, "beat", {})
    player = server.play(tone(60))
    wait_until(lambda: isled.manager.GetLevels()["bass"] > 0.4)
    end = now() + 1
    wait_until(lambda: any(chip.lit for chip in chips) or now() > end)
    assert not any(chip.lit for chip in chips)

    player.kill()
    server.play(drum())
    for _ in range(2):
        wait_each(chips, lambda chip: share(chip) > 0.3)
        wait_each(chips, lambda chip: share(chip) < 0.05)


def test_frames_advance_on_each_beat_and_only_then(isled, chips, server):
    def step(chip):
        return min(chip.lit, default=0)

    isled.write_config("""
        [effect steps]
        type = frames
        advance = beat
        frame-1 = white black black
        frame-2 = black white black
        frame-3 = black black white
    """, "effects/steps.ini")
    isled.manager.Reload()
    show(isled, "steps", {})
    player = server.play(noise())
    wait_until(lambda: isled.manager.GetLevels()["level"] > 0)
    hear_for(isled, 0.7)
    assert [step(chip) for chip in chips] == [1] * 4

    player.kill()
    server.play(drum())
    for expected in (2, 3, 1):
        wait_each(chips, lambda chip: step(chip) == expected)


def test_a_layer_gives_way_after_silence_until_sound_returns(isled, chips, server):
    for name in MODELS:
        isled.manager.SetColor(f"{name}.6", "white")
        isled.manager.Play(name, name, "vu", WHITE | {"silence": "300ms", "peak-hold": "0"})
    for _ in range(2):
        wait_each(chips, lambda chip: chip.lit == {6})
        player = server.play(tone(1000))
        wait_each(chips, lambda chip: filled(chip, 0.47))
        player.kill()


def test_automatic_gain_shows_quiet_sound_but_not_hiss(isled, chips, server):
    isled.write_config("[audio]\ngain = auto\n", "conf.d/gain.ini")
    isled.manager.Reload()
    show(isled, "pulse", WHITE)
    server.play(noise(-65))
    wait_audio(isled, "listening")
    assert max(hear_for(isled, 1)) == 0
    assert not any(itertools.chain(*(chip.lit for chip in chips)))
    server.play(noise(-45))
    wait_each(chips, lambda chip: share(chip) > 0.7)

"""An effect in beats, with the tempo from a feed of version 2."""

import statistics
import struct
import time

from harness import now, wait_until
from wiring import fit, section

LEDS = 16


def levels(tempo, beats):
    return struct.pack("<BBBI73HHIHH", 2, 2, 1, int(beats), 30000, *[0] * 72,
                       0, 0, round(tempo * 100), int(beats % 1 * 65536))


def test_a_comet_circles_once_a_bar_at_each_tempo_and_runs_on_in_silence(rig, isled):
    chip = fit(rig.add_adapter(1), "is31fl3216")
    rig.recording = False
    isled.start(section("ring", chip) + "[audio]\nsource = none\n")
    isled.manager.SetEffect("ring", "comet", {"period": "4beats", "color": "white"})

    def follow(tempo, feed):
        """Waits until the head has kept its distance from the music for a bar."""
        seen = []

        def lead(samples):
            return statistics.mode(ahead for _, ahead in samples)

        def has_held():
            beats, light = now() * tempo / 60, chip.light
            if feed:
                feed.send(levels(tempo, beats))
            seen.append((beats, round(light.index(max(light)) - beats * LEDS / 4) % LEDS))
            time.sleep(0.02)  # the pace of a real feed
            bar = [sample for sample in seen if sample[0] > beats - 4]
            near = [(ahead - lead(bar) + 1) % LEDS <= 2 for _, ahead in bar]
            # The head is at 9% of the turn, so on a beat it is 1.4 LEDs short of a quarter.
            on_a_beat = not feed or lead(bar) % 4 in (2, 3)
            return len(bar) < len(seen) and statistics.mean(near) > 0.8 and on_a_beat

        wait_until(has_held, lambda: f"the comet to keep {tempo} beats a minute: {seen[-50:]}")

    with isled.manager.OpenAudioFeed().to_socket() as feed:
        for tempo in 75, 150:
            follow(tempo, feed)
    follow(120, None)

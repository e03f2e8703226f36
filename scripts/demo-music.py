#!/usr/bin/python3
"""Writes a short tune to a WAV file, so that the demo needs no recording."""

import array
import math
import random
import sys
import wave

RATE = 32000
BEAT = 0.5
CHORDS = [(57, 60, 64), (53, 57, 60), (48, 52, 55), (55, 59, 62)]  # Am, F, C, G as MIDI notes
BEATS_PER_CHORD = 4


def pitch(note: int) -> float:
    return 440 * math.pow(2, (note - 69) / 12)


def pluck(note: int, age: float, decay: float) -> float:
    phase = 2 * math.pi * pitch(note) * age
    return (math.sin(phase) + math.sin(2 * phase) / 3) * math.exp(-age / decay)


def sample(time: float) -> float:
    chord = CHORDS[int(time / BEAT) // BEATS_PER_CHORD]
    in_beat = time % BEAT
    step, in_step = divmod(time, BEAT / 4)
    since_hat = (time + BEAT / 2) % BEAT

    kick = math.sin(2 * math.pi * (50 * in_beat + 2 * (1 - math.exp(-in_beat / 0.03))))
    arpeggio = pluck(chord[int(step) % 3] + 12 * (int(step) // 3 % 4), in_step, 0.07)
    return (0.5 * kick * math.exp(-in_beat / 0.12)
            + 0.12 * pluck(chord[0] - 12, time % (2 * BEAT), 0.4)
            + 0.2 * arpeggio
            + 0.15 * random.uniform(-1, 1) * math.exp(-since_hat / 0.04))


def main() -> None:
    length = int(len(CHORDS) * BEATS_PER_CHORD * BEAT * RATE)
    samples = array.array("h", (int(28000 * sample(i / RATE)) for i in range(length)))
    with wave.open(sys.argv[1], "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.tobytes())


if __name__ == "__main__":
    main()

"""Runs the benchmarks that are named, or all, each on a stand of its own. See scripts/bench."""

import sys

import animation
import audio
import calls
import inputs
import light
import music
import scale
from harness.stand import stand

BENCHMARKS = {
    "rest": animation.rest,
    "bytes": calls.wire_bytes,
    "call": calls.call_to_write,
    "input": inputs.input_to_write,
    "conditions": inputs.many_conditions,
    "start": calls.start_to_light,
    "rainbow": animation.rainbow,
    "noise": animation.noise,
    "load": animation.load,
    "scale": scale.tenfold,
    "overload": animation.overload,
    "full-bus": animation.full_bus,
    "sound": audio.beside_cava,
    "reactions": audio.reactions,
    "music": music.beats,
    "light": light.on_music,
}


def main(names):
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"the benchmarks are: {', '.join(BENCHMARKS)}")
    for name in names or BENCHMARKS:
        with stand() as parts:
            for figure in BENCHMARKS[name](parts):
                print(figure, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

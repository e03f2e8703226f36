"""What real music does to the light of a chip model: its flashes, its steadiness and its bands."""

import statistics

import numpy

import corpus
import music
from harness.basics import built

ROWS_PER_SECOND = 200
LEDS, CHANNELS = 16, 72
FULL = 20000 / 4 * 255 / 256  # microamps: the matrix chip lights each LED a quarter of the time
GAMMA = 2.2
FLASH = 0.1
MOST_FLASHES = 3
SETTLED = 5 * ROWS_PER_SECOND
EFFECTS = ["pulse", "beat", "vu", "spectrum"]

# A column for each way of seeing: red, green, blue, all alike, and luminance.
OBSERVERS = numpy.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1 / 3] * 3, [0.2126, 0.7152, 0.0722]]).T

BOARD = """
[audio]
flash-limit = {limit}
[chip panel]
model = is31fl3746a
bus = sim
address = 0x60
layout = rgb
[zone lights]
leds = panel.1-{leds}
effect = {effect}
{keys}
"""


def light(samples, effect, keys="", limit=MOST_FLASHES):
    """Shares of full light, by row, LED and colour."""
    board = BOARD.format(limit=limit, leds=LEDS, effect=effect, keys=keys)
    currents = numpy.frombuffer(corpus.run(built("tests/bench/light"), board, input=samples))
    return currents.reshape(-1, CHANNELS // 3, 3)[:, :LEDS] / FULL


def rises(course):
    """The rows at which a flash rises. As in WCAG 2, it swings by FLASH of full light each way."""
    found, is_high, extreme = [], False, course[0]
    changes = numpy.flatnonzero(numpy.diff(course)) + 1
    for row, value in zip(changes.tolist(), course[changes].tolist()):
        back = extreme - value if is_high else value - extreme
        if back < 0 or back >= FLASH:
            extreme = value
        if back >= FLASH:
            is_high = not is_high
            found += [row] * is_high
    return numpy.array(found)


def most_flashes(shares):
    """In any one second, for any observer of the mean light."""
    return max((numpy.searchsorted(rows, rows + ROWS_PER_SECOND) - numpy.arange(len(rows)))
               .max(initial=0) for rows in map(rises, (shares.mean(axis=1) @ OBSERVERS).T))


def describe_flashes(effect, songs):
    limited, free = ([most_flashes(light(song, effect, limit=limit)) for song in songs]
                     for limit in (MOST_FLASHES, "off"))
    return (f"most flashes of {effect} in a second, {len(songs)} excerpts: {max(limited)}; "
            f"without the limit {max(free)}; at most {MOST_FLASHES}: "
            f"{music.verdict(max(limited) <= MOST_FLASHES)}")


def describe_bands(songs):
    """Brightness is before gamma. Movement is its standard deviation."""
    spectra = [light(song, "spectrum", "colors = white")[SETTLED:, :, 0] ** (1 / GAMMA)
               for song in songs]
    for name, measure in {"brightness": numpy.mean, "movement": numpy.std}.items():
        quarters = [measure(each, axis=0).reshape(4, -1).mean(axis=1) for each in spectra]
        medians = ", ".join(f"{statistics.median(each):.2f}" for each in zip(*quarters))
        yield (f"{name} of a spectrum's quarters, from the bass up: {medians}; "
               f"the top one at its least {min(each[-1] for each in quarters):.2f}")


def on_music(_stand):
    excerpts = [each for each in corpus.excerpts() if each.part in music.PARTS["corpus"]]
    for excerpt in excerpts:
        excerpt.render()
    songs = [corpus.read_wav(each.wav).tobytes() for each in excerpts]
    for effect in EFFECTS:
        yield describe_flashes(effect, songs)
    yield from describe_bands(songs)
    for name in music.SYNTHESIZED:
        shares = light(music.synthesize(name), "pulse", limit="off")[SETTLED:, 0, 0]
        yield (f"pulse on {name}, without the limit: {len(rises(shares))} flashes; "
               f"it stays within {numpy.ptp(shares):.0%} of full light")

"""Excerpts of music with known beats, rendered from Debian packages into a cache.

corpus.txt lists them. The packages are only unpacked into the cache, never installed.
"""

import ctypes
import os
import subprocess
import tempfile
import wave
from dataclasses import dataclass
from pathlib import Path

import mido
import numpy

RATE = 48000
SECONDS = 30
PEAK = 32767 * 10 ** (-1 / 20)
LEAD_IN = 4  # seconds of a MIDI file that are played before the excerpt, for the notes that ring on
SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
ROWS_PER_BEAT = 4
CACHE = Path(os.environ.get("ISLED_CORPUS", "build-corpus")).absolute()


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, **options).stdout


def unpacked(package):
    folder = CACHE / "packages" / package
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            run("apt-get", "download", package, cwd=scratch)
            run("dpkg-deb", "-x", *Path(scratch).glob("*.deb"), "files", cwd=scratch)
            Path(scratch, "files").rename(folder)
    return folder


def read_score(path):
    """The messages of a MIDI file, each with its time, and the times of its quarter notes."""
    score = mido.MidiFile(path, clip=True)
    messages, ticks, times, tempo = [], [0], [0.0], 500000
    for message in mido.merge_tracks(score.tracks):
        ticks.append(ticks[-1] + message.time)
        times.append(times[-1] + mido.tick2second(message.time, score.ticks_per_beat, tempo))
        if message.type == "set_tempo":
            tempo = message.tempo
        elif not message.is_meta:
            messages.append((times[-1], message))
    return messages, numpy.interp(range(0, ticks[-1], score.ticks_per_beat), ticks, times)


def play_midi(path, start):
    messages, beats = read_score(path)
    first, previous = max(start - LEAD_IN, 0), 0
    excerpt = mido.MidiFile(type=0, ticks_per_beat=500)  # at the default tempo, a tick is 1 ms
    track = excerpt.add_track()
    for time, message in messages:
        if time <= start + SECONDS and (time >= first or not message.type.startswith("note")):
            tick = round(1000 * max(time - first, 0))
            track.append(message.copy(time=tick - previous))
            previous = tick
    for channel in range(16):
        all_sound_off = mido.Message("control_change", channel=channel, control=120)
        track.append(all_sound_off.copy(time=0 if channel else 2000))
    with tempfile.TemporaryDirectory() as scratch:
        excerpt.save(f"{scratch}/score.mid")
        run("fluidsynth", "-niq", "-f", os.devnull, "-r", str(RATE), "-T", "raw", "-O", "float",
            "-o", "synth.dynamic-sample-loading=1", "-F", "sound", SOUNDFONT, "score.mid",
            cwd=scratch)
        stereo = numpy.fromfile(f"{scratch}/sound", numpy.float32).reshape(-1, 2)
    return stereo.mean(axis=1)[round((start - first) * RATE):], beats


def play_recording(folder, start):
    """A song of Frets on Fire: the band, the guitar, and the notes that the player must hit."""
    raw = run("sox", "-D", "-m", "song.ogg", "guitar.ogg", "-t", "f32", "-c", "1", "-r", str(RATE),
              "-", "trim", str(start), str(SECONDS), cwd=folder)
    return numpy.frombuffer(raw, numpy.float32), read_score(folder / "notes.mid")[1]


def play_module(path, start):
    openmpt, content = ctypes.CDLL("libopenmpt.so.0"), path.read_bytes()
    load = openmpt.openmpt_module_create_from_memory2
    load.restype = ctypes.c_void_p
    module = ctypes.c_void_p(load(content, ctypes.c_size_t(len(content)), *[None] * 7))
    milliseconds = numpy.zeros((round(1000 * (start + SECONDS)), RATE // 1000), numpy.float32)
    rows = []
    for samples in milliseconds:
        openmpt.openmpt_module_read_float_mono(module, RATE, ctypes.c_size_t(len(samples)),
                                               ctypes.c_void_p(samples.ctypes.data))
        rows.append(openmpt.openmpt_module_get_current_row(module))
    openmpt.openmpt_module_destroy(module)
    on_beat = (numpy.diff(rows, prepend=-1) != 0) & (numpy.array(rows) % ROWS_PER_BEAT == 0)
    return milliseconds.ravel()[round(start * RATE):], numpy.flatnonzero(on_beat) / 1000


def write_wav(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.round().astype("<i2").tobytes())


def read_wav(path):
    with wave.open(str(path)) as file:
        return numpy.frombuffer(file.readframes(file.getnframes()), "<i2")


@dataclass
class Excerpt:
    part: str
    package: str
    path: str
    start: float
    shift: float

    @property
    def wav(self):
        return CACHE / f"{self.package}-{Path(self.path).stem}-{self.start:g}.wav"

    def render(self):
        """Makes the WAV file unless the cache has it. Returns the times of its beats."""
        grid = self.wav.with_suffix(".beats")
        if not grid.exists():
            source = unpacked(self.package) / self.path
            play = {"": play_recording, ".mid": play_midi}.get(source.suffix, play_module)
            samples, beats = play(source, self.start)
            samples = samples[:SECONDS * RATE]
            if len(samples) < SECONDS * RATE:
                raise ValueError(f"{self.path} ends before its excerpt does")
            write_wav(self.wav, samples * (PEAK / abs(samples).max()))
            numpy.savetxt(grid, beats - self.start, "%.4f")
        beats = numpy.loadtxt(grid) + self.shift
        return beats[(beats >= 0) & (beats < SECONDS)]


def excerpts():
    found = []
    for line in Path(__file__).with_name("corpus.txt").read_text().splitlines():
        if line.startswith("["):
            package, folder = line.strip("[]").split()
        elif line and not line.startswith("#"):
            part, start, shift, name = line.split(maxsplit=3)
            found.append(Excerpt(part, package, f"{folder}/{name}", float(start), float(shift)))
    return found

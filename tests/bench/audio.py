"""A 16-band spectrum beside cava's, on one private PulseAudio at the same time.

Both clocks start when the player hands a burst of noise to the server, so both include the player's
buffer. isled's stops at the first lit I2C write, and cava's at its first frame with a bar up.
"""

import ctypes
import random
import subprocess
import threading
import time

import corpus
from figures import Figure, cpu_shares, memory
from harness import now, sound, wait_until
from wire import Wire, wait_online, zone

CAVA = """
[general]
framerate = 60
bars = 16
[input]
method = pulse
[output]
method = raw
data_format = ascii
"""

BYTES_PER_MS = 4 * sound.RATE // 1000
# A player with a small buffer makes the server send to every recorder in small pieces.
CPU_TARGETS_BY_PLAYER_BUFFER_MS = {200: 0.55, 20: 0.70}
SONG, LOCK_SECONDS = "area1-game.mod", 5
CHUNK_MS, PLAYER_BUFFER_MS, BURST_MS, GAP_MS = 5, 30, 150, 1500


class Cava:
    """`frames` has the time of each frame, and whether any bar stood up."""

    def __init__(self, server):
        config = server.home / "cava.ini"
        config.write_text(CAVA)
        self.process = server.spawn("cava", "-p", config, stdout=subprocess.PIPE)
        self.frames = []
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        with self.process.popen.stdout as output:
            for line in output:
                self.frames.append((now(), bool(line.strip(b"0;\n"))))


def play_bursts(server, count):
    """Plays silence with bursts of noise, and returns when the server took the start of each."""
    pulse = ctypes.CDLL("libpulse-simple.so.0")
    pulse.pa_simple_new.restype = ctypes.c_void_p
    s16le, playback, default = 3, 1, 2**32 - 1
    spec = (ctypes.c_uint32 * 3)(s16le, sound.RATE, 2)
    buffering = (ctypes.c_uint32 * 5)(default, PLAYER_BUFFER_MS * BYTES_PER_MS, *[default] * 3)
    stream = ctypes.c_void_p(pulse.pa_simple_new(
        server.address.encode(), b"bench", playback, None, b"bursts", spec, None, buffering, None))
    assert stream, "cannot play"

    def write(samples):
        assert pulse.pa_simple_write(stream, samples, ctypes.c_size_t(len(samples)), None) == 0

    starts, chance, chunk = [], random.Random(1), CHUNK_MS * BYTES_PER_MS
    burst = sound.noise()[:BURST_MS * BYTES_PER_MS]
    for _ in range(count):
        # The odd lengths keep the bursts out of step with anyone's frames.
        write(bytes((GAP_MS + chance.randrange(100)) * BYTES_PER_MS))
        write(burst[:chunk])
        starts.append(now())
        write(burst[chunk:])
    write(bytes(GAP_MS * BYTES_PER_MS))
    pulse.pa_simple_free(stream)
    return starts


def delays(starts, frames):
    """Milliseconds from each start to the next lit frame, where it was dark before."""
    found = []
    for start in starts:
        before = [lit for moment, lit in frames if moment <= start]
        after = [moment for moment, lit in frames if moment > start and lit]
        if before and not before[-1] and after and after[0] - start < GAP_MS / 1000:
            found.append(1000 * (after[0] - start))
    assert len(found) > len(starts) / 2, f"only {len(found)} of {len(starts)} bursts showed"
    return found


def start_spectrum(stand):
    wire = Wire(stand.folder)
    wait_online(stand.isled.start(wire.chip("panel") + zone("spectrum", "panel.1-16"),
                                  env=wire.environment))
    return wire


def beside_cava(stand, bursts=30, windows=5, seconds=4):
    server = stand.server.start()
    wire, isled, cava = start_spectrum(stand), stand.isled, Cava(server)
    first = wire.count
    starts = play_bursts(server, bursts)
    # A write carries only what has changed, so the chip is dark when none has come for a while.
    frames = [(0, False)]
    for write in wire.since(first):
        if write.time - frames[-1][0] > 0.1:
            frames.append((frames[-1][0] + 0.1, False))
        frames.append((write.time, write.lit))
    yield Figure("sound to I2C write", "ms", delays(starts, frames), 0.6, "cava",
                 delays(starts, cava.frames))

    def both_show_it():
        return any(isled.manager.GetPixels("all")) and cava.frames[-1][1]

    # Steady noise would leave the bars still and the tracker without a beat.
    song = next(each for each in corpus.excerpts() if each.path.endswith(SONG))
    song.render()
    stereo = corpus.read_wav(song.wav).repeat(2).tobytes()
    for buffer_ms, most in CPU_TARGETS_BY_PLAYER_BUFFER_MS.items():
        player = server.play(stereo, seconds=3, buffer_ms=buffer_ms)  # three times over
        wait_until(both_show_it)
        time.sleep(LOCK_SECONDS)
        ours, theirs = cpu_shares([isled.process, cava.process], windows, seconds)
        assert both_show_it()
        player.kill()
        yield Figure(f"CPU for a 16-band spectrum, the player's buffer {buffer_ms} ms",
                     "% of a core", ours, most, "cava", theirs)
    yield Figure("its PSS", "MiB", [memory(isled.process)], 0.6, "cava", [memory(cava.process)])


def reactions(stand, rounds=5):
    """Each time runs from starting pactl to the server's report of the daemon's answer."""
    def reaction(event, *command):
        watcher = server.spawn("pactl", "subscribe", stdout=subprocess.PIPE)
        time.sleep(1.2)
        start = now()
        server.pactl(*command)
        with watcher.popen.stdout as events:
            next(line for line in events if f"'{event}' on source-output".encode() in line)
            elapsed = now() - start
        watcher.kill()
        return 1000 * elapsed

    server = stand.server.start()
    start_spectrum(stand)
    sinks = ["headphones", sound.SINK]
    server.add_sink(sinks[0])
    server.add_microphone()
    for sink in sinks:
        server.play(sound.noise(), sink)
    closing_times, following_times = [], []
    for i in range(rounds):
        (stream,) = wait_until(server.recordings)
        closing_times.append(reaction("remove", "move-source-output", stream, sound.MICROPHONE))
        following_times.append(reaction("new", "set-default-sink", sinks[i % 2]))
        server.wait_recording(f"{sinks[i % 2]}.monitor")
    yield Figure("closing a stream moved to a microphone", "ms", closing_times, 100)
    yield Figure("following the default sink", "ms", following_times, 1000)

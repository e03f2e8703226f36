#!/usr/bin/python3
"""isledd's 16-band spectrum beside cava's, on one private PulseAudio in one run.

Usage: tests/bench/audio.py BUILD, where BUILD is a release build with its tests.

The daemon drives 16 RGB LEDs on the test rig. The rig makes a socket for each I2C message, inside
the daemon's process, so CPU and memory are measured once more with the daemon's own simulator.
Both clocks start when the player hands a burst of noise to the server, so both include the
player's buffer.
"""

import ctypes
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))

from harness import Bus, Daemon, Programs, Rig, basics, now, sound, wait_until  # noqa: E402
from harness.chip import Chip  # noqa: E402
from harness.programs import Process  # noqa: E402

BOARD = """
    [chip panel]
    model = is31fl3746a
    bus = 1
    address = 0x60
    layout = rgb

    [zone bars]
    leds = panel.1-16
    effect = spectrum
"""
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
CHUNK_MS, PLAYER_BUFFER_MS, BURST_MS, GAP_MS = 5, 30, 150, 1500
WINDOW_SECONDS = 4


@dataclass
class Figure:
    """Samples of one quantity. `target` is the most that isled may be, as a share of cava."""

    name: str
    unit: str
    isled: list[float]
    cava: list[float] | None = None
    target: float | None = None

    def __str__(self) -> str:
        def spread(samples: list[float]) -> str:
            return (f"{statistics.median(samples):.3g} {self.unit} "
                    f"({min(samples):.3g} to {max(samples):.3g}, n={len(samples)})")

        text = f"{self.name}: isled {spread(self.isled)}"
        if self.cava:
            share = statistics.median(self.isled) / statistics.median(self.cava)
            text += f"; cava {spread(self.cava)}; ratio {share:.2f}, target {self.target}"
        return text


class Cava:
    """`frames` has the time of each frame, and whether any bar stood up."""

    def __init__(self, server: sound.SoundServer) -> None:
        config = server.home / "cava.ini"
        config.write_text(CAVA)
        self.process = server.spawn("cava", "-p", config, stdout=subprocess.PIPE)
        self.frames: list[tuple[float, bool]] = []
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with self.process.popen.stdout as output:
            for line in output:
                self.frames.append((now(), bool(line.strip(b"0;\n"))))


@dataclass
class Bench:
    server: sound.PulseAudio
    rig: Rig
    chip: Chip
    isled: Daemon


@contextmanager
def set_up() -> Iterator[Bench]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="isled-")))
        server = sound.PulseAudio(folder)
        stack.callback(server.kill)
        stack.enter_context(mock.patch.dict(os.environ, server.environment | {
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={folder}/session-bus",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/system-bus"}))
        # The rig's threads must not keep cava's reader from the clock.
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-4)

        rig = stack.enter_context(closing(Rig(folder / "rig")))
        chip = rig.add_adapter(1).add_chip("is31fl3746a", 0x60)
        bus = stack.enter_context(closing(Bus(folder / "session-bus")))
        programs = Programs(folder, rig)
        server.start()
        isled = Daemon(folder, programs, bus).start(BOARD)
        stack.callback(isled.stop)
        yield Bench(server, rig, chip, isled)


def play_bursts(server: sound.SoundServer, count: int) -> list[float]:
    """Plays silence with bursts of noise, and returns when the server took the start of each."""
    pulse = ctypes.CDLL("libpulse-simple.so.0")
    pulse.pa_simple_new.restype = ctypes.c_void_p
    s16le, playback, default = 3, 1, 2**32 - 1
    spec = (ctypes.c_uint32 * 3)(s16le, sound.RATE, 2)
    buffering = (ctypes.c_uint32 * 5)(default, PLAYER_BUFFER_MS * BYTES_PER_MS, *[default] * 3)
    stream = ctypes.c_void_p(pulse.pa_simple_new(
        server.address.encode(), b"bench", playback, None, b"bursts", spec, None, buffering, None))
    assert stream, "cannot play"

    def write(samples: bytes) -> None:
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


def delays(starts: list[float], frames: list[tuple[float, bool]]) -> list[float]:
    """Milliseconds from each start to the next lit frame, where it was dark before."""
    found = []
    for start in starts:
        before = [lit for moment, lit in frames if moment <= start]
        after = [moment for moment, lit in frames if moment > start and lit]
        if before and not before[-1] and after and after[0] - start < GAP_MS / 1000:
            found.append(1000 * (after[0] - start))
    assert len(found) > len(starts) / 2, f"only {len(found)} of {len(starts)} bursts showed"
    return found


def measure_latency(bench: Bench, cava: Cava, bursts: int) -> Figure:
    bench.rig.forget()
    starts = play_bursts(bench.server, bursts)
    frames = [(moment.time, any(moment.average)) for moment in bench.chip.history]
    return Figure("sound to light", "ms", delays(starts, frames), delays(starts, cava.frames), 0.65)


def scheduler_totals(process: Process) -> tuple[float, int]:
    """Seconds on a CPU and the number of times put on one, over the threads."""
    threads = Path(f"/proc/{process.pid}/task").iterdir()
    rows = [(thread / "schedstat").read_text().split() for thread in threads]
    return sum(int(row[0]) for row in rows) / 1e9, sum(int(row[2]) for row in rows)


def pss(process: Process) -> float:
    lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024


def measure_cost(bench: Bench, cava: Cava, windows: int, where: str) -> list[Figure]:
    def shows() -> bool:
        return any(bench.isled.manager.GetPixels("bars"))

    both = [bench.isled.process, cava.process]
    cpu: list[list[float]] = [[], []]
    memory: list[list[float]] = [[], []]
    bench.rig.recording = False
    player = bench.server.play(sound.noise(), seconds=windows * WINDOW_SECONDS + 30)
    wait_until(lambda: shows() and any(lit for _, lit in cava.frames[-1:]), "both to show it")
    time.sleep(1)
    for _ in range(windows):
        start, before = now(), [scheduler_totals(each)[0] for each in both]
        time.sleep(WINDOW_SECONDS)
        for i, process in enumerate(both):
            cpu[i].append(100 * (scheduler_totals(process)[0] - before[i]) / (now() - start))
            memory[i].append(pss(process))
    assert shows() and bench.isled.controller("panel").State == "online", "the spectrum stopped"
    player.kill()
    bench.rig.recording = True
    return [Figure(f"CPU, {where}", "% of a core", *cpu, 0.75),
            Figure(f"PSS, {where}", "MiB", *memory, 0.6)]


def measure_rest(bench: Bench, seconds: float) -> list[Figure]:
    bench.chip.wait_lit([])
    time.sleep(3)
    bench.rig.forget()
    before = scheduler_totals(bench.isled.process)[1]
    time.sleep(seconds)
    wakeups = scheduler_totals(bench.isled.process)[1] - before
    name = f"{seconds:g} s with nothing playing"
    return [Figure(name, "wake-ups", [wakeups]), Figure(name, "I2C messages", [len(bench.rig.log)])]


def measure_reactions(server: sound.PulseAudio, rounds: int) -> list[Figure]:
    """Each time runs from starting pactl to the server's report of the daemon's answer."""
    def reaction(event: str, *command: str) -> float:
        watcher = server.spawn("pactl", "subscribe", stdout=subprocess.PIPE)
        time.sleep(1.2)
        start = now()
        server.pactl(*command)
        with watcher.popen.stdout as events:
            next(line for line in events if f"'{event}' on source-output".encode() in line)
            elapsed = now() - start
        watcher.kill()
        return 1000 * elapsed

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
    return [Figure("closing a stream moved to a microphone", "ms", closing_times),
            Figure("following the default sink", "ms", following_times)]


def measure(build: Path, bursts: int = 30, windows: int = 5, rest: float = 30) -> list[Figure]:
    with mock.patch.object(basics, "BUILD", build.resolve()), set_up() as bench:
        cava = Cava(bench.server)
        figures = [measure_latency(bench, cava, bursts)]
        figures += measure_cost(bench, cava, windows, "on the rig")
        figures += measure_rest(bench, rest)
        bench.isled.stop()
        bench.isled.start(BOARD, "--simulate")
        figures += measure_cost(bench, cava, windows, "simulated")
        cava.process.kill()
        return figures + measure_reactions(bench.server, rounds=5)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(*measure(Path(sys.argv[1])), sep="\n")

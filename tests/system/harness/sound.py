"""Private sound servers with null sinks, and sound to play into them. They see no sound card."""

import functools
import math
import os
import random
import signal
import socket
import subprocess
from array import array

from .basics import DEADLINE, now, wait_until
from .programs import Process

RATE = 48000
SINK, MONITOR, MICROPHONE = "speakers", "speakers.monitor", "microphone"


def one_second(wave):
    """Stereo samples from wave(time), which gives (left, right) from -1 to 1."""
    values = (each for i in range(RATE) for each in wave(i / RATE))
    return array("h", (round(32767 * each) for each in values)).tobytes()


@functools.cache
def tone(hertz, decibels=-10, right=True):
    def wave(time):
        value = 10 ** (decibels / 20) * math.sin(2 * math.pi * hertz * time)
        return value, value * right

    return one_second(wave)


@functools.cache
def noise(decibels=-15):
    """White, with that RMS."""
    source, reach = random.Random(1), 10 ** (decibels / 20) * math.sqrt(3)
    return one_second(lambda time: [source.uniform(-reach, reach)] * 2)


@functools.cache
def drum():
    """A kick at 120 bpm over a chord."""
    def wave(time):
        age = time % 0.5
        kick = math.sin(2 * math.pi * 55 * age) * math.exp(-age / 0.08)
        chord = sum(math.sin(2 * math.pi * hertz * time) for hertz in (262, 330, 392))
        return [0.6 * kick + 0.05 * chord] * 2

    return one_second(wave)


SILENCE = bytes(4 * RATE)


def wait_audio(isled, state, detail=""):
    """Waits for that AudioState, with those words in AudioDetail."""
    __tracebackhide__ = True
    manager = isled.manager
    wait_until(lambda: manager.AudioState == state and detail in manager.AudioDetail,
               lambda: f"{state} ({detail}), not {manager.AudioState} ({manager.AudioDetail})")


def hear_for(isled, seconds):
    """The daemon's level over a stretch of time, for showing that something does not happen."""
    heard, end = [], now() + seconds
    wait_until(lambda: heard.append(isled.manager.GetLevels()["level"]) or now() > end)
    return heard


class SoundServer:
    """Not yet started. Its programs have a home and a runtime folder of their own."""

    def __init__(self, folder):
        self.home = folder / "sound"
        self.home.mkdir(mode=0o700)
        self.socket = self.home / "pulse/native"
        self.address = f"unix:{self.socket}"
        self.as_user = {}
        self.environment = {"HOME": str(self.home), "XDG_RUNTIME_DIR": str(self.home),
                            "XDG_CONFIG_HOME": str(self.home), "PULSE_SERVER": self.address}
        self.processes = []

    def run_as(self, user):
        """Takes an entry of pwd. Call it first, and as root."""
        os.chown(self.home, user.pw_uid, user.pw_gid)
        self.as_user = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}

    def _options(self):
        return {"env": os.environ | self.environment | {"LC_ALL": "C"}} | self.as_user

    def spawn(self, *command, **options):
        """Starts a program that ends with the server."""
        log = self.home / f"{command[0]}.log"
        self.processes.append(Process(list(map(str, command)), log, **self._options(), **options))
        return self.processes[-1]

    def _wait_for_socket(self, path):
        def accepts():
            with socket.socket(socket.AF_UNIX) as probe:
                return probe.connect_ex(str(path)) == 0

        wait_until(accepts, lambda: f"{path}: {self.processes[-1].log}")

    def pactl(self, *arguments):
        return subprocess.run(["pactl", *map(str, arguments)], check=True, text=True,
                              stdout=subprocess.PIPE, timeout=DEADLINE, **self._options()).stdout

    def list(self, kind):
        return [line.split("\t") for line in self.pactl("list", "short", kind).splitlines()]

    def recordings(self):
        """The source of each recording stream, by the stream's number."""
        streams = self.list("source-outputs")
        names = {row[0]: row[1] for row in self.list("sources")}
        return {row[0]: names.get(row[1]) for row in streams}

    def wait_recording(self, *sources):
        __tracebackhide__ = True
        wait_until(lambda: tuple(self.recordings().values()) == sources,
                   lambda: f"recordings of {sources}, not {self.recordings()}")

    def client_numbers(self, name):
        """The server's number for each connection of that program."""
        clients = self.pactl("list", "clients").split("Client #")
        return [each.split()[0] for each in clients if f'application.name = "{name}"' in each]

    def play(self, second, sink=SINK, seconds=60, buffer_ms=200):
        """Repeats a second of sound until the process that this returns is stopped."""
        path = self.home / f"{len(self.processes)}.raw"
        path.write_bytes(second * seconds)
        with open(path, "rb") as samples:
            path.unlink()
            return self.spawn("pacat", "--raw", f"--rate={RATE}", f"--latency-msec={buffer_ms}",
                              f"--device={sink}", stdin=samples)

    def freeze(self):
        self.process.signal(signal.SIGSTOP)

    def thaw(self):
        self.process.signal(signal.SIGCONT)

    def kill(self):
        while self.processes:
            self.processes.pop().kill()


class PulseAudio(SoundServer):
    # Without norewinds a null sink sleeps for up to 2 s before it notices a new stream.
    NULL_SINK = f"module-null-sink rate={RATE} norewinds=1"

    def start(self, *modules):
        """Further modules, each with its arguments, are loaded before any client can connect."""
        modules = [f"{self.NULL_SINK} sink_name={SINK}", *modules, "module-native-protocol-unix"]
        self.process = self.spawn(
            "pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
            "--realtime=no", "--high-priority=no", *(f"--load={each}" for each in modules))
        self._wait_for_socket(self.socket)
        return self

    def add_sink(self, name):
        return self.pactl("load-module", *self.NULL_SINK.split(), f"sink_name={name}").strip()

    def add_microphone(self):
        """It hears a loud tone."""
        self.pactl("load-module", "module-sine-source", f"source_name={MICROPHONE}")
        self.pactl("set-default-source", MICROPHONE)


class PipeWire(SoundServer):
    # These keep WirePlumber 0.4 and 0.5 from looking for devices.
    POLICY_ONLY = {
        "main.lua.d/90-enable-all.lua":
            'load_module("metadata") default_access.enable() device_defaults.enable()',
        "bluetooth.lua.d/90-enable-all.lua": "",
        "wireplumber.conf.d/no-devices.conf":
            "wireplumber.profiles = { main = { hardware.audio = disabled "
            "hardware.bluetooth = disabled hardware.video-capture = disabled } }",
    }

    def start(self):
        for name, text in self.POLICY_ONLY.items():
            path = self.home / "wireplumber" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        self.spawn("pipewire")
        self._wait_for_socket(self.home / "pipewire-0")
        self.spawn("wireplumber")
        self.process = self.spawn("pipewire-pulse")
        self._wait_for_socket(self.socket)
        self.add_sink(SINK)
        self._make_default("sink", SINK)
        return self

    def _make_default(self, kind, name):
        def done():
            subprocess.run(["pactl", f"set-default-{kind}", name], stderr=subprocess.DEVNULL,
                           timeout=DEADLINE, **self._options())
            return f"Default {kind.title()}: {name}\n" in self.pactl("info")

        wait_until(done, f"{name} to become the default {kind}")

    def add_sink(self, name):
        return self.pactl("load-module", "module-null-sink", f"sink_name={name}").strip()

    def link(self, sink, into=SINK):
        """Joins a sink's monitor to another sink port by port, as effect hosts do."""
        for side in ["FL", "FR"]:
            command = ["pw-link", f"{sink}:monitor_{side}", f"{into}:playback_{side}"]
            wait_until(lambda: subprocess.run(command, timeout=DEADLINE,
                                              **self._options()).returncode == 0, "the ports")

    def add_microphone(self):
        """It hears nothing."""
        self.pactl("load-module", "module-null-sink", f"sink_name={MICROPHONE}",
                   "media.class=Audio/Source/Virtual")
        self._make_default("source", MICROPHONE)

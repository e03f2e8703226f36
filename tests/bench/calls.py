"""What one change costs: its bytes on the wire, and the time until they leave."""

import subprocess
import time

from figures import Figure
from harness import now, wait_until
from harness.basics import built
from harness.daemon import ISLEDD
from wire import Wire, wait_online

# The model, its layout, and the bytes for one LED and for all, counted from another driver's code.
PEERS = [
    ("is31fl3216", "mono", "Linux", 6, 96),
    ("is31fl3196a", "mono", "Linux", 15, 90),
    ("sn3199", "mono", "Linux", 15, 135),
    ("is31fl3746a", "rgb", "QMK", 86, 86),
]
# A board, its maker, the most bytes for one LED and for all, and what the maker's library sends.
MAKERS = [
    ("scroll-phat-hd", "Pimoroni", (3, 137), (163, 163)),
    ("adafruit-13x9", "Adafruit", (11, 367), (367, 367)),
    ("piglow", "Pimoroni", (6, 23), (23, 23)),
]
ONE_COLOR = "[zone lights]\nleds = all\ncolor = orange\n"


def wire_bytes(stand):
    wire, isled = Wire(stand.folder), stand.isled
    isled.start("".join(wire.chip(model, model, bus, layout=layout)
                        for bus, (model, layout, *_) in enumerate(PEERS))
                + "".join(f"[chip {board}]\nboard = {board}\nbus = {wire.node(bus)}\n"
                          for bus, (board, *_) in enumerate(MAKERS, len(PEERS))),
                env=wire.environment)
    wait_online(isled)

    def cost(target, color):
        first = wire.count
        isled.manager.SetColor(target, color)
        time.sleep(0.2)
        return [sum(write.size for write in wire.since(first))]

    for model, _, peer, one, every in PEERS:
        cost(model, "#404040")
        yield Figure(f"{model}, one bright LED among dim ones", "bytes",
                     cost(f"{model}.2", "#808080"), None, peer, [one])
        cost(model, "#a0a0a0")
        cost(model, "#b0b0b0")
        yield Figure(f"{model}, one LED", "bytes", cost(f"{model}.2", "#808080"), None, peer, [one])
        yield Figure(f"{model}, all LEDs", "bytes", cost(model, "#c0c0c0"), None, peer, [every])
    for board, maker, targets, theirs in MAKERS:
        cost(board, "#a0a0a0")
        cost(board, "#b0b0b0")
        one = max(cost(f"{board}.14", "#808080"), cost(f"{board}.1", "#808080"))
        cost(board, "#c0c0c0")
        costs = one, cost(board, "#d0d0d0")
        for what, ours, most, peer in zip(("one LED", "all LEDs"), costs, targets, theirs):
            yield Figure(f"{board}, {what} ({maker}'s library: {peer})", "bytes", ours, most)
    stand.programs.run(built("tests/unit/test-chips-burst"))
    yield "random changes: an exhaustive search finds no fewer bytes, on any chip"


def call_to_write(stand, pairs=1000):
    wire, isled = Wire(stand.folder), stand.isled
    wait_online(isled.start(wire.chip("panel") + ONE_COLOR, env=wire.environment))
    first = wire.count
    output = subprocess.check_output([built("tests/bench/caller"), str(pairs), "SetColor",
                                      "panel", "teal", "orange"])
    pings, calls = zip(*(map(int, line.split()) for line in output.splitlines()))
    writes = (1e6 * write.time for write in wire.since(first))
    delays = [next(time for time in writes if time > call) - call for call in calls]
    yield Figure("SetColor to its I2C write", "µs", delays, 2, "Ping round trip", pings)


def start_to_light(stand, rounds=40):
    """The light is on with the last write of the start-up. No SDB line adds its waits."""
    wire, isled = Wire(stand.folder), stand.isled
    isled.write_config(wire.chip("panel") + ONE_COLOR)
    command = [built(ISLEDD), "--session", "--config", isled.config, "--state-dir", isled.state_dir]
    environment = stand.programs.environment(wire.environment)
    starts, calls = [], []
    for _ in range(rounds):
        first, start = wire.count, now()
        with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as daemon:
            time.sleep(0.2)
            writes = wire.since(first)
            assert any(write.lit and write.size > 72 for write in writes), "no picture was sent"
            starts.append(1000 * (writes[-1].time - start))

            start = now()
            subprocess.run(["busctl", "--user", "call", "org.isled", "/org/isled",
                            "org.freedesktop.DBus.Peer", "Ping"], check=True)
            calls.append(1000 * (now() - start))
            daemon.terminate()
        wait_until(lambda: not isled.client.ask_bus("NameHasOwner", "s", "org.isled"))
    yield Figure("start to first light", "ms", starts, 3, "one busctl call", calls)

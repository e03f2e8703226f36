"""What the daemon costs at rest and in motion, and how it keeps time."""

import statistics
import time
from contextlib import ExitStack, closing

from figures import Figure, cpu_shares, memory, percentile, wakeups
from harness import now, sound
from harness.basics import built
from wire import Wire, start_another, wait_online, zone

FPS = 60


def rest(stand, seconds=30):
    stand.server.start()
    cases = {
        "a still picture": ("is31fl3746a", "solid", "static"),
        "a breath that the chip runs": ("sn3199", "breathe", "chip"),
        "a blink that the chip runs": ("is31fl3216", "blink", "chip"),
        "a spectrum with nothing playing": ("is31fl3746a", "spectrum", None),
    }
    with ExitStack() as stack:
        running = []
        for i, (model, effect, engine) in enumerate(cases.values()):
            wire = Wire(stand.folder, str(i))
            isled, bus = start_another(stand, str(i), wire.chip("chip", model) + zone(effect),
                                       wire.environment)
            stack.enter_context(closing(bus))
            stack.callback(isled.stop)
            if engine:
                assert isled.controller("chip").Engine == engine
            else:
                sound.wait_audio(isled, "idle")
            running.append((isled.process, wire))
        time.sleep(3)
        before = [(wakeups(process), wire.count) for process, wire in running]
        time.sleep(seconds)
        for name, (process, wire), (woken, count) in zip(cases, running, before):
            yield Figure(f"{name}, {seconds} s", "wake-ups", [wakeups(process) - woken], 0)
            yield Figure(f"{name}, {seconds} s", "writes", [wire.count - count], 0)


def frame_timing(writes, start, end):
    """A frame is the first write in each 60th of a second. One with no write counts as late."""
    lateness = {}
    for write in writes:
        frame = int(write.time * FPS)
        lateness.setdefault(frame, 1000 * (write.time - frame / FPS))
    frames = range(int(start * FPS) + 1, int(end * FPS))
    late = [lateness.get(frame, 1000 / FPS) for frame in frames]
    tenth = len(late) // 10
    drift = statistics.median(late[-tenth:]) - statistics.median(late[:tenth])
    yield Figure("a frame's lateness", "ms", late)
    yield Figure("its 99th percentile", "ms", [percentile(late, 0.99)], 2)
    yield Figure("drift, from the first tenth to the last", "ms", [drift])


def rainbow(stand, windows=12, seconds=5):
    wire, bare_wire = Wire(stand.folder), Wire(stand.folder, "bare")
    isled = stand.isled.start(wire.chip("panel") + zone("rainbow"), env=wire.environment)
    wait_online(isled)
    bare = stand.programs.start(built("tests/bench/bare-loop"), bare_wire.node(),
                                env=bare_wire.environment)
    time.sleep(2)
    start, first, allocations = now(), wire.count, wire.allocations
    ours, theirs = cpu_shares([isled.process, bare], windows, seconds)
    end, allocated = now(), wire.allocations - allocations
    yield Figure("CPU for a rainbow on 72 channels", "% of a core", ours, 1.5, "bare loop", theirs)
    yield Figure(f"allocations in {round((end - start) * FPS)} frames", "", [allocated], 0)
    yield from frame_timing(wire.since(first), start, end)


def noise(stand, windows=12, seconds=2):
    """Three daemons run side by side, so that other load on the machine weighs on each alike."""
    effects = ["rainbow", "plasma", "fire"]
    wires = [Wire(stand.folder, effect) for effect in effects]
    with ExitStack() as stack:
        processes = []
        for effect, wire in zip(effects, wires):
            board = f"[chip panel]\nboard = adafruit-13x9\nbus = {wire.node()}\nid-check = no\n"
            isled, bus = start_another(stand, effect, board + zone(effect), wire.environment)
            stack.enter_context(closing(bus))
            stack.callback(isled.stop)
            processes.append(isled.process)
        time.sleep(2)
        before = [wire.allocations for wire in wires]
        shares = cpu_shares(processes, windows, seconds)
        for effect, wire, ours, allocations in list(zip(effects, wires, shares, before))[1:]:
            yield Figure(f"CPU for {effect} on 351 channels", "% of a core", ours, 2, "rainbow",
                         shares[0])
            yield Figure(f"allocations in {windows * seconds * FPS} frames", "",
                         [wire.allocations - allocations], 0)


def load(stand, windows=5, seconds=4):
    cpu, pss, own = {}, {}, {}
    for chips in (6, 60):
        wire = Wire(stand.folder, str(chips))
        board = "".join(wire.chip(f"panel{i}", bus=i % 8, place=i // 8) for i in range(chips))
        isled = stand.isled.start(board + zone("rainbow"), env=wire.environment)
        wait_online(isled)
        time.sleep(1)
        (cpu[chips],) = cpu_shares([isled.process], windows, seconds)
        pss[chips], own[chips] = [memory(isled.process)], [memory(isled.process, "Anonymous")]
        isled.stop()
    for name, unit, samples in [("CPU", "% of a core", cpu), ("PSS", "MiB", pss),
                                ("anonymous memory", "MiB", own)]:
        yield Figure(f"{name} for 60 matrix chips", unit, samples[60], 10, "for 6", samples[6])


def overload(stand, chips=8, seconds=10, colors=40):
    """A round is every chip's 74 bytes of 9 bits, at 100 kHz. Polling adds to a colour's time."""
    round_time = chips * 74 * 9 / 100_000
    board = "".join(f"[chip panel{i}]\nmodel = is31fl3746a\nbus = sim\naddress = {0x60 + i}\n"
                    "layout = rgb\n" for i in range(chips))
    board += "[effect storm]\ntype = keyframes\nkeys = #432 #fec\nperiod = 700ms\nspread = 1\n"
    isled = stand.isled.start(board + zone("storm"), env={"ISLED_SIM_BUS_HZ": "100000"})
    wait_online(isled)

    def counts(name):
        return [isled.controller(f"panel{i}").GetStatistics()[name] for i in range(chips)]

    before = counts("frames"), counts("dropped")
    time.sleep(seconds)
    sent, dropped = ([(late - early) / seconds for early, late in zip(*pair)]
                     for pair in zip(before, (counts("frames"), counts("dropped"))))
    yield Figure(f"frames sent to each of {chips} chips on a 100 kHz bus", "a second", sent)
    yield Figure("frames dropped", "a second", dropped)
    yield Figure("the most that one chip got, over the least", "", [max(sent) / min(sent)])

    rounds = []
    for i in range(colors):
        led, (color, light) = f"panel{i % chips}.24", [("#f00", b"\xff\0\0"),
                                                       ("#00f", b"\0\0\xff")][i // chips % 2]
        time.sleep(round_time * (1 + i / colors))
        start = now()
        isled.manager.SetColor(led, color)
        while isled.manager.GetLight(led) != light:
            assert now() < start + 5, "the colour never showed"
            time.sleep(0.001)
        rounds.append((now() - start) / round_time)
    yield Figure("SetColor to light", "rounds", rounds)
    yield Figure("the slowest", "rounds", [max(rounds)], 2)


def full_bus(stand, windows=10, seconds=1):
    """The wire allows one frame of the IS31FL3741 for each 367 bytes of 9 bits, at 400 kHz."""
    allowed = 400_000 / (367 * 9)
    board = "[daemon]\nfps = 240\n[chip panel]\nboard = adafruit-13x9\nbus = sim\n"
    board += "[effect storm]\ntype = keyframes\nkeys = #888 #fff\nperiod = 300ms\nspread = 1\n"
    isled = stand.isled.start(board + zone("storm"), env={"ISLED_SIM_BUS_HZ": "400000"})
    wait_online(isled)
    rates, sizes = [], []
    for _ in range(windows):
        before, start = isled.controller("panel").GetStatistics(), now()
        time.sleep(seconds)
        after = isled.controller("panel").GetStatistics()
        rates.append((after["frames"] - before["frames"]) / (now() - start))
        sizes.append((after["bytes"] - before["bytes"]) / (after["frames"] - before["frames"]))
    yield Figure("a frame of 351 changing channels", "bytes", sizes, 367)
    yield Figure("frames on a 400 kHz bus", "a second", rates)
    yield Figure(f"short of the {allowed:.0f} that the wire allows", "%",
                 [100 * (1 - rate / allowed) for rate in rates], 10)

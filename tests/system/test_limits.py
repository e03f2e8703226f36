"""Each stated limit, just below and far above, and short input that could stand for much work.

The programs run under a cap on memory and on processor time, which a busy machine does not use up.
The caps are many times what is needed, and stop only work that grows faster than its input.
"""

import resource

import pytest
from harness import DBusError
from harness.basics import built
from harness.daemon import ISLEDD

MIB = 1 << 20
CPU_SECONDS = 30
MEMORY_MIB = 1024
LEDS = 256 * 72


@pytest.fixture
def capped(programs):
    """Options for a program. A sanitizer maps terabytes, so it has to watch the memory itself."""
    sanitized = b"san_init" in built(ISLEDD).read_bytes()
    environment = programs.environment()

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_MIB * MIB, MEMORY_MIB * MIB))

    return {"preexec_fn": cap,
            "env": {name: f"{environment[name]}:hard_rss_limit_mb={MEMORY_MIB}"
                    for name in ["ASAN_OPTIONS", "TSAN_OPTIONS"]}}


@pytest.fixture
def check(isled, capped):
    """Runs --check with each text as a file of its own."""

    def run(texts, status):
        isled.write_config("")
        folder = isled.config.parent / "conf.d"
        folder.mkdir(exist_ok=True)
        for number, text in enumerate(texts):
            (folder / f"{number}.ini").write_text(text)
        return isled.check(status=status, timeout=20 * CPU_SECONDS, **capped)

    return run


def each(count, template):
    return "".join(template.format(n=n, next=n + 1) for n in range(count))


def chips(count=256):
    return "".join(f"[chip c{n}]\nmodel=is31fl3746a\nbus=sim:{n // 16}\naddress={0x60 + n % 16}\n"
                   for n in range(count))


def leds(count):
    return "".join(f"[led d{n}]\nchip=c{n // 72}\nchannels={n % 72 + 1}\n" for n in range(count))


def wrapped(word, count):
    """A list that goes on over lines."""
    return "".join(f"\n {f'{word} ' * min(500, count - done)}" for done in range(0, count, 500))


def nested(depth, section, key, last):
    return [chips(1), each(depth - 1, f"[{section} n{{n}}]\n{key}=n{{next}}\n"),
            f"[{section} n{depth - 1}]\n{last}\n"]


def frames(count):
    return "[effect e]\ntype=frames\n" + each(count, "frame-{next}=red\n")


def colors(size):
    """An effect whose keys have about so many bytes."""
    return f"[effect e]\ntype=solid\ncolors={wrapped('red', size // 4)}\n"


# What makes the files from a number; a number that fits, one far above, and the refusal.
LIMITS = {
    "file": (lambda n: [(";" * 15 + "\n") * (n // 16)], MIB, 64 * MIB, "limit of 1 MiB"),
    "line": (lambda n: [";" * n], 16384, MIB, "limit of 16 KiB"),
    "name": (lambda n: [f"[cue {'n' * n}]"], 64, 16000, "limit of 64 bytes"),
    "chips": (lambda n: [chips(n)], 256, 15000, "limit of 256 [chip]"),
    "leds": (lambda n: [chips(), leds(n)], 4096, LEDS, "limit of 4096 [led]"),
    "zones": (lambda n: [chips(1), each(n, "[zone z{n}]\nleds=c0\n")],
              4096, 45000, "limit of 4096 [zone]"),
    "cues": (lambda n: [chips(1), each(n, "[cue q{n}]\n")], 4096, 80000, "limit of 4096 [cue]"),
    "effects": (lambda n: [each(n, "[effect e{n}]\nbased-on=comet\n")],
                4000, 30000, "limit of 4096 [effect]"),
    "frames": (lambda n: [frames(n)], 256, 60000, "limit of 256 frames"),
    "keyframes": (lambda n: [f"[effect e]\ntype=keyframes\nkeys={wrapped('red', n)}"],
                  256, 16000, "limit of 256 keys"),
    "an effect's keys": (lambda n: [colors(n)], 65500, 1000000, "limit of 64 KiB"),
    "all keys": (lambda n: [colors(64000), each(n, "[effect h{n}]\nbased-on=e\n")],
                 63, 4000, "limit of 4194304 bytes"),
    "zones in zones": (lambda n: nested(n, "zone", "leds", "leds=c0"), 32, 4096, "limit of 32"),
    "zones in earlier zones": (lambda n: [chips(1), "[zone n0]\nleds=c0\n",
                                          each(n - 1, "[zone n{next}]\nleds=n{n}\n")],
                               32, 4096, "limit of 32"),
    "effects on effects": (lambda n: nested(n, "effect", "based-on", "type=solid"),
                           32, 4000, "limit of 32"),
    "a target's LEDs": (lambda n: [chips(), f"[zone z]\nleds={wrapped('all', n)}"],
                        100000 // LEDS, 250000, "limit of 100000 LEDs"),
    "the zones' LEDs": (lambda n: [chips(), each(n, "[zone z{n}]\nleds=all\n")],
                        300000 // LEDS, 4096, "limit of 300000 LEDs"),
    "the cues' LEDs": (lambda n: [chips(), each(n, "[cue q{n}]\n")],
                       1000000 // LEDS, 4096, "limit of 1000000 LEDs"),
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_configuration_may_reach_each_limit(check, limit):
    make, fitting, _, _ = LIMITS[limit]
    assert check(make(fitting), status=0).stderr == ""


@pytest.mark.parametrize("limit", LIMITS)
def test_a_configuration_far_past_a_limit_is_refused(check, limit):
    make, _, far, refusal = LIMITS[limit]
    assert refusal in check(make(far), status=1).stderr


LONG = "x" * 56
COSTLY = {
    "ranges": (lambda: [chips(), leds(4096), f"[cue q]\ntarget={wrapped('d0-4095', 120000)}"],
               "limit of 100000 LEDs"),
    "misspelt effects": (lambda: [each(4000, f"[effect {LONG}{{n}}]\ntype=solid\n"),
                                  each(4096, f"[cue q{{n}}]\neffect={LONG}y{{n}}\n")],
                         "did you mean"),
    "misspelt chips": (lambda: [chips().replace("[chip c", f"[chip {LONG}"),
                                each(4096, f"[led d{{n}}]\nchip={LONG}y{{n}}\nchannels=1\n")],
                       "did you mean"),
    "one misspelt target": (lambda: [chips(), f"[zone z]\nleds={wrapped('c0:1', 50000)}"],
                            "did you mean 'c0.1'"),
    "the LEDs of a broken chip": (
        lambda: [chips(255), f"[chip b]\n[zone z]\nleds={wrapped('b.1', 50000)}"],
        "lacks the key 'model'"),
    "unknown keys": (lambda: ["[cue q]\n" + each(50000, "k{n}=\n")], "and 49500 more mistakes"),
    "broken lines": (lambda: ["?\n" * (MIB // 2)], "is not 'key = value'"),
    "inherited frames": (lambda: [frames(256), each(4096, "[cue q{n}]\neffect=e\n")],
                         "limit of 4194304 bytes"),
}


@pytest.mark.parametrize("shape", COSTLY)
def test_a_costly_mistake_is_refused_in_a_page_or_so(check, shape):
    make, refusal = COSTLY[shape]
    errors = check(make(), status=1).stderr
    assert refusal in errors and errors.count("\n") <= 501


def test_zones_that_double_at_each_step_do_not_explode(check):
    doubling = each(31, "[zone n{n}]\nleds=n{next} n{next}\n") + "[zone n31]\nleds=c0.1-2\n"
    assert "zone n0: c0.1 c0.2\n" in check([chips(1), doubling], status=0).stdout


def refused(call, *arguments):
    with pytest.raises(DBusError, match="LimitExceeded") as error:
        call(*arguments)
    return error.value.message


def test_calls_may_reach_each_limit_and_no_more(isled, capped):
    isled.start(chips(1), **capped)
    manager = isled.manager
    most_keys = {"type": "frames"} | {f"frame-{n + 1}": "red" for n in range(256)}

    manager.SetColor("c0.1".ljust(16384), "red")
    assert "16 KiB" in refused(manager.SetColor, "c0.1 " * MIB, "red")
    manager.SetEffect("c0.2", "solid", most_keys)
    assert "320" in refused(manager.SetEffect, "c0.2", "solid", {f"k{n}": "" for n in range(20000)})
    assert "64 bytes" in refused(manager.SetEffect, "c0.2", "solid", {"k" * MIB: ""})
    manager.SetEffect("c0.3", "solid", {"colors": "red " * 4096})
    assert "16 KiB" in refused(manager.SetEffect, "c0.3", "solid", {"colors": "red " * MIB})
    assert "64 KiB" in refused(manager.SetEffect, "c0.3", "solid",
                               most_keys | {f"frame-{n + 1}": "red " * 4000 for n in range(200)})
    assert "64 bytes" in refused(manager.Play, "n" * MIB, "c0.4", "solid")
    for number in range(256):
        manager.Play(f"{number:064}", "c0.4", "solid", {"color": "blue"})
    assert "256" in refused(manager.Play, "another", "c0.4", "solid")
    assert manager.GetPixels("c0.1-5") == b"\xff" * 12 + b"\0" * 3


def test_the_largest_board_runs(isled, capped):
    isled.start(chips() + each(16, "[zone z{n}]\nleds=all\n"), **capped)
    manager = isled.manager

    manager.Draw("pixels", "all", b"\x80" * 3 * LEDS)
    assert "55296" in refused(manager.Draw, "pixels", "all", bytes(8 * MIB))
    assert manager.GetPixels("all " * 5) == b"\x80" * 3 * LEDS
    assert "100000 LEDs" in refused(manager.GetPixels, "all " * 4096)
    for number in range(500000 // LEDS - 1):
        manager.Play(f"layer-{number}", "all", "solid")
    assert "500000" in refused(manager.Play, "another", "all", "solid")
    assert "c255.1-72" in isled.ctl("list", "zones", timeout=20 * CPU_SECONDS, **capped).stdout


def test_the_bases_may_hold_2_mib_of_text(isled, capped):
    isled.start(chips(2), **capped)
    keys = {"description": "x" * 16000}
    targets = [f"c{chip}.{led + 1}" for chip in range(2) for led in range(72)]

    for target in targets[:130]:
        isled.manager.SetEffect(target, "solid", keys)
    assert "2 MiB" in refused(isled.manager.SetEffect, targets[130], "solid", keys)
    isled.restart()
    assert isled.manager.GetPixels(" ".join(targets[129:131])) == b"\xff" * 3 + b"\0" * 3

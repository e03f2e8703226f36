"""How well the beats fall on those of real music, beside aubiotrack, and where none should fall."""

import statistics

import numpy

import corpus
from corpus import RATE, SECONDS, run
from harness.basics import built

WINDOW = 0.07
SKIPPED = 5
IN_STEP = 4  # beats in a row
CHANGE_SECONDS = 15
RAW = ["-t", "s16", "-c", "1", "-r", str(RATE), "-"]

PARTS = {
    "corpus": ["tuning", "held-out"],
    "corpus, the part tuned on": ["tuning"],
    "corpus, the part held out": ["held-out"],
    "more music, tuned on": ["more-tuning"],
    "other music, held out": ["other"],
}
LEAST_F = {"corpus": 0.8}

# Spoken by Allison Smith and by Carlo Flora, for Asterisk.
SPEECH = {
    "a woman's speech": ("asterisk-core-sounds-en-wav", "en_US_f_Allison"),
    "a man's speech": ("asterisk-core-sounds-it-wav", "it_IT_m_Carlo"),
}
SYNTHESIZED = {
    "white noise": "whitenoise",
    "pink noise": "pinknoise",
    "brown noise": "brownnoise",
    "a held chord": "sine 110 sine 138.59 sine 164.81",
    "a low held chord": "sawtooth 65.41 sawtooth 82.41 sawtooth 98",
}


def isled_beats(samples):
    """A row for each beat: its time, and the tempo."""
    output = run(built("tests/bench/beats"), input=samples.tobytes())
    return numpy.array(output.split(), float).reshape(-1, 2)


def aubio_beats(wav):
    return numpy.array(run("aubiotrack", "-i", wav).split(), float)


def errors(truth, found):
    """For each true beat, how late the nearest found one is, or NaN if that is out of WINDOW."""
    if len(found) == 0:
        return numpy.full(len(truth), numpy.nan)
    late = found[abs(found[:, None] - truth).argmin(axis=0)] - truth
    return numpy.where(abs(late) <= WINDOW, late, numpy.nan)


def judge(truth, found):
    """The F-measure, and the errors of the beats that count for it."""
    truth, found = (times[(times >= SKIPPED) & (times < SECONDS)] for times in (truth, found))
    hits = [error for error in errors(truth, found) if not numpy.isnan(error)]
    return 2 * len(hits) / (len(truth) + len(found)), hits


def lock_time(truth, beats):
    """When the first run of predicted beats starts that are all right, with none between them."""
    found = beats[beats[:, 1] > 0, 0]
    late = errors(truth, found)
    for i in range(len(truth) - IN_STEP + 1):
        start, end = truth[i] - WINDOW, truth[i + IN_STEP - 1] + WINDOW
        if not numpy.isnan(late[i:i + IN_STEP]).any() and \
                ((found >= start) & (found <= end)).sum() == IN_STEP:
            return truth[i]
    return numpy.inf


def verdict(met):
    return "met" if met else "MISSED"


def describe_part(name, ours, theirs):
    f, peer_f = (statistics.mean(score for score, _ in each) for each in (ours, theirs))
    late = 1000 * numpy.concatenate([hits for _, hits in ours])
    text = (f"beats of the {name}, {len(ours)} excerpts: F {f:.3f}; aubiotrack {peer_f:.3f}; "
            f"median error {numpy.median(late):+.0f} ms, or {numpy.median(abs(late)):.0f} ms "
            "without its sign")
    if name in LEAST_F:
        met = f >= LEAST_F[name] and f > peer_f and numpy.median(abs(late)) <= 20
        text += f"; F at least {LEAST_F[name]} and ahead, error at most 20 ms: {verdict(met)}"
    return text


def describe_locks(name, times):
    median = statistics.median(times)
    return (f"{name}: median {median:.1f} s; {sum(time <= 5 for time in times)} of {len(times)} "
            f"within 5 s; median at most 5: {verdict(median <= 5)}")


def lock_after(previous, excerpt):
    length = CHANGE_SECONDS * RATE
    samples = [corpus.read_wav(each.wav)[:length] for each in (previous, excerpt)]
    return lock_time(excerpt.render(),
                     isled_beats(numpy.concatenate(samples)) - [CHANGE_SECONDS, 0])


def synthesize(name):
    return run("sox", "-R", "-r", str(RATE), "-n", *RAW, "synth", str(SECONDS),
               *SYNTHESIZED[name].split(), "remix", "-", "gain", "-6")


def sounds_without_a_beat():
    for name, (package, voice) in SPEECH.items():
        wav = corpus.unpacked(package) / "usr/share/asterisk/sounds" / voice / "demo-instruct.wav"
        yield name, run("sox", "-R", wav, *RAW, "trim", "0", str(SECONDS), "gain", "-3")
    for name in SYNTHESIZED:
        yield name, synthesize(name)


def beats(_stand):
    excerpts = corpus.excerpts()
    ours, theirs, tempos, locks = [], [], [], []
    for excerpt in excerpts:
        truth, found = excerpt.render(), isled_beats(corpus.read_wav(excerpt.wav))
        ours.append(judge(truth, found[:, 0]))
        theirs.append(judge(truth, aubio_beats(excerpt.wav)))
        tempos.append(found[found[:, 1] > 0, 0].min(initial=numpy.inf))
        locks.append(lock_time(truth, found))
    for name, parts in PARTS.items():
        chosen = [i for i, excerpt in enumerate(excerpts) if excerpt.part in parts]
        yield describe_part(name, [ours[i] for i in chosen], [theirs[i] for i in chosen])

    yield describe_locks("any tempo after silence", tempos)
    yield describe_locks("in step after silence", locks)
    # Far apart in the list, so that the two are never of one piece.
    others = excerpts[len(excerpts) // 2:] + excerpts[:len(excerpts) // 2]
    yield describe_locks("in step straight after another song",
                         list(map(lock_after, others, excerpts)))
    for name, raw in sounds_without_a_beat():
        yield f"beats in {SECONDS} s of {name}: {len(isled_beats(numpy.frombuffer(raw, '<i2')))}"

"""config/boards/voice-ring.ini. The application only sets inputs. C is the accent, a cyan."""

import itertools

import pytest

from harness import wait_until
from stories import Row, example

DARK = "............"
# The warning comes after 1 s in the place of 10 s, and fills the ring four times as fast.
HURRY = [("button for 10s", "button for 1s"), ("period = 24s", "period = 6s")]


@pytest.fixture
def ring(rig, isled):
    chip = rig.add_adapter(1).add_chip("is31fl3746a", 0x60)
    isled.start(example("voice-ring", HURRY))
    return Row(rig, chip, 12)


@pytest.fixture
def report(isled):
    def report(**values):
        for name, value in values.items():
            isled.manager.SetInput(name, str(value))

    return report


def wait_glitter(ring, letter):
    wait_until(lambda: set(ring.picture) == {letter, "."}, lambda: ring.picture)
    first = ring.picture
    wait_until(lambda: ring.picture != first, "the sparks to move")


def wait_spin(ring, tail):
    """`tail` is 1 if the LEDs clockwise of a head fade, and -1 if those on its other side do."""
    def spins():
        light = ring.chip.light[2:36:3]
        head = light.index(max(light))
        fading = [light[(head + tail * step) % 12] for step in range(3)]
        return (light[:6] == light[6:] and fading[0] > fading[1] > fading[2] > 0
                and light[(head - tail) % 12] == 0)
    wait_until(spins, lambda: f"two heads with tails, not {ring.picture}")


def test_from_the_box_to_the_users_own_colour(rig, isled, ring, report):
    ring.wait("W" * 12)
    for stage, letter in [("pairing", "W"), ("online", "C"), ("no-server", "R")]:
        report(stage=stage)
        wait_glitter(ring, letter)
    report(stage="ready")
    ring.wait(DARK)
    report(accent="magenta", glow="66%")
    ring.wait("M" * 12)
    isled.restart()
    ring.wait("W" * 12)
    report(stage="ready")
    ring.wait("M" * 12)


def test_a_conversation(ring, report):
    report(stage="ready", phase="waiting")
    wait_spin(ring, tail=-1)
    ring.wait_period(1, 0.6)
    report(phase="listening")
    ring.wait_period(1, 0.3)
    report(phase="thinking")
    ring.wait("C.....C.....")
    ring.wait_period(1, 0.2)
    report(accent="lime")
    ring.wait("G.....G.....")
    report(accent="#18bbf2", phase="replying")
    wait_spin(ring, tail=1)
    report(phase="error")
    ring.wait("R" * 12)
    ring.wait_period(1, 0.2)
    assert set(ring.past()) == {"R" * 12}
    report(phase="idle")
    ring.wait(DARK)


def test_the_spin_keeps_its_place(isled, ring, report):
    """Replying is slowed until it all but stands, so that it shows where it has begun."""
    def head():
        light = ring.chip.light[2:18:3]
        return light.index(max(light))

    def begins_where_waiting_was(led):
        report(phase="waiting")
        wait_spin(ring, tail=-1)
        wait_until(lambda: head() == led)
        report(phase="replying")
        wait_spin(ring, tail=1)
        return abs(head() - led) <= 1

    isled.write_config("[cue replying]\nspeed = 0.01", "conf.d/slow.ini")
    isled.manager.Reload()
    report(stage="ready")
    for led in (1, 4):
        wait_until(lambda: begins_where_waiting_was(led), f"replying to begin at LED {led + 1}")


def test_a_timer_runs_out_while_the_microphone_is_muted(ring, report):
    report(stage="ready", muted="yes")
    ring.wait("...R.....R..")
    report(timer=50)
    ring.wait("CCCCCC......")
    report(timer=20)
    ring.wait("CCC.........")
    wait_until(lambda: 0 < ring.level(3) < ring.level(2), "the last LED to be partly lit")
    report(phase="thinking")
    ring.wait("C.....C.....")
    report(timer=0, ringing="yes")
    ring.wait("CCCRCCCCCRCC")
    ring.wait_period(1, 0.2)
    report(ringing="no", phase="idle")
    ring.wait("...R.....R..")


def test_a_dip_runs_anticlockwise_over_the_timer_and_lights_nothing_else(rig, ring, report):
    report(stage="ready", timer=50)
    ring.wait("CCCCCC......")
    rig.forget()

    def dips():
        arcs = [moment.average[2:18:3] for moment in list(ring.chip.history)]
        return "".join(str(arc.index(min(arc)) + 1) for arc in arcs
                       if 0.7 < min(arc) / max(arc) < 0.85)
    wait_until(lambda: "654321" in "".join(led for led, _ in itertools.groupby(dips())), dips)
    assert set(ring.past()) == {"CCCCCC......"}


def test_the_dial(rig, isled, ring, report):
    report(stage="ready", volume=75)
    ring.wait(DARK)
    rig.forget()
    isled.manager.StartCue("volume")
    wait_until(lambda: "CCC...CCCCCC" in ring.past(), ring.past)
    ring.wait(DARK)
    rig.forget()
    report(volume=0)
    isled.manager.StartCue("volume")
    wait_until(lambda: [name for name, _ in isled.manager.Layers] == ["silent"])
    ring.wait("......R.....")
    wait_until(lambda: any(0 < each.average[18] < ring.level(7) / 2 for each in ring.chip.history),
               "half red to have come before full red")


@pytest.mark.parametrize("jack, order", [("in", 1), ("out", -1)])
def test_the_jack(rig, isled, ring, report, jack, order):
    def plays():
        report(jack="")
        ring.wait(DARK)
        rig.forget()
        report(jack=jack)
        wait_until(lambda: isled.manager.Layers == [])
        steps = [each for each in dict.fromkeys(ring.past()) if each in wanted]
        return steps == wanted[::order]

    wanted = ["..C.......C.", "....C...C..."]
    report(stage="ready")
    wait_until(plays, ring.past)


def test_holding_the_button_warns_of_a_factory_reset(rig, ring, report):
    report(stage="ready", phase="error")
    ring.wait("R" * 12)
    rig.forget()
    report(button="yes")
    wait_until(lambda: "RRRRR......." in ring.past(), lambda: set(ring.past()))
    assert ring.past().index("C" * 12) < ring.past().index("RRRRR.......")
    report(button="no", phase="idle")
    ring.wait(DARK)

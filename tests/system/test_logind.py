"""Sleep and shutdown as logind announces them. tests/vm has the real logind and a real sleep."""

import errno
import os
import subprocess
from contextlib import ExitStack, closing

import pytest
from jeepney import HeaderFields, new_signal

from harness import SOURCE, Bus, Daemon, wait_until
from harness.system import Logind, Systemd, system_bus_config

BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64

    [chip strip]
    model = is31fl3216
    bus = 2
    address = 0x74
"""

SHUTDOWN_CUE = """
    [cue shutdown]
    target = bar.9
    effect = solid
"""


@pytest.fixture
def bus(folder):
    with closing(Bus(folder / "system-bus", system_bus_config())) as bus:
        yield bus


@pytest.fixture
def isled(folder, programs, bus):
    return Daemon(folder, programs, bus, session=False)


@pytest.fixture
def serve(bus):
    with ExitStack() as services:
        yield lambda kind, *arguments: services.enter_context(closing(kind(bus, *arguments)))


@pytest.fixture
def logind(serve):
    return serve(Logind)


@pytest.fixture
def bar(rig):
    """Its bus is slow enough that a lock let go too early would be seen."""
    return rig.add_adapter(1, hertz=2000).add_chip("sn3199", 0x64)


@pytest.fixture
def strip(rig):
    return rig.add_adapter(2).add_chip("is31fl3216", 0x74)


@pytest.fixture
def light_up(isled, bar, strip):
    def light_up(more=""):
        isled.start(BOARD + more)
        isled.manager.SetColor("bar.1 strip.2", "white")
        bar.wait_lit({1})
        strip.wait_lit({2})

    return light_up


@pytest.fixture
def hook(bus):
    """Runs the hook as systemd-sleep does."""
    env = os.environ | {"DBUS_SYSTEM_BUS_ADDRESS": bus.address}
    return lambda when: subprocess.run([SOURCE / "systemd/isled.sleep", when, "suspend"], env=env,
                                       check=True)


def fall_asleep(logind):
    logind.wait_held()
    logind.prepare_for_sleep(True)
    logind.wait_released()


def settle(isled, logind):
    """Returns when the daemon has read every signal so far."""
    logind.flush()
    assert isled.manager.Version


def test_the_chips_are_shut_down_before_the_lock_goes_and_come_back(isled, logind, light_up, bar,
                                                                    strip):
    light_up()
    before = bar.light, strip.light
    for _ in range(2):
        fall_asleep(logind)
        assert not bar.status.running and not strip.status.running
        assert isled.controller("bar").State == "asleep"

        bar.power_cycle()
        strip.scramble(7)
        logind.prepare_for_sleep(False)
        wait_until(lambda: (bar.light, strip.light) == before, "the picture")
        assert isled.controller("bar").State == "online"
    logind.wait_held()
    assert logind.requests == [("sleep", "isled", "delay")] * 3


def test_the_sleep_cue_breathes_by_itself_before_the_lock_goes(logind, light_up, bar, strip):
    light_up("""
    [cue sleep]
    target = bar.4-6
    effect = breathe
    color = white
    """)
    fall_asleep(logind)
    start = bar.moment()
    assert {i for i, crest in enumerate(start.crest, 1) if crest > 0} == {4, 5, 6}
    assert len({bar.moment(start.time + step / 2).average[3] for step in range(1, 12)}) > 3
    assert not strip.status.running

    logind.prepare_for_sleep(False)
    wait_until(lambda: [crest > 0 for crest in bar.moment().crest] == [True] + [False] * 8)


def test_the_state_is_on_disk_before_the_lock_goes(isled, logind, light_up, bar, strip):
    light_up()
    isled.manager.SetColor("bar.3", "white")
    fall_asleep(logind)
    isled.kill()

    logind.prepare_for_sleep(False)
    isled.restart()
    bar.wait_lit({1, 3})
    strip.wait_lit({2})


def test_a_daemon_started_during_a_sleep_goes_to_sleep_too(isled, logind, light_up, bar):
    light_up()
    fall_asleep(logind)
    isled.kill()
    isled.restart()
    wait_until(lambda: isled.controller("bar").State == "asleep")
    bar.wait_lit(set())

    logind.prepare_for_sleep(False)
    bar.wait_lit({1})
    logind.wait_held()


def test_doubled_signals_count_once(isled, logind, light_up, rig, bar, strip):
    light_up()
    logind.wait_held()
    logind.prepare_for_sleep(True)
    logind.prepare_for_sleep(True)
    logind.wait_released()
    logind.prepare_for_sleep(False)
    strip.wait_lit({2})
    isled.manager.SetColor("strip.3", "white")
    strip.wait_lit({2, 3})

    rig.forget()
    logind.prepare_for_sleep(False)
    settle(isled, logind)
    isled.manager.SetColor("strip.3", "off")
    strip.wait_lit({2})
    assert len(strip.history) < 8, "the chip was set up a second time"
    logind.wait_held()
    assert len(logind.requests) == 2


def test_a_sleep_that_fails_at_once_leaves_the_lights_on_and_the_lock_held(isled, logind, light_up,
                                                                           bar):
    light_up()
    logind.wait_held()
    logind.prepare_for_sleep(True)
    logind.prepare_for_sleep(False)
    settle(isled, logind)
    isled.manager.SetColor("bar.2", "white")
    bar.wait_lit({1, 2})

    fall_asleep(logind)
    assert not bar.status.running


def test_a_stuck_bus_does_not_hold_sleep_up_for_ever(isled, logind, rig):
    adapter = rig.add_adapter(1)
    chip = adapter.add_chip("sn3199", 0x64)
    isled.start(BOARD).manager.SetColor("bar.1", "white")
    chip.wait_lit({1})
    adapter.stick()
    fall_asleep(logind)
    assert adapter.waiting
    adapter.unstick()


def test_a_chip_that_answers_late_after_resume_gets_its_picture(isled, logind, light_up, bar,
                                                                strip):
    light_up()
    fall_asleep(logind)
    strip.power_cycle()
    strip.fail(errno.EREMOTEIO)
    logind.prepare_for_sleep(False)
    bar.wait_lit({1})
    wait_until(lambda: isled.controller("strip").State == "offline")

    strip.heal()
    strip.wait_lit({2})


def test_the_lock_is_taken_from_a_logind_that_starts_late_or_again(serve, light_up, bar):
    light_up()
    first = serve(Logind)
    first.wait_held()
    first.close()

    fall_asleep(serve(Logind))
    assert not bar.status.running


def test_a_logind_that_dies_during_a_sleep_does_not_leave_the_lights_off(logind, light_up, bar):
    light_up()
    fall_asleep(logind)
    logind.close()
    bar.wait_lit({1})


def test_without_polkit_the_hook_holds_sleep_up_and_leaves_the_resume_to_logind(isled, serve, hook,
                                                                                light_up, bar):
    logind = serve(Logind, False)
    light_up()
    isled.wait_log("no delay lock")
    logind.prepare_for_sleep(True)
    hook("pre")
    assert not bar.status.running

    hook("post")
    assert isled.controller("bar").State == "asleep"
    logind.prepare_for_sleep(False)
    bar.wait_lit({1})


@pytest.mark.parametrize("has_logind", [True, False])
def test_the_hook_darkens_and_restores_when_nothing_is_announced(serve, hook, light_up, bar,
                                                                 has_logind):
    if has_logind:
        serve(Logind)
    light_up()
    hook("pre")
    assert not bar.status.running
    hook("post")
    bar.wait_lit({1})


def test_the_hook_is_silent_when_the_daemon_is_not_running(hook, capfd):
    hook("pre")
    hook("post")
    assert capfd.readouterr() == ("", "")


def test_only_logind_can_announce_a_sleep(isled, logind, light_up):
    light_up()
    logind.wait_held()
    for destination in ({}, {HeaderFields.destination: "org.isled"}):
        announcement = new_signal(Logind.ADDRESS, "PrepareForSleep", "b", (True,))
        announcement.header.fields.update(destination)
        isled.client.connection.send(announcement)
        assert isled.controller("bar").State == "online"
    assert logind.held == 1


@pytest.mark.parametrize("announcements, system_state, lit", [
    ([True], "running", {9}),
    ([], "stopping", {9}),
    ([], "running", set()),
    ([True, False], "running", set()),
], ids=["logind", "systemd alone", "service stop", "cancelled"])
def test_the_shutdown_cue_stays_only_when_the_system_goes_down(isled, logind, serve, light_up, bar,
                                                               strip, announcements, system_state,
                                                               lit):
    serve(Systemd, system_state)
    light_up(SHUTDOWN_CUE)
    for starting in announcements:
        logind.prepare_for_shutdown(starting)
    settle(isled, logind)
    isled.stop()
    assert bar.lit == lit and strip.lit == set()

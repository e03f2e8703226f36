"""What survives a restart, a kill, sleep and a bad disk."""

import resource
import signal

import pytest
from harness import SOURCE, wait_until

BOARD = """
[chip nine]
model = sn3199
bus = 1
address = 0x64
layout = rgb

[chip bar]
model = is31fl3216
bus = 1
address = 0x74
gpio-outputs = 14:high 15 16:high

[zone first]
leds = nine.1
color = lime
"""
KEEP = "[daemon]\non-exit = keep\n"
FIRST_FORMAT = (SOURCE / "tests/unit/state/version-1.ini").read_text()
FULL = 20000 * 255 / 256


@pytest.fixture
def chips(rig):
    adapter = rig.add_adapter(1)
    return adapter.add_chip("sn3199", 0x64), adapter.add_chip("is31fl3216", 0x74)


@pytest.fixture
def state(isled):
    isled.state_dir.mkdir(exist_ok=True)
    return isled.state_dir / "state.ini"


def wait_saved(state, words):
    wait_until(lambda: state.exists() and words in state.read_text())


def ever_lit(chip):
    return {index + 1 for moment in chip.history
            for index, current in enumerate(moment.average) if current > 0}


def test_a_power_cut_loses_nothing_and_shows_no_other_colour(chips, isled, state, rig):
    nine, bar = chips
    isled.start(BOARD)
    isled.manager.SetColor("all", "blue")
    isled.controller("bar").Power = False
    isled.ctl("gpio", "set", "bar", "15", "1")
    isled.manager.Brightness = 50
    wait_saved(state, "brightness = 50")
    isled.kill()
    for chip in chips:
        chip.power_cycle()
    rig.forget()

    isled.start(BOARD)
    nine.wait_lit({3, 6, 9})
    wait_until(lambda: bar.pin(15))
    assert (ever_lit(nine), ever_lit(bar)) == ({3, 6, 9}, set())
    assert max(moment.average[2] for moment in nine.history) == pytest.approx(FULL * 0.5 ** 2.2,
                                                                              rel=0.01)
    isled.manager.Reset()
    wait_until(lambda: nine.light[:3] == [0, FULL, 0] and not bar.pin(15))
    isled.restart()
    assert (isled.manager.Brightness, isled.controller("bar").Power) == (100, True)


def test_an_output_comes_back_without_showing_its_default(chips, isled, rig):
    bar = chips[1]
    isled.start(BOARD)
    isled.controller("bar").Set(15, True)
    isled.controller("bar").Set(16, False)
    isled.stop()
    bar.power_cycle()
    rig.forget()

    isled.start(BOARD)
    wait_until(lambda: [bar.pin(channel) for channel in (14, 15, 16)] == [True, True, False])
    # 06h has the output levels, with OUT16 in D7.
    assert {moment.value & 0xe0 for moment in bar.history if moment.register == 0x06} == {0x60}


def test_the_first_format_opens_on_another_bus(rig, isled, state):
    nine = rig.add_adapter(7).add_chip("sn3199", 0x64)
    state.write_text(FIRST_FORMAT)
    isled.start(BOARD.replace("bus = 1", "bus = 7"))
    nine.wait_lit({3, 4, 9})
    assert isled.controller("bar").Brightness == 40


def test_only_a_change_is_written(chips, isled, state):
    isled.start(BOARD)
    isled.stop()
    assert not state.exists()

    isled.start(BOARD)
    isled.manager.SetEffect("nine", "rainbow")
    isled.manager.Suspend()
    written = state.stat()
    isled.manager.Resume()
    isled.manager.SetEffect("nine", "rainbow")
    for value in range(20):
        isled.manager.Draw("stream", "nine.1", bytes([value] * 3))
    isled.stop()
    assert (state.stat().st_ino, state.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)


def test_the_file_is_synced_before_and_after_its_rename(chips, isled, state, programs):
    isled.start(BOARD)
    tracer = programs.start("strace", "-f", "-y", "-e", "trace=fsync,/^rename", "-p",
                            isled.process.pid)
    tracer.wait_log("attached")
    isled.manager.SetColor("all", "red")
    wait_until(lambda: tracer.log.count("fsync(") == 2)
    tracer.stop()
    calls = [line for line in tracer.log.splitlines() if "fsync(" in line or "rename" in line]
    assert "state.ini.new>" in calls[0] and "rename" in calls[1]
    assert f"<{isled.state_dir}>" in calls[2]
    assert not any(f" {isled.process.pid}]" in line for line in calls)


def test_a_slow_disk_holds_up_no_call_and_is_waited_for_at_exit(chips, isled, state, programs):
    isled.start(BOARD, env={"LSAN_OPTIONS": "detect_leaks=0"})  # it cannot work under strace
    tracer = programs.start("strace", "-f", "-e", "trace=fsync", "-e",
                            "inject=fsync:delay_enter=3s:when=1", "-p", isled.process.pid)
    tracer.wait_log("attached")
    isled.manager.SetColor("all", "red")
    wait_until(state.with_name("state.ini.new").exists)
    isled.manager.Play("note", "nine", "solid", {"color": "blue"})
    chips[0].wait_lit({3, 6, 9})
    isled.stop()
    assert "red" in state.read_text()


@pytest.mark.parametrize("content", [b"", FIRST_FORMAT[:200].encode(), bytes(512), b"\xff\x81junk"],
                         ids=["empty", "cut", "zeros", "garbled"])
def test_a_broken_file_is_kept_aside(chips, isled, state, content):
    state.write_bytes(content)
    isled.start(BOARD)
    chips[0].wait_lit({2})
    isled.wait_log("it is kept as")
    assert state.with_name("state.ini.bad").read_bytes() == content


def test_a_newer_file_is_not_overwritten(chips, isled, state):
    newer = FIRST_FORMAT.replace("version = 1", "version = 3")
    state.write_text(newer)
    isled.start(BOARD)
    isled.manager.SetColor("all", "red")
    chips[0].wait_lit({1, 4, 7})
    assert isled.process.stop() == 0
    assert "has version 3" in isled.log and state.read_text() == newer


def test_a_full_disk_is_a_warning_and_the_old_file_stays(chips, isled, state):
    state.write_text(FIRST_FORMAT)
    isled.start(BOARD)
    no_limit = resource.prlimit(isled.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(isled.process.pid, resource.RLIMIT_FSIZE, (2000, no_limit[1]))
    isled.manager.SetEffect("all", "solid", {"color": "red", "description": "x" * 3000})
    isled.wait_log("cannot save")
    chips[0].wait_lit({1, 4, 7})
    assert state.read_text() == FIRST_FORMAT and list(isled.state_dir.iterdir()) == [state]

    resource.prlimit(isled.process.pid, resource.RLIMIT_FSIZE, no_limit)
    isled.stop()
    assert "x" * 3000 in state.read_text()


def test_a_folder_that_cannot_be_written_is_a_warning(chips, isled, folder):
    (folder / "file").touch()
    isled.start(BOARD, "--state-dir", folder / "file/state")
    isled.manager.SetColor("all", "red")
    isled.wait_log("cannot save")
    assert isled.process.stop() == 0


def test_sleep_is_never_saved_as_a_user_setting(chips, isled, state):
    nine, bar = chips
    isled.start(BOARD + "[cue sleep]\ntarget = nine.3\neffect = blink\ncolor = red\n")
    isled.manager.SetColor("all", "blue")
    isled.manager.Suspend()
    isled.manager.Suspend()
    assert "blue" in state.read_text()
    assert isled.controller("nine").State == "asleep" and not bar.status.running
    isled.kill()
    nine.wait_lit(set())
    nine.wait_lit({7})

    isled.start(BOARD)
    nine.wait_lit({3, 6, 9})
    assert isled.manager.Power


def test_a_call_made_asleep_shows_after_resume(chips, isled):
    nine = chips[0]
    isled.start(BOARD)
    isled.manager.Suspend()
    isled.manager.SetColor("nine", "red")
    isled.manager.Reload()
    isled.manager.Suspend()
    assert nine.lit == set()
    nine.power_cycle()
    isled.manager.Resume()
    nine.wait_lit({1, 4, 7})


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1], ids=str)
def test_every_orderly_exit_ends_dark(chips, isled, number):
    nine, bar = chips
    isled.start(BOARD)
    isled.manager.SetEffect("nine", "breathe")
    isled.manager.SetEffect("bar", "blink")
    wait_until(lambda: nine.lit and bar.lit)
    assert isled.process.stop(number) == 0
    assert not nine.status.running and nine.register(0x03) & 0x70 == 0
    assert not bar.status.running and bar.register(0x00) & 0x60 == 0


@pytest.mark.parametrize("config, lit", [("", set()), (KEEP, {1, 4, 7})], ids=["off", "keep"])
def test_an_exit_while_asleep_ends_as_any_other(chips, isled, config, lit):
    isled.start(BOARD + config + "[cue sleep]\ntarget = nine.3\ncolor = blue\n")
    isled.manager.SetColor("nine", "red")
    isled.manager.Suspend()
    assert chips[0].lit == {9}
    isled.stop()
    assert chips[0].lit == lit


def test_keep_leaves_the_bases_and_a_restart_has_no_dark_frame(chips, isled, rig):
    nine, bar = chips
    isled.start(BOARD + KEEP)
    isled.manager.SetColor("nine", "red")
    isled.manager.SetEffect("bar.1", "blink")
    isled.manager.Play("over", "all", "solid", {"color": "blue"})
    isled.stop()
    assert nine.lit == {1, 4, 7}
    bar.wait_lit(set())
    bar.wait_lit({1})

    rig.forget()
    isled.start(BOARD + KEEP)
    isled.stop()
    assert nine.history and all(moment.average[0] > 0 for moment in nine.history)


def test_the_startup_cue_is_started(chips, isled):
    isled.start(BOARD + "[cue startup]\ntarget = nine.2\ncolor = blue\n")
    chips[0].wait_lit({2, 6})
    isled.manager.Stop("startup")
    chips[0].wait_lit({2})

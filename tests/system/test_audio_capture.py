"""The daemon's own capture, on real sound servers."""

import os
import pwd
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from harness import wait_until
from harness.sound import (MICROPHONE, MONITOR, SILENCE, SINK, PipeWire, PulseAudio, hear_for,
                           tone, wait_audio)

BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64

    [zone lamp]
    leds = bar.1
    effect = pulse

    [audio]
"""
NOBODY = pwd.getpwnam("nobody")

both_servers = pytest.mark.parametrize("server", [PulseAudio, PipeWire], indirect=True)


@pytest.fixture
def chip(rig):
    return rig.add_adapter(1).add_chip("sn3199", 0x64)


def count(process, kind):
    return len(os.listdir(f"/proc/{process.pid}/{kind}"))


def ever_lit(chip):
    return any(any(moment.average) for moment in chip.history)


@both_servers
def test_a_stream_is_open_only_while_needed_and_something_plays(isled, chip, server):
    server.start()
    isled.start(BOARD)
    wait_audio(isled, "idle", f"nothing is playing on {MONITOR}")
    assert server.recordings() == {}

    player = server.play(tone(440))
    chip.wait_lit({1})
    server.wait_recording(MONITOR)
    assert MONITOR in isled.ctl("status").stdout
    assert isled.manager.AudioState == "listening"

    isled.manager.Play("cover", "lamp", "solid", {"color": "black"})
    wait_until(lambda: not server.client_numbers("isled"), "the daemon to leave the server")
    wait_audio(isled, "idle", "no effect needs sound")
    isled.manager.Stop("cover")
    chip.wait_lit({1})

    player.kill()
    chip.wait_lit(set())
    server.wait_recording()


def test_only_the_capture_thread_is_a_batch_thread(isled, chip, server):
    server.start().play(tone(440))
    isled.start(BOARD)
    chip.wait_lit({1})

    def batch_threads():
        with suppress(FileNotFoundError, ProcessLookupError):  # a short-lived thread has ended
            return [(each / "comm").read_text().strip()
                    for each in Path(f"/proc/{isled.process.pid}/task").iterdir()
                    if os.sched_getscheduler(int(each.name)) == os.SCHED_BATCH]

    wait_until(lambda: batch_threads() == ["capture"], lambda: f"capture, not {batch_threads()}")


def test_the_sink_goes_to_sleep_under_an_audio_effect(isled, chip, server):
    server.start("module-suspend-on-idle timeout=0")
    isled.start(BOARD)
    player = server.play(tone(440))
    chip.wait_lit({1})
    player.kill()
    wait_until(lambda: server.list("sinks")[0][-1] == "SUSPENDED", "the sink to sleep")


def test_asking_for_the_levels_opens_a_stream_for_a_while(isled, chip, server):
    server.start().play(tone(1000, right=False))
    isled.start(BOARD.replace("effect = pulse", ""))
    assert not server.client_numbers("isled")
    wait_until(lambda: isled.manager.GetLevels()["mid"] > 0.9)
    levels = isled.manager.GetLevels()
    assert levels["left"] > 0.9 and levels["right"] == 0 and levels["band-9"] > 0.9
    server.wait_recording()


def test_the_state_is_announced(isled, chip, server):
    isled.start(BOARD)
    wait_audio(isled, "unavailable", "no sound server")
    assert "no sound server" in isled.ctl("status", status=None).stdout
    changes = isled.watch("PropertiesChanged", isled.manager.path)
    server.start().play(tone(440))
    wait_until(lambda: "listening" in [each[1].get("AudioState") for each in changes.all()])


@both_servers
def test_it_follows_the_default_sink(isled, chip, server):
    server.start().add_sink("headphones")
    server.play(tone(440), "headphones")
    isled.start(BOARD)
    wait_audio(isled, "idle", MONITOR)
    server.pactl("set-default-sink", "headphones")
    chip.wait_lit({1})
    server.wait_recording("headphones.monitor")


@pytest.fixture
def stale(folder, server):
    """A second server, to play a connection that has missed news, as PipeWire's do in a race."""
    (folder / "stale").mkdir()
    stale = PulseAudio(folder / "stale")
    stale.environment["DBUS_SESSION_BUS_ADDRESS"] = "disabled:"  # only one can have the name
    (folder / "link").symlink_to(stale.socket)
    yield stale
    stale.kill()


def send_new_connections_to(server, link):
    link.unlink()
    link.symlink_to(server.socket)


def test_a_connection_that_missed_the_first_default_is_replaced(isled, chip, server, stale, folder):
    stale.start().pactl("unload-module", "module-null-sink")
    isled.start(BOARD + f"server = unix:{folder}/link")
    wait_audio(isled, "unavailable", "no sink")
    server.start().play(tone(440))
    send_new_connections_to(server, folder / "link")
    stale.add_microphone()  # any change will do
    chip.wait_lit({1})


def test_a_connection_that_missed_a_new_default_is_replaced(isled, chip, server, stale, folder):
    stale.start().add_sink("headphones")
    isled.start(BOARD + f"server = unix:{folder}/link")
    wait_audio(isled, "idle", MONITOR)
    server.start().add_sink("headphones")
    server.pactl("set-default-sink", "headphones")
    send_new_connections_to(server, folder / "link")
    for each in [server, stale]:
        each.play(tone(440), "headphones")
    chip.wait_lit({1})
    server.wait_recording("headphones.monitor")


@both_servers
def test_sound_on_another_sink_does_not_keep_it_reconnecting(isled, chip, server):
    def connection_lasts():
        before = server.client_numbers("isled")
        hear_for(isled, 1)
        return before and server.client_numbers("isled") == before

    server.start().add_sink("headphones")
    isled.start(BOARD)
    wait_audio(isled, "idle", MONITOR)
    first = server.client_numbers("isled")
    server.play(tone(440), "headphones")
    wait_until(lambda: server.client_numbers("isled") != first, "a new connection")
    wait_until(connection_lasts, "the connection to last")
    wait_audio(isled, "idle", MONITOR)
    assert not ever_lit(chip)


@pytest.mark.parametrize("server", [PipeWire], indirect=True)
@pytest.mark.parametrize("source", ["", f"source = {MONITOR}"], ids=["default", "named"])
def test_sound_through_a_link_is_heard_while_it_plays(isled, chip, server, source):
    server.start().add_sink("effects")
    isled.start(BOARD + source)
    player = server.play(tone(440), "effects")
    wait_until(lambda: server.list("sink-inputs"))
    wait_audio(isled, "idle", "nothing is playing")
    server.link("effects")
    for _ in range(2):
        chip.wait_lit({1})
        server.wait_recording(MONITOR)
        player.kill()
        wait_audio(isled, "idle", "nothing is playing")
        server.wait_recording()
        chip.wait_lit(set())
        player = server.play(tone(440), "effects")


@both_servers
@pytest.mark.parametrize("command, off, on", [("set-source-mute", 1, 0),
                                              ("set-source-volume", "0%", "100%")])
def test_a_muted_source_says_so_and_is_not_recorded(isled, chip, server, command, off, on):
    server.start().play(tone(440))
    isled.start(BOARD)
    chip.wait_lit({1})
    server.pactl(command, MONITOR, off)
    wait_audio(isled, "unavailable", f"{MONITOR} is muted")
    assert f"{MONITOR} is muted" in isled.ctl("status").stdout
    server.wait_recording()
    chip.wait_lit(set())
    server.pactl(command, MONITOR, on)
    chip.wait_lit({1})
    wait_audio(isled, "listening")


@both_servers
def test_a_muted_sink_is_named(isled, chip, server):
    server.start().play(tone(440))
    isled.start(BOARD)
    server.pactl("set-sink-mute", SINK, 1)
    wait_audio(isled, "listening", "whose sink is muted")
    server.pactl("set-sink-mute", SINK, 0)
    wait_until(lambda: isled.manager.AudioDetail == MONITOR)


def test_a_named_source_is_awaited_and_may_be_a_microphone(isled, chip, server):
    server.start()
    isled.start(BOARD + f"source = {MICROPHONE}")
    wait_audio(isled, "unavailable", f"no source '{MICROPHONE}'")
    server.add_microphone()
    chip.wait_lit({1})
    server.wait_recording(MICROPHONE)


def test_a_stream_that_is_moved_to_a_microphone_is_closed_and_lights_nothing(isled, chip, server):
    server.start().play(SILENCE)
    isled.start(BOARD)
    wait_audio(isled, "listening")
    # The first move is the server's own, when the microphone becomes the default source.
    for move in [lambda _: server.add_microphone(),
                 lambda stream: server.pactl("move-source-output", stream, MICROPHONE)]:
        (stream,) = server.recordings()
        move(stream)
        wait_until(lambda: stream not in server.recordings(), "the stream to close")
        server.wait_recording(MONITOR)
        wait_audio(isled, "listening")
    assert not ever_lit(chip)


@both_servers
def test_losing_the_sink_does_not_leave_the_stream_on_a_microphone(isled, chip, server):
    server.start().add_microphone()
    module = server.add_sink("headphones")
    player = server.play(SILENCE, "headphones")
    isled.start(BOARD + "source = headphones.monitor")
    wait_audio(isled, "listening")
    server.pactl("unload-module", module)
    wait_audio(isled, "unavailable", "no source 'headphones.monitor'")
    server.wait_recording()
    assert player.running and not ever_lit(chip)


@both_servers
def test_it_attaches_to_a_late_server_and_again_after_a_restart(isled, chip, server):
    isled.start(BOARD)
    for _ in range(2):
        wait_audio(isled, "unavailable", "no sound server")
        server.start().play(tone(440))
        chip.wait_lit({1})
        server.kill()
        chip.wait_lit(set())


@pytest.mark.parametrize("way", ["client.conf", "a link"])
def test_it_finds_a_late_server_that_it_cannot_watch(isled, chip, server, folder, monkeypatch, way):
    (folder / "link").symlink_to(server.socket)
    (folder / "client.conf").write_text(f"default-server = {server.address}\n")
    monkeypatch.setenv("PULSE_CLIENTCONFIG", str(folder / "client.conf"))
    monkeypatch.delenv("PULSE_SERVER")
    isled.start(BOARD + (f"server = unix:{folder}/link" if way == "a link" else ""))
    wait_audio(isled, "unavailable", "no sound server")
    server.start().play(tone(440))
    chip.wait_lit({1})


def test_it_tries_again_after_a_full_server_has_turned_it_away(isled, chip, server):
    server.start().play(tone(440))
    wait_until(lambda: server.list("sink-inputs"))
    with ExitStack() as crowd:
        for _ in range(70):  # PulseAudio takes 64 clients
            crowd.enter_context(socket.socket(socket.AF_UNIX)).connect(str(server.socket))
        isled.start(BOARD)
        wait_audio(isled, "unavailable")
        assert max(hear_for(isled, 2.5)) == 0  # past the point where a stale socket is given up
    chip.wait_lit({1})


def test_a_hundred_restarts_leak_nothing(isled, chip, server):
    """LeakSanitizer judges the memory, when the daemon exits."""
    def restart():
        server.start(f"module-sine-source source_name={MICROPHONE}")
        wait_audio(isled, "listening")
        server.kill()
        wait_audio(isled, "unavailable", "no sound server")

    def holdings():
        return count(isled.process, "fd"), count(isled.process, "task")

    isled.start(BOARD + f"source = {MICROPHONE}")
    restart()
    descriptors, threads = holdings()
    for _ in range(100):
        restart()
    wait_until(lambda: holdings()[0] <= descriptors and holdings()[1] <= threads,
               lambda: f"{descriptors} descriptors and {threads} threads, not {holdings()}")


@pytest.mark.parametrize("file", ["client.conf", "client.conf.d/50-cookie.conf"])
def test_the_users_client_conf_counts_but_no_memory_is_shared(isled, chip, server, folder, file):
    """libpulse can deadlock over a shared block when the server dies."""
    settings, cookie = folder / ".config/pulse", folder / "made-by-libpulse"
    (settings / "client.conf.d").mkdir(parents=True)
    (settings / "client.conf").touch()
    (settings / file).write_text(f"cookie-file = {cookie}\nenable-shm = yes\n")
    server.start().play(tone(440))
    isled.start(BOARD)
    chip.wait_lit({1})
    assert cookie.exists()
    assert "memfd:pulseaudio" not in Path(f"/proc/{isled.process.pid}/maps").read_text()


def test_a_frozen_server_darkens_the_light_and_holds_up_nothing(isled, chip, server):
    server.start().play(tone(440))
    isled.start(BOARD)
    chip.wait_lit({1})
    server.freeze()
    chip.wait_lit(set())
    server.thaw()
    chip.wait_lit({1})

    server.freeze()
    isled.manager.SetColor("bar.2", "white")
    chip.wait_lit({2})
    isled.restart()
    wait_audio(isled, "unavailable", "does not answer")
    server.thaw()
    chip.wait_lit({1, 2})


def test_a_reload_changes_the_stream_only_with_the_settings(isled, chip, server):
    server.start().play(tone(440, -40))
    isled.start(BOARD)
    chip.wait_lit({1})
    streams = server.recordings()
    isled.manager.Reload()
    hear_for(isled, 0.3)
    assert server.recordings() == streams

    isled.write_config(BOARD + "gain = 30dB")
    isled.manager.Reload()
    wait_until(lambda: 0.4 < isled.manager.GetLevels()["level"] < 0.5 and server.recordings())
    hear_for(isled, 0.3)
    assert isled.manager.GetLevels()["level"] == pytest.approx(0.47, abs=0.02)

    isled.write_config(BOARD + "noise-gate = -30dB")
    isled.manager.Reload()
    wait_until(lambda: max(hear_for(isled, 0.3)) == 0 and isled.manager.AudioState == "listening")
    chip.wait_lit(set())


def test_another_users_server_must_let_the_daemon_in(isled, chip, server):
    server.run_as(NOBODY)
    server.start().play(tone(440))
    isled.start(BOARD)
    wait_audio(isled, "unavailable", "denies access")

    extra = server.home / "for-the-daemon"
    server.pactl("load-module", "module-native-protocol-unix", f"socket={extra}", "auth-group=root")
    isled.write_config(BOARD + f"server = unix:{extra}")
    isled.manager.Reload()
    chip.wait_lit({1})

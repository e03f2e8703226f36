"""isled-audio, and what else may come down a feed."""

import math
import pwd
import re
import shutil
import struct
import time
from contextlib import suppress

import pytest

from harness import DBusError, now, wait_until
from harness.basics import DEADLINE, built
from harness.sound import MICROPHONE, MONITOR, PipeWire, PulseAudio, drum, tone, wait_audio

HELPER = "clients/audio/isled-audio"
BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64

    [zone lamp]
    leds = bar.1-9
    effect = vu
    peak-hold = 0

    [audio]
    source = none
"""
NOBODY = pwd.getpwnam("nobody")
FULL = set(range(1, 10))


@pytest.fixture
def chip(rig):
    return rig.add_adapter(1).add_chip("sn3199", 0x64)


@pytest.fixture
def start_helper(folder, programs, server):
    """Runs it in the sound server's session. Another user may not reach the build folder."""
    path = shutil.copy(built(HELPER), folder)

    def start(*arguments, through=None, **environment):
        user = {} if through else server.as_user
        return programs.start(*(through or []), path, "--session", "--verbose", *arguments, **user,
                              env=server.environment | {"LD_PRELOAD": ""} | environment)

    return start


@pytest.fixture
def open_feed(isled):
    feeds = []

    def open_one():
        feeds.append(isled.manager.OpenAudioFeed().to_socket())
        feeds[-1].settimeout(DEADLINE)
        return feeds[-1]

    yield open_one
    for feed in feeds:
        feed.close()


def levels(level):
    return struct.pack("<BBBI73H", 1, 2, 1, 0, round(level * 65535), *[0] * 72)


def rhythm(beat=0, beats=0, kick=0, kicks=0, tempo=0):
    """Levels of version 2."""
    return struct.pack("<BBBI74HIHH", 2, 2, 1, beats, *[0] * 8, beat * 65535, *[0] * 64,
                       kick * 65535, kicks, round(tempo * 100), 0)


def keep_sending(packets, condition):
    def send_and_look():
        for feed, packet in packets.items():
            feed.send(packet)
        time.sleep(0.02)  # the pace of a real feed
        return condition()

    wait_until(send_and_look)


def wait_closed(feed):
    with suppress(ConnectionResetError):
        while feed.recv(100):
            pass


def test_the_helper_brings_another_users_sound(isled, chip, server, start_helper):
    server.run_as(NOBODY)
    server.start().play(tone(440))
    isled.start(BOARD.replace("source = none", ""))
    wait_audio(isled, "unavailable", "denies access")
    start_helper()
    chip.wait_lit(FULL)
    wait_audio(isled, "listening", f"{MONITOR} (from the session of user")


@pytest.mark.parametrize("server", [PulseAudio, PipeWire], indirect=True)
def test_the_helper_captures_only_while_levels_are_wanted(isled, chip, server, start_helper):
    server.start().play(tone(440))
    isled.start(BOARD)
    wait_audio(isled, "unavailable", "isled-audio is not running")
    start_helper()
    chip.wait_lit(FULL)
    isled.manager.SetColor("lamp", "off")
    wait_until(lambda: not server.client_numbers("isled"), "the helper to leave the server")
    isled.manager.SetEffect("lamp", "vu")
    chip.wait_lit(FULL)


@pytest.mark.parametrize("server", [PulseAudio, PipeWire], indirect=True)
def test_the_helper_brings_the_tempo(isled, chip, server, start_helper):
    isled.start(BOARD)
    player = server.start().play(drum(), seconds=120)
    start_helper()
    wait_until(lambda: abs(isled.manager.Tempo - 120) < 2, timeout=100)
    wait_until(lambda: re.search(r"Tempo: +1[12]\d bpm", isled.ctl("status").stdout))
    player.kill()
    wait_until(lambda: isled.manager.Tempo == 0)
    assert "Tempo" not in isled.ctl("status").stdout


def test_the_helper_tells_of_a_muted_source(isled, chip, server, start_helper):
    server.start().play(tone(440))
    server.pactl("set-source-mute", MONITOR, 1)
    isled.start(BOARD)
    start_helper()
    wait_audio(isled, "unavailable", f"{MONITOR} is muted")
    server.pactl("set-source-mute", MONITOR, 0)
    chip.wait_lit(FULL)


def test_either_side_may_start_first_and_restart(isled, chip, server, start_helper):
    server.start().play(tone(440))
    helper = start_helper()
    helper.wait_log("Waiting for isledd")
    isled.start(BOARD)
    chip.wait_lit(FULL)

    isled.stop()
    server.wait_recording()
    chip.wait_lit(set())
    isled.restart()
    chip.wait_lit(FULL)

    helper.kill()
    chip.wait_lit(set())
    helper = start_helper()
    chip.wait_lit(FULL)

    server.kill()
    wait_audio(isled, "unavailable", "no sound server")
    server.start().play(tone(440))
    chip.wait_lit(FULL)
    server.freeze()
    assert helper.stop() == 0


def test_the_helper_takes_the_daemons_gain_and_its_own_source(isled, chip, server, start_helper):
    server.start().add_microphone()
    isled.start(BOARD + "gain = -4dB")
    start_helper("--source", MICROPHONE, "--server", server.address, PULSE_SERVER="unix:/dev/null")
    # The tone is at half of full scale, so with the gain it is 10 dB down.
    wait_until(lambda: isled.manager.GetLevels()["level"] == pytest.approx(0.47, abs=0.02))
    chip.wait_lit({1, 2, 3, 4, 5})


def test_with_no_address_a_server_is_awaited_and_never_spawned(isled, chip, server, programs,
                                                               start_helper):
    """libpulse spawns nothing for root, so the helper, which shares the code, stands in."""
    server.run_as(NOBODY)
    mark, program, settings = (server.home / name for name in ("mark", "server", "client.conf"))
    program.write_text(f"#!/bin/sh\ntouch {mark}\nexit 1\n")
    program.chmod(0o755)
    settings.write_text(f"autospawn = yes\ndaemon-binary = {program}\n")
    defaults = {"PULSE_CLIENTCONFIG": str(settings)}
    # An empty /run keeps the search away from a server of the host's.
    as_nobody = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs run /run && exec "$@"', "sh",
                 "setpriv", f"--reuid={NOBODY.pw_uid}", f"--regid={NOBODY.pw_gid}",
                 "--clear-groups", "env", "--unset=PULSE_SERVER"]

    isled.start(BOARD)
    start_helper(through=as_nobody, **defaults)
    wait_audio(isled, "unavailable", "no sound server")
    assert not mark.exists()
    programs.run(*as_nobody, "pactl", "info", status=1,
                 env=server.environment | defaults | {"LD_PRELOAD": ""})
    assert mark.exists(), "an ordinary client should have tried"

    server.start().play(tone(440))
    chip.wait_lit(FULL)


def test_the_helper_explains_a_bad_command_line(programs):
    assert "--source" in programs.run(built(HELPER), "--help").stdout
    assert "'loud'" in programs.run(built(HELPER), "loud", status=2).stderr
    assert "255 bytes" in programs.run(built(HELPER), "--source", "x" * 256, status=2).stderr
    assert "system bus" in programs.run(built(HELPER), status=1).stderr


def test_of_several_feeds_the_loudest_counts(isled, chip, open_feed):
    isled.start(BOARD)
    quiet, loud = open_feed(), open_feed()
    assert quiet.recv(100) == struct.pack("<BBBhh", 1, 1, 3, 0, -6000)
    keep_sending({quiet: levels(0.3)}, lambda: chip.lit == {1, 2, 3})
    keep_sending({loud: levels(1), quiet: levels(0.3)}, lambda: chip.lit == FULL)
    wait_audio(isled, "listening")
    keep_sending({quiet: levels(0.3)}, lambda: chip.lit == {1, 2, 3})
    chip.wait_lit(set())


def test_version_2_brings_the_tempo_and_the_kick(isled, chip, open_feed):
    isled.start(BOARD)
    feed, changes = open_feed(), isled.watch("PropertiesChanged", isled.manager.path)
    assert isled.manager.Tempo == 0

    def has_arrived():
        heard = isled.manager.GetLevels()
        return (isled.manager.Tempo, heard["kick"], heard["beat"]) == (128.5, 1, 0)

    keep_sending({feed: rhythm(kick=1, kicks=1, tempo=128.5)}, has_arrived)
    feed.close()
    wait_until(lambda: [each[1]["Tempo"] for each in changes.all()
                        if "Tempo" in each[1]][-2:] == [128.5, 0])


def test_effects_tell_the_kick_from_the_beat_except_in_version_1(isled, chip, open_feed):
    isled.start(BOARD)
    isled.manager.SetColor("lamp", "black")
    for channel, level in {1: "beat", 2: "kick"}.items():
        isled.manager.SetEffect(f"bar.{channel}", "solid", {"color": "white", "modulate": level})
        isled.manager.SetEffect(f"bar.{channel + 2}", "solid", {
            "type": "frames", "frame-1": "black", "frame-2": "white", "advance": level})
    feed = open_feed()
    beat_of_version_1 = struct.pack("<BBBI73H", 1, 2, 1, 3, *[0] * 8, 65535, *[0] * 64)
    for packet, lit in [(rhythm(beat=1, beats=1), {1, 3}),
                        (rhythm(beats=1, kick=1, kicks=1), {2, 3, 4}),
                        (rhythm(beats=2, kicks=2), set()),
                        (beat_of_version_1, {1, 2, 3, 4})]:
        keep_sending({feed: packet}, lambda: chip.lit == lit)


def test_the_delay_holds_a_feed_back(isled, chip, open_feed):
    isled.start(BOARD + "delay = 700ms")
    feed, start = open_feed(), now()
    feed.send(levels(1))
    first = wait_until(lambda: [moment for moment in chip.history if any(moment.average)])[0]
    assert first.time >= start + 0.7


def test_bad_packets_close_their_feed_and_harm_nothing(isled, chip, open_feed):
    isled.start(BOARD)
    honest = open_feed()
    good = levels(1)
    for packet in [b"", b"\x01", good[:-1], good + bytes(100_000), b"\x03" + good[1:],
                   b"\x01\x02" + struct.pack("<73f", *[math.nan] * 73)]:
        feed = open_feed()
        feed.send(packet)
        wait_closed(feed)
    assert not any(any(moment.average) for moment in chip.history)
    assert "malformed" in isled.log and "another version" in isled.log
    keep_sending({honest: levels(1)}, lambda: chip.lit == FULL)


def test_a_flood_is_cut_off(isled, chip, open_feed):
    isled.start(BOARD)
    feed, packet, deadline = open_feed(), levels(1), now() + DEADLINE
    with pytest.raises(ConnectionError):
        while now() < deadline:
            feed.send(packet)
    isled.wait_log("sends too fast")
    chip.wait_lit(set())


def test_a_user_may_have_four_feeds(isled, chip, open_feed):
    isled.start(BOARD)
    feeds = [open_feed() for _ in range(4)]
    with pytest.raises(DBusError, match="LimitExceeded"):
        open_feed()
    feeds[0].send(b"")
    wait_closed(feeds[0])
    open_feed()

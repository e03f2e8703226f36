"""What was written against a release goes on working, and what it saved opens whole.

The expected values were recorded from the release itself, by released.py.
"""

import json
import shutil
import time
from xml.etree import ElementTree

import pytest

from harness import SOURCE, wait_until
from harness.basics import DEADLINE
from harness.bus import MANAGER_PATH, controller_path
from released import LAYERS, SETTINGS, ask, options, run_all, start_product

RELEASES = sorted((SOURCE / "tests/released").iterdir())
BOARDS = [board for release in RELEASES for board in sorted((release / "boards").iterdir())]

# Of these JSON fields only the type is promised: they hold measurements, or words for people.
FREE_FIELDS = {"version", "time", "owner", "statistics", "bus_load", "audio_detail", "note",
               "reason", "engine_reason", "audio_state"}


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def json_type(value):
    return float if type(value) is int else type(value)


def losses(old, new, where="", free=False):
    """What `old` has and `new` lacks. Objects may gain fields, and lists may gain items."""
    if json_type(old) != json_type(new):
        return [f"{where} was {old!r}, and is {new!r}"]
    if isinstance(old, dict):
        return [loss for key, value in old.items() for loss in (
            losses(value, new[key], f"{where}.{key}", free or key in FREE_FIELDS)
            if key in new else [f"{where}.{key} is gone"])]
    if isinstance(old, list):
        found, rest = [], list(new)
        for index, item in enumerate(old):
            tries = [losses(item, other, f"{where}[{index}]", free) for other in rest]
            nearest = min(tries, key=len, default=[f"{where}[{index}] is gone"])
            found += nearest
            rest = rest[tries.index(nearest) + 1:] if tries else []
        return found
    return [] if free or old == new else [f"{where} was {old!r}, and is {new!r}"]


def test_a_loss_is_noticed_and_a_gain_is_not():
    old = {"a": [1, 2], "time": 1}
    assert losses(old, {"a": [0, 1, 2], "time": 2.5, "b": None}) == []
    for new in {"a": [2, 1], "time": 1}, {"a": [1], "time": 1}, {"a": [1, 2], "time": "1"}, {}:
        assert losses(old, new) != []


def wait_recorded_light(release, chips):
    """A later version may split a level between current and PWM more finely, within 2%."""
    for name, light in recorded(release, "light").items():
        wait_until(lambda: chips[name].light == pytest.approx(light, rel=0.02),
                   lambda: f"{name} to show {light}, not {chips[name].light}")


def test_the_same_commands_give_the_same_light(release, rig, isled):
    chips = start_product(rig, isled, release)
    run_all(isled, SETTINGS)
    wait_recorded_light(release, chips)


def test_saved_state_opens_whole_and_survives_being_saved_again(release, rig, isled):
    isled.state_dir.mkdir(exist_ok=True)
    state = shutil.copy(release / "state.ini", isled.state_dir)
    chips = start_product(rig, isled, release)
    status = recorded(release, "answers")["status"][0]

    def check():
        wait_recorded_light(release, chips)
        today = ask(isled, ["status"])[0]
        assert losses(status["bases"], today["bases"]) == []
        assert (today["brightness"], isled.controller("panel").Brightness) == (90, 80)
        assert not isled.controller("front").Power and chips["bar"].pin(15)

    check()
    isled.ctl("color", "bar.13", "off")
    isled.restart()
    assert "bar.13" in open(state, encoding="utf-8").read()
    check()


def test_json_keeps_every_field(release, rig, isled):
    chips = start_product(rig, isled, release)
    run_all(isled, SETTINGS)
    wait_recorded_light(release, chips)
    run_all(isled, LAYERS)
    lost = []
    for question, answer in recorded(release, "answers").items():
        lost += losses(answer, ask(isled, question.split()), question)
    assert lost == []


def test_programs_keep_their_options(release, programs):
    for program, old in recorded(release, "options").items():
        assert set(old) <= set(options(programs, program))


@pytest.mark.parametrize("board", BOARDS, ids=lambda board: f"{board.parts[-3]}-{board.stem}")
def test_a_board_still_loads_and_lights(isled, board):
    isled.start(board.read_text(), "--simulate")
    isled.manager.Play("test", "all", "solid", {"color": "white", "priority": "100"})
    leds = ask(isled, ["list", "leds"])[0]
    assert {led["color"] for led in leds} == {"#ffffff"}


def members(xml):
    """Each member with its signature; a property once for reading and once for writing."""
    found = set()
    for interface in ElementTree.fromstring(xml).iter("interface"):
        for member in interface:
            name = (interface.get("name"), member.tag, member.get("name"))
            if member.tag == "property":
                found |= {(*name, member.get("type"), access) for access in ("read", "write")
                          if access in member.get("access")}
            elif member.tag != "annotation":
                default = "in" if member.tag == "method" else "out"
                found.add((*name, *((argument.get("direction", default), argument.get("type"))
                                    for argument in member.iter("arg"))))
    return found


def test_the_daemon_serves_every_dbus_member(release, rig, isled):
    chips = start_product(rig, isled, release)
    served = set()
    for path in [MANAGER_PATH, *map(controller_path, chips)]:
        served |= members(isled.client.call(path, "org.freedesktop.DBus.Introspectable",
                                            "Introspect"))
    for file in (release / "dbus").iterdir():
        promised = members(file.read_text())
        assert promised and promised - served == set()


def test_a_feed_is_still_understood(release, rig, isled):
    packets = {name: bytes.fromhex(text) for name, text in recorded(release, "feed").items()}
    chips = start_product(rig, isled, release)
    isled.manager.Play("meter", "bar.1-8", "vu")
    with isled.manager.OpenAudioFeed().to_socket() as feed:
        feed.settimeout(DEADLINE)
        assert feed.recv(1000) == packets["request"]
        feed.send(packets["status"])

        def send_and_look():
            feed.send(packets["levels"])
            time.sleep(0.02)  # the pace of a real feed
            return chips["bar"].lit == set(range(1, 9))

        wait_until(send_and_look)
        assert packets["status"][3:].decode() in isled.manager.AudioDetail

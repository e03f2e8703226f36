"""Who may do what, on a system bus with the shipped policy and real second users."""

import os
import shutil
import signal
from collections import deque
from contextlib import closing
from types import SimpleNamespace

import pytest
from jeepney import (DBusAddress, HeaderFields, MatchRule, MessageFlag, new_method_call,
                     new_signal)

from harness import SOURCE, Bus, Daemon, DBusError, now, wait_until
from harness.basics import built
from harness.bus import MANAGER_PATH, NAME, PROPERTIES, members
from harness.sound import tone
from harness.system import Accounts, Polkit, system_bus_config

BOARD = """
    [chip bar]
    model = is31fl3216
    bus = 1
    address = 0x74
    gpio-outputs = 16

    [chip panel]
    model = is31fl3746a
    bus = 1
    address = 0x60

    [cue alert]
    target = all
    effect = solid

    [input phase]
"""

READ, CHANGE, ADMIN = range(3)

LIGHTS = {
    "SetColor": (CHANGE, "all", "red"),
    "SetEffect": (CHANGE, "all", "solid"),
    "Adjust": (CHANGE, "all", {}),
    "SetPower": (CHANGE, True, {}),
    "SetBrightness": (CHANGE, 100, {}),
    "StopLayer": (CHANGE, "none", {}),
    "Play": (CHANGE, "note", "all", "solid"),
    "Draw": (CHANGE, "note", "bar.1", b"\xff\xff\xff"),
    "Stop": (CHANGE, "note"),
    "GetPixels": (READ, "all"),
    "GetLight": (READ, "all"),
    "Brightness": (CHANGE, 50),
    "Power": (CHANGE, False),
}

# What each method and writable property takes: the least right, then arguments that it accepts.
MEMBERS = {
    "org.isled.Manager": LIGHTS | {
        "StartCue": (CHANGE, "alert"), "OpenAudioFeed": (CHANGE,), "GetLevels": (READ,),
        "SaveScene": (CHANGE, "mine"), "ApplyScene": (CHANGE, "mine"),
        "DeleteScene": (CHANGE, "mine"), "Explain": (READ, "all"),
        "GetBasePixels": (READ, "all"),
        "Checkpoint": (CHANGE,), "RollBack": (CHANGE, 0),
        "SetInput": (CHANGE, "phase", "idle"),
        "Reload": (ADMIN,), "Reset": (ADMIN,), "Suspend": (ADMIN,), "Resume": (ADMIN,),
    },
    "org.isled.Controller": LIGHTS | {"GetStatistics": (READ,)},
    "org.isled.Gpio": {"Get": (ADMIN, 16), "Set": (ADMIN, 16, True)},
    "org.isled.Diagnostics": {"Diagnose": (ADMIN,)},
}

DENIED = "org.freedesktop.DBus.Error.AccessDenied"
TOO_MUCH = "org.isled.Error.LimitExceeded"
MANAGER = DBusAddress(MANAGER_PATH, NAME, "org.isled.Manager")


@pytest.fixture
def accounts(folder):
    with closing(Accounts(folder / "accounts", ["alice", "bob"])) as accounts:
        yield accounts


@pytest.fixture
def bus(folder, accounts):
    with closing(accounts.run(Bus, folder / "system-bus", system_bus_config())) as bus:
        yield bus


@pytest.fixture
def bar(rig):
    adapter = rig.add_adapter(1)
    adapter.add_chip("is31fl3746a", 0x60)
    return adapter.add_chip("is31fl3216", 0x74)


@pytest.fixture
def isled(folder, programs, bus, accounts, bar):
    return accounts.run(Daemon(folder, programs, bus, session=False).start, BOARD)


@pytest.fixture
def polkit(bus):
    with closing(Polkit(bus)) as polkit:
        yield polkit


@pytest.fixture
def log_in(isled, bus, accounts, polkit):
    def log_in(name, groups=(), active=False):
        client = accounts.connect(bus, name, groups)
        if active:
            polkit.active.add(client.connection.unique_name)
        return client

    return log_in


class Pipeline:
    """Sends calls without waiting for their replies."""

    def __init__(self, client):
        self._client, self._replies, self._serials = client, deque(), []
        for kind in ("method_return", "error"):
            client.connection.filter(MatchRule(type=kind), queue=self._replies)

    def send(self, member, signature, *arguments):
        self._serials.append(next(self._client.connection.outgoing_serial))
        self._client.connection.send(new_method_call(MANAGER, member, signature, arguments),
                                     self._serials[-1])

    def reach_daemon(self, isled):
        """Returns when the daemon has read all that was sent."""
        self._client.ask_bus("GetId")
        assert isled.manager.Version

    def replies(self):
        """In the order of the calls: the name of an error, or the results."""
        found = {}
        for _ in self._serials:
            reply = self._client.connection.recv_until_filtered(self._replies, timeout=20)
            fields = reply.header.fields
            found[fields[HeaderFields.reply_serial]] = fields.get(HeaderFields.error_name,
                                                                  reply.body)
        return [found[serial] for serial in self._serials]


def is_allowed(action):
    try:
        result = action()
    except DBusError as error:
        if error.name != DENIED:
            raise
        assert "usermod -aG isled" in error.message
        return False
    getattr(result, "close", lambda: None)()
    return True


def use(client, interface, name, *arguments):
    chip = "panel" if interface == "org.isled.Diagnostics" else "bar"
    proxy = client.manager if interface == "org.isled.Manager" else client.controller(chip)
    if members(interface)[name].tag == "property":
        return setattr(proxy, name, *arguments)
    return getattr(proxy, name)(*arguments)


def test_the_table_here_has_every_method_and_writable_property():
    assert {path.stem for path in (SOURCE / "protocol/dbus").glob("*.xml")} == set(MEMBERS)
    for interface, listed in MEMBERS.items():
        assert set(listed) == {name for name, each in members(interface).items()
                               if each.get("access") != "read"}


@pytest.mark.parametrize("name, groups, active, right", [
    ("root", [], False, ADMIN),
    ("isled", [], False, ADMIN),
    ("alice", ["i2c", "isled"], False, ADMIN),
    ("alice", [], True, CHANGE),
    ("alice", ["i2c", "gpio"], False, READ),
], ids=["root", "primary group", "supplementary group", "active user", "anyone"])
def test_each_kind_of_user_may_use_exactly_its_members(log_in, name, groups, active, right):
    client = log_in(name, groups, active)
    for interface, listed in MEMBERS.items():
        for member, (needed, *arguments) in listed.items():
            allowed = is_allowed(lambda: use(client, interface, member, *arguments))
            assert allowed == (right >= needed), f"{interface}.{member}"


def test_a_denied_call_changes_nothing(isled, log_in, bar):
    isled.manager.SetColor("bar.2", "white")
    bar.wait_lit({2})
    before = bar.light
    client = log_in("bob")
    for interface, listed in MEMBERS.items():
        for member, (_, *arguments) in listed.items():
            is_allowed(lambda: use(client, interface, member, *arguments))

    isled.manager.SetColor("bar.3", "white")
    bar.wait_lit({2, 3})
    assert bar.light[1] == before[1] and bar.pin(16) is False
    assert isled.manager.Layers == []


def test_reading_asks_nobody(log_in, polkit):
    client = log_in("bob")
    assert client.controller("bar").Model == "is31fl3216"
    assert client.call(MANAGER_PATH, PROPERTIES, "GetAll", "s", "org.isled.Manager")["Power"]
    assert len(client.call(MANAGER_PATH, "org.freedesktop.DBus.ObjectManager",
                           "GetManagedObjects")) >= 2
    assert "SetColor" in client.call(MANAGER_PATH, "org.freedesktop.DBus.Introspectable",
                                     "Introspect")
    client.call("/", "org.freedesktop.DBus.Peer", "Ping")
    assert polkit.questions == []


@pytest.mark.parametrize("interface, member", [
    (None, "Reset"), (None, "GetLevels"), ("org.isled.Manager", "Unheard"),
    ("org.isled.Gpio", "SetColor"),
])
def test_what_the_table_lacks_is_for_admins(log_in, interface, member):
    with pytest.raises(DBusError, match="AccessDenied"):
        log_in("alice", active=True).call(MANAGER_PATH, interface, member)


def test_the_daemons_user_may_own_the_name_and_its_group_may_not(bus, accounts):
    with pytest.raises(DBusError, match="AccessDenied"):
        accounts.connect(bus, "alice", ["isled"]).ask_bus("RequestName", "su", NAME, 0)
    assert accounts.connect(bus, "isled").ask_bus("RequestName", "su", NAME, 0) == 1


def test_without_polkit_the_group_still_works(isled, bus, accounts, bar):
    with pytest.raises(DBusError, match="AccessDenied: polkit gave no answer.*usermod"):
        accounts.connect(bus, "alice").manager.SetColor("bar.1", "white")
    accounts.connect(bus, "bob", ["isled"]).manager.SetColor("bar.2", "white")
    bar.wait_lit({2})


def test_polkit_is_asked_about_the_connection_and_not_for_each_call(log_in, polkit):
    client = log_in("alice", active=True)
    for _ in range(50):
        client.manager.SetColor("bar.1", "white")
    subject = ("system-bus-name", {"name": client.connection.unique_name})
    assert polkit.questions[0] == (subject, "org.isled.change-lights", {}, 0)
    assert len(polkit.questions) < 10


def test_polkits_answers_expire(log_in, polkit):
    busy, idle = log_in("alice", active=True), log_in("alice", active=True)
    for client in (idle, busy):
        client.manager.Stop("note")
    time_of_yes = now()
    polkit.active.clear()
    wait_until(lambda: not is_allowed(lambda: busy.manager.Stop("note")), "the yes to expire")
    polkit.active.add(busy.connection.unique_name)
    wait_until(lambda: is_allowed(lambda: busy.manager.Stop("note")), "the no to expire")

    wait_until(lambda: now() > time_of_yes + 6)
    assert not is_allowed(lambda: idle.manager.Stop("note"))


def test_calls_keep_their_order_while_polkit_thinks(isled, log_in, polkit, bar):
    polkit.pause()
    calls = Pipeline(log_in("alice", active=True))
    for level in range(60):
        if level == 30:
            calls.reach_daemon(isled)
            polkit.resume()
        calls.send("SetColor", "ss", "bar.1", f"rgb({level},{level},{level})")
        calls.send("GetPixels", "s", "bar.1")
    assert calls.replies()[1::2] == [(bytes([level] * 3),) for level in range(60)]


def test_a_silent_polkit_holds_up_only_those_who_need_it(isled, log_in, polkit, bar):
    polkit.pause()
    crowd = [Pipeline(log_in("alice", active=True)) for _ in range(140)]
    for calls in crowd:
        calls.send("SetColor", "ss", "bar.1", "white")
        calls.reach_daemon(isled)

    log_in("bob", ["isled"]).manager.SetColor("bar.2", "white")
    bar.wait_lit({2})
    polkit.resume()
    assert [calls.replies()[0] for calls in crowd] == [()] * 128 + [TOO_MUCH] * 12
    bar.wait_lit({1, 2})


def test_what_is_held_for_one_client_is_bounded(isled, log_in, polkit):
    polkit.pause()
    calls = Pipeline(log_in("bob"))
    for _ in range(10):
        calls.send("Draw", "ssaya{ss}", "note", "all", bytes(300_000), {"x" * 200_000: ""})
    calls.reach_daemon(isled)
    polkit.resume()
    assert calls.replies() == [DENIED] * 4 + [TOO_MUCH] * 6


def test_what_is_held_for_all_is_bounded_and_leaves_room_for_others(isled, log_in, polkit, bar):
    polkit.pause()
    crowd = [Pipeline(log_in("bob")) for _ in range(10)]
    for calls in crowd:
        calls.send("Draw", "ssaya{ss}", "note", "all", bytes(2**21 - 1200), {})
        calls.reach_daemon(isled)

    log_in("root").manager.SetColor("bar.2", "white")
    bar.wait_lit({2})
    polkit.resume()
    assert [calls.replies()[0] for calls in crowd] == [DENIED] * 8 + [TOO_MUCH] * 2


def test_a_client_that_was_forgotten_is_asked_about_again(log_in, bar):
    first = log_in("alice", ["isled"])
    first.manager.SetColor("bar.1", "white")
    for _ in range(300):
        with closing(log_in("bob")) as client:
            assert not is_allowed(client.manager.Reset)
    first.manager.SetColor("bar.2", "white")
    bar.wait_lit({1, 2})


def test_a_call_from_a_client_that_has_left_counts_only_if_it_was_known(isled, log_in, bar):
    known, unknown = log_in("alice", ["isled"]), log_in("bob")
    known.manager.Stop("note")
    isled.process.signal(signal.SIGSTOP)
    for client, led in ((known, "bar.1"), (unknown, "bar.2")):
        call = new_method_call(MANAGER, "SetColor", "ss", (led, "white"))
        call.header.flags |= MessageFlag.no_reply_expected
        client.connection.send(call)
        client.close()
        wait_until(lambda: not isled.client.ask_bus("NameHasOwner", "s",
                                                    client.connection.unique_name))
    isled.process.signal(signal.SIGCONT)

    isled.wait_log("has to wait for its first reply")
    bar.wait_lit({1})
    assert isled.manager.GetPixels("bar.2") == bytes(3)


def test_the_bus_lets_no_descriptor_through(isled, log_in):
    with open(os.devnull) as file, pytest.raises(DBusError, match="AccessDenied: Rejected"):
        log_in("bob").call(MANAGER_PATH, "org.isled.Manager", "GetPixels", "h", file)


def test_a_layer_belongs_to_the_user_who_made_it(log_in, bar):
    alice, bob = log_in("alice", active=True), log_in("bob", active=True)
    for name in ("note", "alert"):
        alice.manager.Play(name, "bar.1", "solid")
    for action in (lambda: bob.manager.Stop("note"),
                   lambda: bob.controller("bar").Stop("NOTE"),
                   lambda: bob.manager.Play("note", "bar.2", "solid"),
                   lambda: bob.manager.Draw("note", "bar.2", b"\xff\xff\xff"),
                   lambda: bob.manager.StartCue("alert")):
        with pytest.raises(DBusError, match="AccessDenied"):
            action()
    bar.wait_lit({1})

    log_in("alice", active=True).manager.Play("note", "bar.3", "solid")
    bar.wait_lit({1, 3})
    log_in("bob", ["isled"]).manager.Stop("note")
    log_in("root").manager.Stop("alert")
    bar.wait_lit(set())


def test_a_user_who_leaks_layers_cannot_keep_the_systems_out(isled, log_in, bar):
    alice = log_in("alice", active=True)
    with pytest.raises(DBusError, match="LimitExceeded.*224 layers"):
        for number in range(256):
            alice.manager.Play(f"leak-{number}", "bar.1", "solid")
    alice.manager.Play("leak-0", "bar.2", "solid")
    isled.manager.Play("alarm", "bar.3", "solid")
    bar.wait_lit({1, 2, 3})


def test_a_users_sound_reaches_the_lights_once_that_user_is_active(isled, polkit, bar, server,
                                                                   accounts, programs, folder):
    alice = SimpleNamespace(pw_uid=accounts.uid["alice"], pw_gid=accounts.gid["alice"])
    server.run_as(alice)
    accounts.run(server.start).play(tone(440))
    isled.manager.SetEffect("bar.1-4", "vu")
    helper = programs.start(shutil.copy(built("clients/audio/isled-audio"), folder),
                            env=server.environment | {"LD_PRELOAD": ""}, **server.as_user)
    helper.wait_log("usermod -aG isled")
    assert bar.lit == set() and server.recordings() == {}

    (_, subject), *_ = polkit.questions[0]
    polkit.active.add(subject["name"])
    bar.wait_lit({1, 2, 3, 4})


def test_only_the_bus_can_say_that_a_client_has_left(isled, log_in, bar):
    isled.manager.Play("note", "bar.1", "solid", {"lease": "yes"})
    owner = isled.client.connection.unique_name
    news = new_signal(DBusAddress("/org/freedesktop/DBus", interface="org.freedesktop.DBus"),
                      "NameOwnerChanged", "sss", (owner, owner, ""))
    news.header.fields[HeaderFields.destination] = NAME
    bob = log_in("bob")
    bob.connection.send(news)
    assert bob.manager.Version

    isled.manager.SetColor("bar.2", "white")
    bar.wait_lit({1, 2})

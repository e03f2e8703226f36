"""A client that only follows the signals knows what a client that asks would be told."""

import random

import pytest
from harness import wait_until
from harness.bus import MANAGER_PATH, Signals
from jeepney import MatchRule

BOARD = """
    [chip bar]
    model = sn3199
    bus = sim
    address = 0x64
    layout = rgb
    max-current = {current}

    [chip {name}]
    model = is31fl3216
    bus = sim
    address = 0x74
    gpio-outputs = {pin}

    [zone pair]
    leds = {pair}
    effect = {effect}
"""


def board(pick):
    return BOARD.format(current=pick(["5mA", "10mA"]), name=pick(["ring", "strip"]),
                        pin=pick([15, 16]), pair=pick(["bar.1-2", "bar.2-3"]),
                        effect=pick(["solid", "breathe"]))


class Mirror:
    def __init__(self, client):
        self._client, self._seen = client, 0
        self._signals = Signals(client, MatchRule(type="signal", path_namespace=MANAGER_PATH))
        self._objects = self.ask()

    def ask(self):
        manager = self._client.call(MANAGER_PATH, "org.freedesktop.DBus.Properties", "GetAll", "s",
                                    "org.isled.Manager")
        return {MANAGER_PATH: {"org.isled.Manager": manager}} | self._client.call(
            MANAGER_PATH, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects")

    def follow(self):
        for path, member, arguments in self._signals.with_origins()[self._seen:]:
            self._seen += 1
            if member == "PropertiesChanged":
                self._objects[path][arguments[0]].update(arguments[1])
            elif member == "InterfacesAdded":
                self._objects[arguments[0]] = arguments[1]
            elif member == "InterfacesRemoved":
                del self._objects[arguments[0]]
        return self._objects

    def wait_true(self):
        __tracebackhide__ = True
        wait_until(lambda: self.ask() == self.follow(),
                   lambda: f"signals of {self.ask()}, not {self.follow()}")


@pytest.mark.parametrize("other_client, target", [(True, "pair"), (False, "PAIR")])
def test_a_frame_that_changes_its_streams_record_is_announced(isled, bus, other_client, target):
    isled.start(board(lambda choices: choices[0]))
    mirror = Mirror(bus.connect())
    isled.manager.Draw("stream", "pair", bytes(6), {"lease": "yes"})
    mirror.wait_true()
    client = bus.connect() if other_client else isled.client
    client.manager.Draw("stream", target, bytes(6), {"lease": "yes"})
    mirror.wait_true()
    (_, record), = mirror.follow()[MANAGER_PATH]["org.isled.Manager"]["Layers"]
    assert (record["lessee"], record["target"]) == (client.connection.unique_name, target)


def test_the_other_frames_of_a_stream_are_not_announced(isled):
    isled.start(board(lambda choices: choices[0]))
    changes = isled.watch("PropertiesChanged", MANAGER_PATH)

    def announcements(name):
        return sum(name in changed for _, changed, _ in changes.all())

    for shade in range(2):
        isled.manager.Draw("stream", "pair", bytes([shade] * 6), {"lease": "yes"})
        bases = announcements("Bases")
        isled.manager.SetColor("bar.3", f"#00000{shade}")
        wait_until(lambda: announcements("Bases") > bases)
        if shade == 0:
            layers = announcements("Layers")
    assert announcements("Layers") == layers


@pytest.mark.parametrize("seed", range(3))
def test_every_change_is_announced(isled, bus, seed):
    pick = random.Random(seed).choice
    isled.start(board(pick))
    mirror, clients = Mirror(bus.connect()), [bus.connect(), bus.connect()]

    def keys():
        return pick([{}, {"lease": "yes"}, {"fade": "30ms"}, {"fade": "1h"}, {"opacity": "50%"},
                     {"duration": "20ms"}])

    def reconnect():
        clients.pop(0).close()
        clients.append(bus.connect())

    def reload():
        isled.write_config(board(pick))
        isled.manager.Reload()

    targets, effects, layers = ["all", "pair", "bar.1"], ["solid", "breathe", "rainbow"], "ab"
    bar = isled.controller("bar")
    actions = [
        lambda: pick(clients).manager.Play(pick(layers), pick(targets), pick(effects), keys()),
        lambda: pick(clients).manager.Draw(pick(layers), pick(["pair", "Pair"]), bytes(6), keys()),
        lambda: pick(clients).manager.Draw("a", "pair", bytes(6), {"lease": "yes"}),
        lambda: isled.manager.Stop(pick(layers)),
        lambda: isled.manager.SetEffect(pick(targets), pick(effects)),
        lambda: setattr(pick([isled.manager, bar]), "Power", pick([True, False])),
        lambda: setattr(bar, "Brightness", pick([0, 40, 100])),
        lambda: getattr(isled.manager, pick(["Reset", "Suspend", "Resume", "GetLevels"]))(),
        reconnect, reload,
    ]
    for _ in range(60):
        pick(actions)()
        mirror.wait_true()

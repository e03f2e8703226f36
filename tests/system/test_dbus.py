"""The interface as other people's programs meet it."""

import signal
import xml.etree.ElementTree as ElementTree

import pytest
from harness import SOURCE, DBusError, wait_until
from harness.bus import PROPERTIES
from wiring import wait_offline

BOARD = """
    [chip nine]
    model = sn3199
    bus = 1
    address = 0x64
    layout = rgb

    [chip Küche-2]
    model = is31fl3216
    bus = 1
    address = 0x74
    gpio-outputs = 16

    [chip panel]
    model = is31fl3746a
    bus = sim
    address = 0x60
    layout = none

    [led power]
    chip = panel
    channels = SW4/CS18 SW4/CS17 SW4/CS16
    position = 0.5 2

    [zone pair]
    leds = nine.3 nine.1

    [cue alarm]
    target = pair
    color = red
    priority = 80
"""
SPARE = """
    [chip spare]
    model = sn3199
    bus = sim
    address = 0x64
"""
KITCHEN = "/org/isled/controller/K_c3_bcche_2d2"
FULL = 20000 * 255 / 256


@pytest.fixture
def nine(rig, isled):
    adapter = rig.add_adapter(1)
    chip = adapter.add_chip("sn3199", 0x64)
    adapter.add_chip("is31fl3216", 0x74)
    isled.start(BOARD)
    return chip


def busctl(programs, *words):
    return programs.run("busctl", "--user", *words).stdout


def members(interface):
    return {(member.tag, member.get("name"), member.get("type"), member.get("access"),
             tuple((arg.get("name"), arg.get("type"), arg.get("direction"))
                   for arg in member.iter("arg")))
            for member in interface if member.tag != "annotation"}


def test_the_daemon_matches_its_xml(nine, isled):
    served = {}
    for path in ["/org/isled", KITCHEN, "/org/isled/controller/panel"]:
        xml = isled.client.call(path, "org.freedesktop.DBus.Introspectable", "Introspect", "")
        served |= {interface.get("name"): members(interface)
                   for interface in ElementTree.fromstring(xml).iter("interface")
                   if interface.get("name").startswith("org.isled")}
    assert served == {path.stem: members(ElementTree.parse(path).find("interface"))
                      for path in (SOURCE / "protocol/dbus").glob("*.xml")}


def test_busctl_lights_the_right_leds(nine, programs):
    busctl(programs, "call", "org.isled", "/org/isled/controller/nine", "org.isled.Controller",
           "SetColor", "ss", "all", "lime")
    nine.wait_lit({2, 5, 8})
    busctl(programs, "call", "org.isled", "/org/isled", "org.isled.Manager", "Play", "sssa{ss}",
           "volume", "nine", "progress", "2", "value", "30%", "color", "blue")
    nine.wait_lit({3})
    busctl(programs, "set-property", "org.isled", "/org/isled/controller/nine",
           "org.isled.Controller", "Power", "b", "false")
    wait_until(lambda: not nine.status.running)


def test_objects_describe_the_board(nine, isled):
    objects = isled.client.call("/org/isled", "org.freedesktop.DBus.ObjectManager",
                                "GetManagedObjects", "")
    assert set(objects) == {KITCHEN, "/org/isled/controller/nine", "/org/isled/controller/panel"}
    assert "org.isled.Gpio" in objects[KITCHEN]
    assert "org.isled.Diagnostics" not in objects[KITCHEN]

    chip = isled.controller("nine")
    assert (chip.Name, chip.Model, chip.Bus, chip.Address, chip.Channels) == (
        "nine", "sn3199", "/dev/i2c-1", 0x64, 9)
    assert chip.Leds == ["nine.1", "nine.2", "nine.3"]
    assert chip.Capabilities == ["breathing", "line-in", "cascade"]
    assert (chip.State, chip.Engine, chip.LastError, chip.Power, chip.Brightness) == (
        "online", "static", "", True, 100)
    assert dict(isled.manager.Leds)["power"] == {
        "chip": "panel", "channels": [72, 71, 70], "colors": ["red", "green", "blue"],
        "position": [0.5, 2]}
    assert dict(isled.manager.Zones)["pair"]["leds"] == ["nine.3", "nine.1"]
    assert dict(isled.manager.Cues)["alarm"]["priority"] == 80


def test_effects_tell_which_keys_they_take(nine, isled):
    effects = dict(isled.manager.Effects)
    assert set(effects) >= set("solid blink breathe heartbeat rainbow cycle wave comet chase "
                               "twinkle candle progress vu spectrum pulse beat".split())
    for name, record in effects.items():
        assert record["description"]
        if "color" in record["keys"]:
            isled.manager.SetEffect("all", name, {"color": "red"})
        else:
            with pytest.raises(DBusError, match="InvalidValue"):
                isled.manager.SetEffect("all", name, {"color": "red"})
    assert "color" in effects["comet"]["keys"] and "color" not in effects["rainbow"]["keys"]


def test_effects_tell_their_values_frames_included(isled):
    values = {"frame-time": "1s"} | {f"frame-{n}": f"#00000{n}" for n in range(1, 10)}
    isled.start("[effect steps]\ntype = frames\n"
                + "".join(f"{key} = {value}\n" for key, value in values.items()))
    del values["frame-9"]
    assert dict(isled.manager.Effects)["steps"]["values"] == values


def test_effects_tell_in_which_order_the_configuration_names_them(isled):
    isled.start("[effect zebra]\ntype = solid\n[effect blink]\ncolor = red\n")
    ranks = {name: effect["rank"] for name, effect in isled.manager.Effects}
    assert 0 == ranks["comet"] < ranks["zebra"] < ranks["blink"]


def test_base_pixels_leave_the_layers_out(nine, isled):
    isled.manager.SetColor("nine.1", "red")
    isled.manager.Play("alert", "nine.1", "solid", {"color": "blue"})
    assert list(isled.manager.GetPixels("nine.1")) == [0, 0, 255]
    assert list(isled.manager.GetBasePixels("nine.1")) == [255, 0, 0]


def test_pixels_come_before_brightness_and_light_after(nine, isled):
    isled.manager.SetColor("power nine.1 küche-2.1", "#ff8000")
    isled.manager.Brightness = 50
    assert isled.manager.GetPixels("pair KÜCHE-2.1").hex() == "000000" "ff8000" "ffffff"
    wait_until(lambda: list(isled.manager.GetLight("power")) == pytest.approx([128, 64, 0], abs=1))
    assert list(isled.manager.GetLight("nine.1")) == pytest.approx([128, 64, 0], abs=1)


REFUSED = [
    ("SetColor", ("piar", "red"), "UnknownTarget", "did you mean 'pair'"),
    ("SetColor", ("nine.1 nowhere", "red"), "UnknownTarget", "nowhere"),
    ("SetColor", ("x" * 20000, "red"), "LimitExceeded", "16 KiB"),
    ("SetColor", ("all", "rde"), "InvalidValue", "did you mean 'red'"),
    ("SetEffect", ("all", "brethe", {}), "UnknownEffect", "did you mean 'breathe'"),
    ("SetEffect", ("all", "blink", {"hold": "5"}), "InvalidValue", "needs a unit"),
    ("SetEffect", ("all", "solid", {"priority": "5"}), "InvalidValue", "only for layers"),
    ("SetEffect", ("all", "solid", {"color": "red", "COLOR": "red"}), "InvalidValue", "twice"),
    ("SetEffect", ("all", "breathe", {"offload": "require"}), "NotSupported", "drift"),
    ("SetEffect", ("all", "solid", {f"k{i}": "" for i in range(400)}), "LimitExceeded", "320"),
    ("SetEffect", ("all", "solid", {"color": "x" * 17000}), "LimitExceeded", "16 KiB"),
    ("Play", ("n" * 65, "all", "solid", {}), "LimitExceeded", "64 bytes"),
    ("Play", ("a\x1bb", "all", "solid", {}), "InvalidValue", "control character"),
    ("Play", ("l", "all", "", {}), "UnknownEffect", "unknown effect"),
    ("Play", ("l", "all", "solid", {"priority": "101"}), "InvalidValue", "from 1 to 100"),
    ("Draw", ("l", "pair", b"abc", {}), "InvalidValue", "2 LEDs take 6"),
    ("Draw", ("l", "pair", bytes(60000), {}), "LimitExceeded", "55296"),
    ("Draw", ("l", "pair", bytes(6), {"color": "red"}), "InvalidValue", "only for effects"),
    ("StartCue", ("alram", {}), "UnknownCue", "did you mean 'alarm'"),
]


def test_a_refused_call_names_the_cause_and_changes_nothing(nine, isled):
    isled.manager.SetColor("nine", "blue")
    nine.wait_lit({3, 6, 9})
    for method, arguments, error, words in REFUSED:
        with pytest.raises(DBusError, match=f"{error}.*{words}"):
            getattr(isled.manager, method)(*arguments)
    with pytest.raises(DBusError, match="UnknownTarget.*is on chip 'panel'"):
        isled.controller("nine").SetColor("nine.1 power", "red")
    with pytest.raises(DBusError, match="InvalidValue.*0 to 100"):
        isled.manager.Brightness = 101
    assert isled.manager.Layers == []
    assert [name for name, _ in isled.manager.Bases] == ["nine"]
    assert nine.light == [0, 0, FULL] * 3


def test_changes_are_announced(nine, isled):
    def announced(watch):
        return {name: value for _, changed, _ in watch.all() for name, value in changed.items()}

    chip = isled.controller("nine")
    of_manager = isled.watch("PropertiesChanged", isled.manager.path)
    of_chip = isled.watch("PropertiesChanged", chip.path)
    chip.Brightness = 30
    chip.SetEffect("all", "rainbow")
    isled.manager.StartCue("alarm")
    wait_until(lambda: {"Layers", "Bases"} <= set(announced(of_manager)))
    assert set(announced(of_chip)) == {"Brightness", "Engine", "EngineReason"}
    isled.manager.Power = False
    isled.manager.Suspend()
    wait_until(lambda: {"Power"} <= set(announced(of_manager)) and "State" in announced(of_chip))


def test_a_start_announces_no_change_that_did_not_happen(isled):
    changes = isled.watch("PropertiesChanged")
    isled.start(SPARE)
    wait_until(lambda: isled.controller("spare").State == "online")
    assert {name for _, changed, _ in changes.all() for name in changed} <= {
        "State", "LastError", "Layers", "Bases"}


def test_a_chip_that_a_reload_adds_arrives_with_its_true_settings(nine, isled):
    def add_the_chip():
        isled.write_config(BOARD + SPARE)
        isled.manager.Reload()
        _, interfaces = added.all()[-1]
        return [interfaces["org.isled.Controller"][name] for name in ("Power", "Brightness")]

    added = isled.watch("InterfacesAdded")
    assert add_the_chip() == [True, 100]
    isled.controller("spare").Power, isled.controller("spare").Brightness = False, 40
    isled.write_config(BOARD)
    isled.manager.Reload()
    assert add_the_chip() == [False, 40]


class Mirror:
    """What a client knows that reads everything once, and from then on only follows signals."""

    def __init__(self, isled):
        self._isled = isled
        self._objects = [isled.manager, *map(isled.controller, ["nine", "Küche-2", "panel"])]
        self._signals = {each.path: isled.watch("PropertiesChanged", each.path)
                         for each in self._objects}
        self._known = {each.path: self._read(each.path) for each in self._objects}

    def _read(self, path):
        return self._isled.client.call(path, PROPERTIES, "GetAll", "s", "")

    def stale(self):
        names = []
        for path, known in self._known.items():
            truth = self._read(path)
            for _, changed, _ in self._signals[path].all():
                known |= changed
            names += [f"{name} of {path}" for name in truth if truth[name] != known[name]]
        return names


def test_a_client_that_follows_the_signals_is_never_left_behind(nine, isled):
    manager, mirror = isled.manager, Mirror(isled)

    def reload(old, new):
        isled.write_config(BOARD.replace(old, new))
        manager.Reload()

    def lose_the_chip():
        nine.fail()
        manager.Brightness = 70
        wait_offline(isled, "nine", "does not answer")

    for number, step in enumerate([
        lambda: manager.SetEffect("nine", "blink"),
        lambda: manager.Play("veil", "nine.1", "solid", {"opacity": "50%"}),  # base to software
        lambda: manager.Stop("veil"),
        lambda: manager.Play("note", "Küche-2.1", "blink"),
        lambda: manager.SetEffect("Küche-2.2", "wave"),  # layer to software
        lambda: manager.SetEffect("nine", "blink", {"fade": "200ms"}),
        lambda: wait_until(lambda: isled.controller("nine").Engine == "chip"),
        lambda: manager.SetEffect("power", "vu"),
        lambda: setattr(isled.controller("nine"), "Power", False),
        lambda: setattr(isled.controller("nine"), "Power", True),
        manager.Suspend, manager.Resume, lose_the_chip, nine.heal,
        lambda: reload("layout = rgb", "max-current = 10mA\n    current-budget = 30mA"),
        lambda: reload("gpio-outputs = 16", "gpio-outputs = 15"),
        manager.Reset,
    ]):
        step()
        wait_until(lambda: not mirror.stale(), lambda: f"{mirror.stale()} after step {number}")


def test_a_cue_is_a_layer_of_its_name(nine, isled):
    ended = isled.watch("LayerEnded")
    isled.manager.SetColor("nine", "lime")
    isled.manager.StartCue("ALARM")
    nine.wait_lit({1, 5, 7})
    isled.manager.StartCue("alarm", {"color": "blue"})
    nine.wait_lit({3, 5, 9})
    assert dict(isled.manager.Layers)["alarm"]["priority"] == 80
    isled.manager.StartCue("alarm", {"duration": "50ms"})
    assert ended.wait() == [("alarm", "expired")]
    nine.wait_lit({2, 5, 8})


def test_a_stream_of_pixels_keeps_its_place(nine, isled):
    isled.manager.Draw("stream", "pair", bytes([255, 0, 0, 0, 0, 255]))
    nine.wait_lit({3, 7})
    isled.manager.Play("note", "nine.1", "solid", {"color": "red"})
    isled.manager.Draw("stream", "pair", bytes([0, 255, 0, 0, 255, 0]))
    nine.wait_lit({1, 8})


def test_a_lease_ends_with_its_client_and_a_one_shot_layer_stays(nine, isled, bus, programs):
    ended = isled.watch("LayerEnded")
    busctl(programs, "call", "org.isled", "/org/isled", "org.isled.Manager", "Play", "sssa{ss}",
           "kept", "nine.1", "solid", "1", "color", "red")
    client = bus.connect()
    client.manager.Play("leased", "nine", "solid", {"color": "blue", "lease": "yes"})
    nine.wait_lit({3, 6, 9})
    client.close()
    nine.wait_lit({1})
    assert ended.wait() == [("leased", "released")]


def test_statistics_count_the_wire(nine, isled, rig):
    chip = isled.controller("nine")
    chip.SetColor("nine.1", "red")
    nine.wait_lit({1})
    sent = [message for message in rig.log if message.address == 0x64]
    wait_until(lambda: chip.GetStatistics()["messages"] == len(sent))
    assert chip.GetStatistics()["bytes"] == sum(1 + len(message.data) for message in sent)
    assert chip.GetStatistics()["current-ua"] == int(FULL)


def test_the_chip_breathes_on_while_the_daemon_is_frozen(nine, isled):
    isled.manager.SetEffect("nine", "blink", {"color": "red"})
    assert isled.controller("nine").Engine == "chip"
    nine.wait_lit({1, 4, 7})
    isled.process.signal(signal.SIGSTOP)
    nine.wait_lit(set())
    nine.wait_lit({1, 4, 7})

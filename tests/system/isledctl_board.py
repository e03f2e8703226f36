"""The board that the tests of isledctl share."""

import json
from types import SimpleNamespace

from harness.basics import built
from harness.daemon import ISLEDCTL

CONFIG = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64
    layout = rgb

    [chip keys]
    model = is31fl3216
    bus = 1
    address = 0x74
    gpio-inputs = 9
    gpio-outputs = 16

    [chip panel]
    model = is31fl3746a
    bus = 2
    address = 0x60
    layout = none
    current-budget = 300mA

    [led 電源]
    chip = panel
    channels = SW2/CS3 SW2/CS2 SW2/CS1

    [zone front]
    leds = bar.3-1 電源

    [cue updating]
    target = bar.2
    effect = solid
    color = blue
    priority = 80
"""


def program():
    return built(ISLEDCTL)


def start_board(rig, isled, extra=""):
    """Starts the daemon, and gives the chips by name."""
    slow = rig.add_adapter(1, hertz=100_000)
    chips = SimpleNamespace(bar=slow.add_chip("sn3199", 0x64),
                            keys=slow.add_chip("is31fl3216", 0x74, inputs=[9]),
                            panel=rig.add_adapter(2).add_chip("is31fl3746a", 0x60))
    isled.write_config(extra, "conf.d/extra.ini")
    isled.start(CONFIG)
    return chips


def ctl_json(isled, *arguments, **options):
    return json.loads(isled.ctl("--json", *arguments, **options).stdout)


def json_lines(text):
    """The whole lines of JSON so far."""
    return [json.loads(line) for line in text.split("\n")[:-1] if line.startswith("{")]

"""What the tests of buses, lines and faults share: INI for a chip of the rig, and checks."""

from harness import wait_until

ADDRESSES = {"is31fl3216": 0x74, "is31fl3196a": 0x64, "sn3199": 0x65, "is31fl3746a": 0x60,
             "is31fl3731": 0x75, "is31fl3218": 0x54, "is31fl3236a": 0x3C, "is31fl3741": 0x30,
             "is31fl3743a": 0x20, "is31fl3745": 0x21}
MODELS = list(ADDRESSES)


def fit(adapter, model, **wiring):
    return adapter.add_chip(model, ADDRESSES[model], **wiring)


def section(name, chip, bus=1, **keys):
    keys = {"model": chip.model, "bus": bus, "address": hex(chip.address)} | keys
    return f"[chip {name}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def light(isled, name, chip, *channels):
    """Lights these channels of a mono chip, and no other."""
    controller = isled.controller(name)
    wanted = ",".join(f"{name}.{channel}" for channel in channels)
    controller.SetColor("all", "off")
    controller.SetColor(wanted, "white")
    chip.wait_lit(channels)
    settle(isled, name)


def settle(isled, name):
    """Waits until the count of scenes stands still, so that the last one is wholly out."""
    looks = []

    def agree():
        looks.append(isled.controller(name).GetStatistics()["frames"])
        return len(looks) > 5 and looks[-1] == looks[-6] > 0
    wait_until(agree, f"{name} to go quiet")


def wait_offline(isled, name, reason):
    controller = isled.controller(name)
    wait_until(lambda: reason in controller.LastError,
               lambda: f"{name} to say '{reason}', not '{controller.LastError}'")
    assert controller.State == "offline"
    return controller.LastError


def wait_online(isled, name):
    controller = isled.controller(name)
    wait_until(lambda: controller.State == "online", lambda: controller.LastError)
    assert controller.LastError == ""


def wait_light(chip, wanted):
    wait_until(lambda: chip.light == wanted, lambda: f"{wanted}, not {chip.light}")


def is_steady(chip):
    """Whether the light has not changed at all since rig.forget()."""
    return all(moment.average == chip.history[0].average for moment in chip.history)

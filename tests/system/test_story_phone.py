"""config/boards/phone.ini. Files in the test's folder stand in for the power supply's."""

import pytest

from harness import wait_until
from stories import Row, example


@pytest.fixture
def supply(folder):
    def supply(**values):
        for name, value in values.items():
            (folder / name).write_text(f"{value}\n")

    supply(capacity=50, online=0)
    return supply


@pytest.fixture
def led(folder, rig, isled, supply):
    chip = rig.add_adapter(1).add_chip("sn3199", 0x64)
    isled.start(example("phone", [("/sys/class/power_supply/battery", str(folder)),
                                  ("/sys/class/power_supply/usb", str(folder))]))
    return Row(rig, chip, 1)


def test_the_battery_runs_low_and_charges_overnight(isled, led, supply):
    supply(capacity=14)
    wait_until(lambda: "R" in led.past() and led.picture == ".", "a red flash")
    supply(online=1)
    wait_until(lambda: "low" not in dict(isled.manager.Layers))
    wait_until(lambda: led.future() == {"R"})
    supply(capacity=40)
    led.wait("Y")
    isled.manager.Suspend()
    assert led.future() == {"Y"}
    supply(capacity=100)
    isled.manager.Resume()
    led.wait("G")
    supply(online=0)
    led.wait(".")


def test_the_most_important_notification_shows(isled, led):
    for cue, period in [("other", 2), ("chat", 1), ("message", 0.5)]:
        isled.manager.StartCue(cue)
        led.wait("B")
        led.wait_period(1, period)
    isled.manager.SetInput("missed-call", "yes")
    led.wait_period(1, 1 / 3)
    isled.manager.StartCue("battery-caution")
    led.wait("R")
    led.wait_period(1, 0.2)


def test_a_notification_ends_with_its_application(bus, led, supply):
    supply(online=1)
    application = bus.connect()
    application.manager.StartCue("chat", {"lease": "yes"})
    led.wait("B")
    application.close()
    led.wait("Y")


@pytest.mark.parametrize("notify", [lambda manager: manager.StartCue("message"),
                                    lambda manager: manager.SetInput("missed-call", "yes")],
                         ids=["message", "missed-call"])
def test_notifications_go_on_in_sleep_unless_they_must_not_disturb(isled, led, supply, notify):
    supply(online=1)
    led.wait("Y")
    notify(isled.manager)
    for allowed, pictures in [("yes", {"B"}), ("no", {"Y"}), ("yes", {"B"})]:
        isled.manager.SetInput("notify", allowed)
        led.wait(*pictures)
        isled.manager.Suspend()
        assert led.future() - {"."} == pictures
        if allowed == "yes":
            led.wait_period(1, 0.5)
        isled.manager.Resume()


def test_a_vendors_theme(isled, led):
    isled.manager.StartCue("chat")
    led.wait("B")
    isled.write_config("[effect notification]\ncolor = white\nbrightness = 1%", "conf.d/theme.ini")
    isled.restart()
    isled.manager.StartCue("chat")
    led.wait("W")
    assert led.level(1) < 50  # a hundredth of max-current, in microamps

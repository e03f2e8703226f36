"""The light before D-Bus, and through its restarts. tests/vm/router.py has a real boot."""

import os
import signal
import socket
import subprocess
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from harness import Bus, wait_until
from harness.basics import DEADLINE, built
from harness.bus import NAME, OPEN_BUS
from harness.daemon import ISLEDD
from harness.system import Logind, acting_as, system_bus_config
from wiring import fit, section

POWER = "[zone power]\nleds = bar.1\ncolor = white\n"
SHUTDOWN_CUE = "[cue shutdown]\ntarget = bar.9\neffect = solid\n"


@pytest.fixture
def bar(rig):
    return fit(rig.add_adapter(1), "sn3199")


@pytest.fixture
def path(folder, monkeypatch):
    """Where the daemon looks for its bus. Not even the folder is there."""
    path = folder / "run/dbus/socket"
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={path}")
    return path


@pytest.fixture
def start_bus(path):
    def start(config=None):
        path.parent.mkdir(parents=True, exist_ok=True)
        return buses.enter_context(closing(Bus(path, config or system_bus_config())))

    with ExitStack() as buses:
        yield start


@pytest.fixture
def launch(isled, programs, bar, path):
    def launch(more="", **options):
        isled.write_config(section("bar", bar) + POWER + more)
        daemon = programs.start(built(ISLEDD), "--config", isled.config,
                                "--state-dir", isled.state_dir, **options)
        bar.wait_lit({1})
        return daemon

    return launch


@pytest.fixture
def mute_bus(path):
    """It takes connections and never answers, like systemd's socket before the bus has started."""
    path.parent.mkdir(parents=True)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))
        listener.listen()
        yield listener


def wait_joined(bus):
    client = bus.connect()
    wait_until(lambda: client.ask_bus("NameHasOwner", "s", NAME), "isledd to take its name")
    return client


def test_the_light_comes_first_and_stays_through_each_bus(rig, bar, launch, start_bus):
    daemon = launch()
    rig.forget()
    for channel in (2, 3, 4):
        bus = start_bus()
        client = wait_joined(bus)
        changes = client.watch("PropertiesChanged")
        client.manager.SetColor(f"bar.{channel}", "white")
        bar.wait_lit(set(range(1, channel + 1)))
        wait_until(lambda: any("Bases" in values for _, values, _ in changes.all()))
        bus.close()
    assert all(moment.average[0] > 0 for moment in bar.history)
    assert daemon.stop() == 0 and bar.lit == set()


def test_boot_scripts_show_failsafe_before_the_bus_and_an_upgrade_after_it(folder, bar, launch,
                                                                           start_bus):
    def enter(name, channel):
        stage.write_text(name + "\n")
        for lit in [{1, channel}, {1}] * 2:
            bar.wait_lit(lit)

    stage = folder / "stage"
    launch(f"[input stage]\nfile = {stage}\n" + "".join(
        f"[cue {name}]\nwhen = stage is {name}\ntarget = bar.{channel}\neffect = blink\n"
        for name, channel in [("failsafe", 2), ("upgrade", 3)]))
    enter("failsafe", 2)
    bus = start_bus()
    assert dict(wait_joined(bus).manager.Inputs)["stage"]["value"] == "failsafe"
    bus.kill()
    enter("upgrade", 3)


def test_waiting_for_a_bus_is_a_watch_on_its_folder(launch, path):
    path.parent.mkdir(parents=True)
    daemon = launch()
    daemon.wait_log("running without the system bus")
    watches = "".join(each.read_text() for each in Path(f"/proc/{daemon.pid}/fdinfo").iterdir())
    assert f" ino:{path.parent.stat().st_ino:x} " in watches


def test_a_bus_with_no_path_to_watch_is_tried_again(folder, launch, start_bus, monkeypatch):
    address = f"unix:abstract={folder}"
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
    launch().wait_log("running without the system bus")
    bus = start_bus(OPEN_BUS.replace("unix:path={path}", address))
    bus.address = address
    wait_joined(bus)


def test_a_bus_that_does_not_answer_holds_nothing_up(folder, isled, bar, launch, mute_bus,
                                                     start_bus):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(folder / "notify"))
        systemd.settimeout(DEADLINE)
        daemon = launch(env={"NOTIFY_SOCKET": str(folder / "notify")})
        assert systemd.recv(4096) == b"READY=1"
    isled.write_config(section("bar", bar) + POWER.replace("bar.1", "bar.2"))
    daemon.signal(signal.SIGHUP)
    bar.wait_lit({2})
    mute_bus.close()
    wait_joined(start_bus())


def test_leases_end_with_the_bus_and_other_layers_stay(bar, launch, start_bus):
    launch()
    bus = start_bus()
    client = wait_joined(bus)
    client.manager.Play("leased", "bar.2", "solid", {"lease": "yes"})
    client.manager.Play("free", "bar.3", "solid")
    bar.wait_lit({1, 2, 3})
    bus.kill()
    bar.wait_lit({1, 3})
    assert [name for name, _ in wait_joined(start_bus()).manager.Layers] == ["free"]


def test_a_sleep_ends_with_the_bus_and_the_next_bus_gives_a_new_lock(bar, launch, start_bus):
    launch()
    for _ in range(2):
        bus = start_bus()
        with closing(Logind(bus)) as logind:
            logind.wait_held()
            logind.prepare_for_sleep(True)
            bar.wait_lit(set())
            bus.kill()
            bar.wait_lit({1})


def test_a_shutdown_that_logind_announced_is_remembered_without_the_bus(bar, launch, start_bus):
    bus = start_bus()
    with closing(Logind(bus)) as logind:
        daemon = launch(SHUTDOWN_CUE)
        client = wait_joined(bus)
        logind.prepare_for_shutdown(True)
        logind.flush()
        assert client.manager.Power
    bus.kill()
    daemon.wait_log("the connection is lost")
    assert daemon.stop() == 0 and bar.lit == {9}


@pytest.mark.parametrize("numbers, lit", [([signal.SIGTERM], set()), ([signal.SIGUSR1], {9}),
                                          ([signal.SIGTERM, signal.SIGUSR1], {9})], ids=str)
def test_a_signal_tells_of_a_shutdown_without_a_bus(bar, launch, numbers, lit):
    daemon = launch(SHUTDOWN_CUE)
    daemon.signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.pid, os.WSTOPPED)
    for number in numbers + [signal.SIGCONT]:
        daemon.signal(number)
    assert daemon.wait() == 0 and bar.lit == lit


@pytest.mark.parametrize("has_bus", [False, True])
def test_a_second_daemon_touches_nothing(folder, rig, isled, programs, launch, start_bus, has_bus):
    first = launch()
    if has_bus:
        wait_joined(start_bus())
    adapter = rig.add_adapter(2)
    isled.write_config(section("bar", fit(adapter, "sn3199"), bus=2) + POWER)
    second = programs.run(built(ISLEDD), "--config", isled.config,
                          "--state-dir", folder / "second", status=1)
    assert f"another isledd is running, as process {first.pid}" in second.stderr
    assert adapter.messages() == [] and not (folder / "second").exists()


def test_another_users_socket_does_not_keep_the_daemon_out(programs, launch):
    def claims():
        return {line.split()[-1] for line in Path("/proc/net/unix").read_text().splitlines()
                if "@isledd-" in line and f"socket:[{line.split()[6]}]" in descriptors}

    daemon = launch()
    descriptors = [os.readlink(each) for each in Path(f"/proc/{daemon.pid}/fd").iterdir()]
    name, = claims()
    assert daemon.stop() == 0
    with socket.socket(socket.AF_UNIX) as stranger:
        with acting_as(65534, 65534):
            stranger.bind(name.replace("@", "\0"))
            stranger.listen()
        launch().wait_log("cannot claim")


def test_a_name_that_is_taken_ends_the_daemon(isled, programs, start_bus):
    assert start_bus().connect().ask_bus("RequestName", "su", NAME, 0) == 1
    isled.write_config("")
    result = programs.run(built(ISLEDD), "--config", isled.config, "--state-dir", isled.state_dir,
                          status=1)
    assert "the name org.isled is taken" in result.stderr


def test_state_on_a_disk_that_is_mounted_late_is_restored_and_kept(folder, isled, programs, bar):
    isled.start(section("bar", bar)).manager.SetColor("bar.2", "white")
    isled.stop()
    (folder / "disk").mkdir()
    saved = isled.state_dir.rename(folder / "disk/state") / "state.ini"
    (folder / "var").mkdir()

    daemon = programs.start("unshare", "--mount", built(ISLEDD), "--session",
                            "--config", isled.config, "--state-dir", folder / "var/state")
    daemon.wait_log("driving")
    wait_until(lambda: isled.client.ask_bus("NameHasOwner", "s", NAME))
    isled.manager.SetColor("bar.3", "white")
    bar.wait_lit({3})
    subprocess.run(["nsenter", f"--target={daemon.pid}", "--mount", "--root",
                    "mount", "--bind", folder / "disk", folder / "var"], check=True)
    bar.wait_lit({2, 3})
    assert daemon.stop() == 0
    assert '"bar.2"' in saved.read_text() and '"bar.3"' in saved.read_text()


def test_a_state_folder_that_comes_with_no_mount_is_read_before_a_write(folder, isled, bar):
    isled.start(section("bar", bar)).manager.SetColor("bar.2", "white")
    isled.stop()
    kept = isled.state_dir.rename(folder / "kept")
    isled.start()
    isled.state_dir.symlink_to(kept)
    isled.manager.SetColor("bar.3", "white")
    bar.wait_lit({2, 3})
    isled.restart()
    bar.wait_lit({2, 3})

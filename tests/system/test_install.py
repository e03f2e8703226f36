"""What `meson install` lays out, and what systemd makes of it."""

import configparser
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from harness import BUILD, SOURCE


def run(*command):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def read_ini(path):
    parser = configparser.ConfigParser(strict=False, interpolation=None)
    parser.read_string(path.read_text())
    return parser


def install_plan(build):
    return sorted(json.loads(run("meson", "introspect", "--installed", build)).values())


def install(destdir):
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", destdir)
    return destdir


@pytest.fixture(scope="module")
def destdir(tmp_path_factory):
    return install(tmp_path_factory.mktemp("destdir"))


@pytest.fixture(scope="module")
def prefix(destdir):
    options = json.loads(run("meson", "introspect", "--buildoptions", BUILD))
    return destdir / next(each["value"] for each in options if each["name"] == "prefix")[1:]


@pytest.fixture(scope="module")
def unit(prefix):
    return prefix / "lib/systemd/system/isled.service"


def test_every_file_lands_under_destdir(destdir, prefix):
    assert all((destdir / path[1:]).exists() for path in install_plan(BUILD))
    for path in ("lib/sysusers.d/isled.conf", "lib/udev/rules.d/60-isled.rules",
                 "share/dbus-1/system.d/org.isled.conf", "share/isled/effects"):
        assert (prefix / path).exists()
    assert os.access(prefix / "lib/systemd/system-sleep/isled", os.X_OK)


def test_every_path_follows_the_prefix(folder):
    build = folder / "build"
    run("meson", "setup", build, SOURCE, "--prefix=/opt/lights", "-Dtests=disabled")
    assert [path for path in install_plan(build) if not path.startswith("/opt/lights/")] == []
    assert '"/opt/lights/etc/isled/isled.ini"' in (build / "build-config.h").read_text()
    for path in (build / "systemd").glob("*.service"):
        assert read_ini(path)["Service"]["ExecStart"].lstrip("-").startswith("/opt/lights/bin/")


def test_the_configuration_is_installed_where_the_daemon_looks(destdir):
    path = re.search(r'ISLED_CONFIG_FILE "/(.*)"', (BUILD / "build-config.h").read_text())[1]
    assert (destdir / path).read_text() == (SOURCE / "config/isled.ini").read_text()
    assert (destdir / path).stat().st_mode & 0o777 == 0o644


@pytest.mark.parametrize("text", ["[chip mine]\n", ""])
def test_a_second_install_keeps_the_users_board(folder, text):
    config = next(install(folder / "two words").rglob("etc/isled/isled.ini"))
    config.write_text(text)
    os.utime(config, (0, 0))
    install(folder / "two words")
    assert config.read_text() == text


def test_a_second_install_keeps_a_link_to_a_partition_that_is_not_mounted(folder):
    config = next(install(folder / "image").rglob("etc/isled/isled.ini"))
    config.unlink()
    config.symlink_to(folder / "board.ini")
    install(folder / "image")
    assert config.is_symlink() and not config.exists()


def test_meson_itself_replaces_and_uninstalls_nothing_in_etc():
    assert [path for path in install_plan(BUILD) if "/etc/" in path] == []


@pytest.mark.parametrize("name", [path.name for path in sorted(SOURCE.glob("protocol/dbus/*.xml"))])
def test_gdbus_codegen_keeps_every_description_of_the_installed_xml(prefix, folder, name):
    path = prefix / "share/dbus-1/interfaces" / name
    run("gdbus-codegen", "--output-directory", folder, "--generate-docbook", "doc", path)
    manual = " ".join((folder / f"doc-{name}").read_text().split())
    comments = re.findall(r"<!--(.*?)-->", path.read_text(), re.DOTALL)
    assert len(comments) == 1 + len(ElementTree.parse(path).find("interface"))
    for comment in comments:
        assert " ".join(comment.split()).partition(": ")[2] in manual, comment
        assert re.match(r"\s*[\w.]+:\s", comment), comment


def test_the_unit_runs_programs_that_are_installed(destdir, unit):
    rules = unit.parents[2] / "udev/rules.d/60-isled.rules"
    text = unit.read_text() + unit.with_name("isled-grant.service").read_text() + rules.read_text()
    lines = re.findall(r"^Exec(?:Start|Reload).*|RUN.*", text, re.MULTILINE)
    paths = set(re.findall(r"/(\S+)", "\n".join(lines)))
    assert {os.path.basename(path) for path in paths} == {"isledd", "isledctl", "isled.conf"}
    assert all((destdir / path).is_file() for path in paths)


def test_the_units_exposure_is_at_most_1_2(unit):
    assert "Overall exposure" in run("systemd-analyze", "security", "--offline=true",
                                     "--threshold=12", unit)


def test_an_images_first_boot_enables_the_daemon_and_not_the_openrgb_server(prefix, folder):
    shutil.copytree(prefix / "lib/systemd", folder / "image/usr/lib/systemd")
    run("systemctl", f"--root={folder}/image", "preset-all")
    wanted = folder / "image/etc/systemd/system/multi-user.target.wants"
    assert [path.name for path in wanted.iterdir()] == ["isled.service"]


def test_activation_and_polkit_agree_with_the_unit(prefix, unit):
    settings = read_ini(unit)
    activation = read_ini(prefix / "share/dbus-1/system-services/org.isled.service")
    assert activation["D-BUS Service"]["Name"] == settings["Service"]["BusName"] == "org.isled"
    assert activation["D-BUS Service"]["SystemdService"] == settings["Install"]["Alias"]

    action = ElementTree.parse(prefix / "share/polkit-1/actions/org.isled.policy").find("action")
    assert action.get("id") == "org.isled.change-lights"
    assert action.findtext("annotate") == f"unix-user:{settings['Service']['User']}"
    assert {each.tag: each.text for each in action.find("defaults")} == {
        "allow_any": "no", "allow_inactive": "no", "allow_active": "yes"}


def test_the_installed_configuration_starts_and_says_what_to_do_next(destdir, isled):
    config = next(destdir.rglob("etc/isled/isled.ini"))
    isled.start(config.read_text())
    assert isled.manager.Leds == []
    isled.wait_log(str(isled.config))

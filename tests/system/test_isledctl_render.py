"""isledctl render and the gallery. No daemon runs here."""

import struct
import zlib

import pytest

from harness import SOURCE
from isledctl_board import program

BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)


def paeth(left, up, corner):
    return min((left, up, corner), key=lambda near: abs(left + up - corner - near))


def read_png(path):
    """The rows of an 8-bit RGB file, by the PNG specification."""
    data, chunks = path.read_bytes(), {}
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    data = data[8:]
    while data:
        length, kind = struct.unpack(">I4s", data[:8])
        chunks[kind] = chunks.get(kind, b"") + data[8:8 + length]
        data = data[12 + length:]
    width, _, depth, color_type = struct.unpack(">IIBB", chunks[b"IHDR"][:10])
    assert (depth, color_type) == (8, 2)
    filters = [lambda *_: 0, lambda left, *_: left, lambda _, up, __: up,
               lambda left, up, _: (left + up) // 2, paeth]
    data, size = zlib.decompress(chunks[b"IDAT"]), 3 * width
    rows, above = [], [0] * (3 + size)
    for start in range(0, len(data), size + 1):
        line, predict = [0, 0, 0], filters[data[start]]
        for i, byte in enumerate(data[start + 1:start + 1 + size]):
            line.append((byte + predict(line[i], above[i + 3], above[i])) % 256)
        rows.append(list(zip(line[3::3], line[4::3], line[5::3])))
        above = line
    return rows


@pytest.fixture
def render(isled, folder):
    def render(*arguments):
        isled.ctl("render", *arguments, "-o", folder / "out.png")
        return read_png(folder / "out.png")
    return render


def test_time_runs_right_and_leds_run_down(render, folder):
    (folder / "mine.ini").write_text("[effect swap]\ntype = frames\nframe-time = 1s\n"
                                     "frame-1 = color off\nframe-2 = blue color\n")
    rows = render("swap", "Color=red", "--file", folder / "mine.ini", "--leds=2", "--seconds=4")
    assert rows[0] == ([RED] * 150 + [BLUE] * 150) * 2
    assert rows[-1] == ([BLACK] * 150 + [RED] * 150) * 2


def test_a_dash_is_standard_output(isled, folder):
    with open(folder / "piped.png", "wb") as piped:
        isled.ctl("render", "solid", "color=red", "-o", "-", stdout=piped, cwd=folder)
    assert set(read_png(folder / "piped.png")[0]) == {RED}


def test_a_mono_led_shows_the_largest_part(render):
    assert set(render("solid", "color=#204080", "--mono", "--leds", "1")[0]) == {(128, 128, 128)}


@pytest.mark.parametrize("effect", ["vu", "spectrum", "pulse", "beat"])
def test_effects_that_follow_sound_move(render, effect):
    assert len(set(render(effect, "--leds", "1")[0])) > 10


@pytest.mark.parametrize("line, status, advice", [
    ("comet", 2, "-o FILE.png"),
    ("comet --leds 0 -o out.png", 2, "1 to 512"),
    ("comet --leds 513 -o out.png", 2, "1 to 512"),
    ("comit -o out.png", 1, "'comet'"),
    ("comet period=3 -o out.png", 1, "period"),
    ("comet color=red COLOR=blue -o out.png", 1, "twice"),
    ("comet --file missing.ini -o out.png", 1, "missing.ini"),
    ("comet --file bad.ini -o out.png", 1, "bad.ini:3: "),
    ("comet -o nowhere/out.png", 1, "cannot write 'nowhere/out.png'"),
])
def test_a_mistake_leaves_the_old_picture(isled, folder, line, status, advice):
    (folder / "bad.ini").write_text("[effect x]\ntype = solid\ncolor = rde\n")
    (folder / "out.png").write_text("old")
    assert advice in isled.ctl("render", *line.split(), status=status, cwd=folder).stderr
    assert (folder / "out.png").read_text() == "old"


def test_the_gallery_is_up_to_date(programs, folder):
    programs.run(SOURCE / "scripts/gallery", folder, env={"ISLEDCTL": str(program())}, timeout=120)
    advice = "run scripts/gallery"
    assert (folder / "gallery.md").read_text() == (SOURCE / "docs/gallery.md").read_text(), advice
    for picture in (folder / "images").glob("*.png"):
        assert (SOURCE / "docs/images" / picture.name).exists(), advice

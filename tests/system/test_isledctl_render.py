"""isledctl render and the gallery. No daemon runs here."""

import struct
import zlib

import pytest

from harness import SOURCE
from isledctl_board import program

BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)
# The first LED lies below the second, and the third is to the right of the first.
BOARD = """
[chip leds]
model = sn3199
bus = 1
address = 0x64
layout = rgb
[led leds.1]
position = 0 1
[led leds.2]
position = 0 0
[led leds.3]
position = 1 1
[input accent]
default = red
[input late]
file = /nonexistent
[zone first]
leds = leds.1
color = $accent
[cue flash]
colors = clear clear blue
duration = 1s
[cue late]
when = late for 500ms
target = leds.2
color = blue
[scene evening]
base-1 = leds.2 solid color=red
set = accent=blue
"""


def paeth(left, up, corner):
    return min((left, up, corner), key=lambda near: abs(left + up - corner - near))


def read_chunks(path):
    data, chunks = path.read_bytes(), []
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    data = data[8:]
    while data:
        length, kind = struct.unpack(">I4s", data[:8])
        assert struct.unpack_from(">I", data, 8 + length) == (zlib.crc32(data[4:8 + length]),)
        chunks.append((kind, data[8:8 + length]))
        data = data[12 + length:]
    assert (chunks[0][0], chunks[0][1][8:10], chunks[-1][0]) == (b"IHDR", b"\x08\x02", b"IEND")
    return chunks


def read_rows(packed, width):
    """Rows of 8-bit RGB, by the PNG specification."""
    filters = [lambda *_: 0, lambda left, *_: left, lambda _, up, __: up,
               lambda left, up, _: (left + up) // 2, paeth]
    data, size = zlib.decompress(packed), 3 * width
    rows, above = [], [0] * (3 + size)
    for start in range(0, len(data), size + 1):
        line, predict = [0, 0, 0], filters[data[start]]
        for i, byte in enumerate(data[start + 1:start + 1 + size]):
            line.append((byte + predict(line[i], above[i + 3], above[i])) % 256)
        rows.append(list(zip(line[3::3], line[4::3], line[5::3])))
        above = line
    return rows


def read_png(path):
    chunks = read_chunks(path)
    packed = b"".join(body for kind, body in chunks if kind == b"IDAT")
    return read_rows(packed, struct.unpack_from(">I", chunks[0][1])[0])


def read_apng(path):
    """For each frame, its seconds and the colour of each LED: by rows, then from the left."""
    chunks, frames, canvas = read_chunks(path), [], {}
    numbers = [body[:4] for kind, body in chunks if kind in (b"fcTL", b"fdAT")]
    assert numbers == [struct.pack(">I", number) for number in range(len(numbers))]
    for kind, body in chunks:
        if kind == b"fcTL":
            frames.append([struct.unpack(">5I2H2B", body), b""])
        elif kind in (b"IDAT", b"fdAT"):
            frames[-1][1] += body[4 if kind == b"fdAT" else 0:]
    assert chunks[1] == (b"acTL", struct.pack(">II", len(frames), 0))
    for (_, width, _, left, top, ticks, fps, dispose, blend), packed in frames:
        assert (dispose, blend) == (0, 0)
        for y, row in enumerate(read_rows(packed, width), top):
            canvas.update(((y, x), color) for x, color in enumerate(row, left))
        grey = canvas[0, 0]
        yield ticks / fps, [color for (y, x), color in sorted(canvas.items())
                            if color != grey == canvas[y - 1, x] == canvas[y, x - 1]]


@pytest.fixture
def film(isled, folder):
    def film(*arguments):
        (folder / "board.ini").write_text(BOARD)
        isled.ctl("render", *arguments, "--file", folder / "board.ini", "-o", folder / "out.png")
        return list(read_apng(folder / "out.png"))
    return film


@pytest.fixture
def render(isled, folder):
    def render(*arguments):
        isled.ctl("render", *arguments, "-o", folder / "out.png")
        return read_png(folder / "out.png")
    return render


@pytest.mark.parametrize("name", sorted(path.stem for path in SOURCE.glob("config/effects/*.ini")))
def test_colors_replace_every_colour_of_a_shipped_effect(render, name):
    keys = {"progress": ["value=50%"], "candle": ["background=color*60%"]}.get(name, [])
    rows = render(name, "colors=blue blue*70%", *keys, "--leds=4")
    # The lines between the rows are grey.
    hues = {color for row in rows for color in row if len(set(color)) > 1}
    assert hues and max(max(red, green) for red, green, _ in hues) < 8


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


@pytest.mark.parametrize("line, frames", [
    ("", [(2, [BLACK, RED, BLACK])]),
    ("--cue flash", [(1, [BLACK, RED, BLUE]), (1, [BLACK, RED, BLACK])]),
    ("--cue flash duration=200ms", [(0.2, [BLACK, RED, BLUE]), (1.8, [BLACK, RED, BLACK])]),
    ("--scene evening", [(2, [RED, BLUE, BLACK])]),
    ("--set accent=rgb(0,0,0),late=yes", [(0.5, [BLACK] * 3), (1.5, [BLUE, BLACK, BLACK])]),
    ("solid colors=red,blue --target leds.2-3", [(2, [RED, RED, BLUE])]),
    ("beat colors=red,blue modulate=none --layout one", [(0.5, [RED]), (0.5, [BLUE])] * 2),
    ("solid colors=red,blue direction=up --layout 2x2", [(2, [BLUE, BLUE, RED, RED])]),
    ("solid color=red --mono --layout one,ring,3", [(2, [(255, 255, 255)] * 16)]),
])
def test_an_animation_has_each_led_in_its_place(film, line, frames):
    assert film(*line.split(), "--seconds=2", "--fps=10") == frames


@pytest.mark.parametrize("line, status, advice", [
    ("comet", 2, "-o FILE.png"),
    ("comet --leds 0 -o out.png", 2, "1 to 512"),
    ("comet --leds 513 -o out.png", 2, "1 to 512"),
    ("comit -o out.png", 1, "'comet'"),
    ("comet period=3 -o out.png", 1, "period"),
    ("comet color=red COLOR=blue -o out.png", 1, "twice"),
    ("comet --file missing.ini -o out.png", 1, "missing.ini"),
    ("comet --file bad.ini -o out.png", 1, "bad.ini:3: "),
    ("comet --layout 0x3 -o out.png", 1, "COLUMNSxROWS"),
    ("comet --layout ring --cue x -o out.png", 2, "a board has its own"),
    ("comet --layout ring --seconds 241 -o out.png", 2, "6000 frames"),
    ("comet --fps 10 -o out.png", 2, "for an animation"),
    ("--file good.ini color=red -o out.png", 2, "keys go with"),
    ("--file good.ini --cue flesh -o out.png", 1, "'flash'"),
    ("--file good.ini --scene evenin -o out.png", 1, "'evening'"),
    ("--file good.ini --set acent=red -o out.png", 1, "'accent'"),
    ("--file good.ini --set accent=rde -o out.png", 1, "'rde'"),
    ("comet -o nowhere/out.png", 1, "cannot write 'nowhere/out.png'"),
])
def test_a_mistake_leaves_the_old_picture(isled, folder, line, status, advice):
    (folder / "bad.ini").write_text("[effect x]\ntype = solid\ncolor = rde\n")
    (folder / "good.ini").write_text(BOARD)
    (folder / "out.png").write_text("old")
    assert advice in isled.ctl("render", *line.split(), status=status, cwd=folder).stderr
    assert (folder / "out.png").read_text() == "old"


def test_the_gallery_is_up_to_date(programs, folder):
    programs.run(SOURCE / "scripts/gallery", folder, env={"ISLEDCTL": str(program())}, timeout=120)
    advice = "run scripts/gallery"
    assert (folder / "gallery.md").read_text() == (SOURCE / "docs/gallery.md").read_text(), advice
    for picture in (folder / "images").glob("*.png"):
        assert (SOURCE / "docs/images" / picture.name).exists(), advice

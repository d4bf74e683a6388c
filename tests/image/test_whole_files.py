"""`diff` and `test` say "match" only for what they have read whole."""

import io
import json
import re
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support.floats import exr, radiance
from support.tool import ROOT, SHARED, assert_close, needs_shared

FAULTS = SHARED / "faults/exr"
COLORS = np.array([[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]], np.uint8)
KINDS = {"apng": "PNG", "gif": "GIF", "webp": "WEBP"}


def frames(count=4, changed=None):
    """A square that moves, so that encoders store patches."""
    pictures = []
    for index in range(count):
        pixels = np.tile(COLORS[0], (20, 24, 1))
        pixels[3 : 9 + index, 2 * index : 2 * index + 5] = COLORS[1 + index % 3]
        pixels[15, 20] = COLORS[2 * (index == changed)]
        pictures.append(Image.fromarray(pixels))
    return pictures


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def animation(kind, pictures, duration=50, loop=0, **options):
    options |= dict(duration=duration, loop=loop, lossless=True, append_images=pictures[1:])
    return saved(pictures[0], KINDS[kind], save_all=True, **options)


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def diff(tool, first, second, *options, status):
    names = tool.write("a.img", first), tool.write("b.img", second)
    return tool.run("diff", *names, *options, status=status)


FLAT = np.full((4, 4, 5), 0.5)
PHOTO = saved(frames()[0], "JPEG")
BITFIELDS = struct.pack("<2sI4xIIiiHHI20x3I", b"BM", 70, 66, 40, 1, 1, 1, 32, 3, 1023 << 20, 1023 << 10, 1023)  # fmt: skip
# For each decoder, two files that differ only in what comes last in them.
LAST_DIFFERENCES = {
    "PNG": [animation("apng", frames(changed=changed)) for changed in (None, 3)],
    "GIF": [animation("gif", frames(changed=changed)) for changed in (None, 3)],
    "WEBP": [animation("webp", frames(changed=changed)) for changed in (None, 3)],
    "JPEG": [PHOTO + saved(picture, "JPEG") for picture in frames(2)],
    "EXR": [exr(FLAT + [0, 0, 0, 0, depth], names="RGBAZ") for depth in (0, 1)],
    "HDR": [radiance([[[1, 1, 1], [1, 1, blue]]]) for blue in (2, 3)],
    "BMP": [BITFIELDS + struct.pack("<I", blue) for blue in (512, 513)],
    "UNKNOWN": [saved(frames(changed=changed)[0], "TGA") for changed in (None, 0)],
}


def test_every_decoder_has_a_case():
    source = "".join((ROOT / f"src/image/{name}.c").read_text() for name in ("decode", "pictures"))
    assert set(re.findall(r"(?:\[|kind == )FILE_(\w+)", source)) - {
        "LFS_POINTER", "FOREIGN", "GLB"
    } == set(LAST_DIFFERENCES)  # fmt: skip


@pytest.mark.parametrize("kind", LAST_DIFFERENCES)
def test_a_difference_at_the_end_of_a_file_is_seen(tool, kind):
    first, second = LAST_DIFFERENCES[kind]
    assert diff(tool, first, first, status=0).stdout.startswith("match")
    assert diff(tool, first, second, status=1).stdout.startswith("mismatch")
    for name, contents in (("x/i.png", first), ("y/i.png", second)):
        tool.write(name, contents)
    assert tool.run("diff", "x", "y", status=1).stdout == "0 passed, 1 failed\n"


@pytest.mark.parametrize("kind", KINDS)
def test_the_first_frame_that_differs_is_named_and_mapped(tool, kind):
    files = [animation(kind, frames(changed=changed)) for changed in (None, 2)]
    found = json.loads(diff(tool, *files, "--json=-", "-o", "map.png", status=1).stdout)
    assert found["part"] == "frame 2" and found["differing_pixels"] == 1
    assert Image.open(tool.folder / "map.png").getpixel((20, 15)) == (255, 0, 0)
    assert "all 4 pictures" in diff(tool, *files, "--max-pixels=1", status=0).stdout


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "count, options, words",
    [
        (4, {"duration": [50, 50, 80, 50]}, "frame 2: it is shown for 50 ms against 80 ms"),
        (3, {}, "frame 3: only one has it, since they have 4 and 3 frames"),
        (1, {}, "they have 4 and 1 frames"),
        (4, {"loop": 3}, "the first plays for ever and the second"),
    ],
)
def test_timing_and_length_count(tool, kind, count, options, words):
    other = animation(kind, frames(count), **options)
    assert words in diff(tool, animation(kind, frames()), other, status=1).stdout


@pytest.mark.parametrize(
    "kind, options",
    [("gif", {"disposal": disposal}) for disposal in (1, 2)]
    + [("apng", {"disposal": disposal, "blend": blend}) for disposal in (0, 1, 2) for blend in (0, 1)]
    + [("webp", {})],
)  # fmt: skip
def test_frames_are_composed_as_pillow_composes_them(tool, kind, options):
    file = animation(kind, [frame.convert("RGBA") for frame in frames()], **options)
    with Image.open(io.BytesIO(file)) as opened:
        shown = [frame.convert("RGBA") for frame in ImageSequence.Iterator(opened)]
    diff(tool, file, animation("webp", shown), status=0)


def test_an_interlaced_gif_matches_its_png(tool):
    picture = frames()[2]
    diff(tool, saved(picture, "GIF", interlace=True), saved(picture, "PNG"), status=0)


def test_an_apngs_still_image_counts(tool):
    files = [
        animation("apng", [frames(changed=changed)[0], *frames()], default_image=True)
        for changed in (None, 0)
    ]
    assert "the still image: 1 of" in diff(tool, *files, status=1).stdout


def test_our_formats_match_each_other_though_their_clocks_differ(tool):
    tool.write("s.txt", "size 8 8\nvary c red lime blue red lime\nquad color $c")
    for kind in KINDS:
        tool.run("s.txt", "-o", f"s.{kind}", "--fps=30")
        tool.run("diff", "s.apng", f"s.{kind}")


@pytest.mark.parametrize("kind", KINDS)
def test_a_truncated_animation_is_an_error(tool, kind):
    whole = animation(kind, frames())
    assert "damaged" in diff(tool, whole, whole[:-30], status=2).stderr


def test_a_reference_with_further_frames_does_not_pass(tool):
    tool.write("s.txt", "size 24 20\nclear red")
    red = Image.new("RGB", (24, 20), "red")
    tool.write("golden/s.png", animation("apng", [red, *frames()]))
    assert "5 and 1 frames" in tool.run("test", "s.txt", "--golden=golden", status=1).stderr


def test_a_folder_diff_takes_animations_and_names_what_it_leaves_out(tool):
    for folder, changed in (("x", None), ("y", 1)):
        for kind in KINDS:
            tool.write(f"{folder}/a.{kind}", animation(kind, frames(changed=changed)))
    tool.write("y/scan.tiff", "")
    result = tool.run("diff", "x", "y", "--report=report", status=1)
    assert result.stdout == "0 passed, 3 failed\n" and "not compared: 'scan.tiff'" in result.stderr
    assert Image.open(tool.folder / "report/actual/a.apng.png").getpixel((20, 15))[2] == 255
    merged = json.loads(tool.run("merge", "report", "--report=all", "--json=-", status=1).stdout)
    assert merged["scenes"][0]["comparison"]["part"] == "frame 1"
    assert "tiff" not in tool.run("diff", "x", "y", "--exclude=*.tiff", status=1).stderr


PLAIN = saved(frames()[0], "PNG")
SKY = radiance([[[1, 1, 1]]])


@pytest.mark.parametrize(
    "first, second, words",
    [
        (PLAIN, PLAIN[:33] + chunk(b"gAMA", struct.pack(">I", 100000)) + PLAIN[33:], "gamma 1.00"),
        (PLAIN, saved(frames()[0], "PNG", icc_profile=b"Display P3"), "colour profile"),
        (PHOTO, saved(frames()[0], "JPEG", icc_profile=b"Display P3"), "colour profile"),
        (SKY, SKY.replace(b"FORMAT", b"EXPOSURE=2\nFORMAT"), "EXPOSURE=2"),
        (radiance([[[9, 9, 9]]]), saved(Image.new("RGB", (1, 1), "white"), "PNG"), "clamped"),
    ],
    ids=["gamma", "PNG profile", "JPEG profile", "exposure", "range"],
)
def test_what_is_no_sample_gets_a_warning(tool, first, second, words):
    assert words in diff(tool, first, second, status=0).stderr


@pytest.mark.parametrize("names", [("a.obj", "b.obj"), ("a.txt", "b.txt")])
def test_two_models_or_scenes_are_told_how_to_be_compared(tool, names):
    for name in names:
        tool.write(name, "v 0 0 0\n" * 9)
    errors = tool.run("diff", *names, status=2).stderr
    assert f"{names[1]} -o b.png" in errors and "diff a.png b.png" in errors


@needs_shared("faults")
@pytest.mark.parametrize(
    "first, second, words",
    [
        ("layers-red", "layers-blue", "mismatch"),
        ("window", "window-whole", "match: 0 of 64"),
        ("window", "window-moved", "mismatch"),
        ("parts-1", "parts-2", "of part 1"),
    ],
)
def test_all_of_an_exr_is_compared(tool, first, second, words):
    result = tool.run("diff", FAULTS / f"{first}.exr", FAULTS / f"{second}.exr", status=None)
    assert words in result.stdout and result.returncode == (not words.startswith("match"))


def test_an_exrs_further_layers_and_overscan_count(tool):
    names = ["R", "G", "B", "\x1bMist.R", "id"]
    full = exr(FLAT, names=names)
    changed = diff(tool, full, exr(FLAT + [0, 0, 0, 1, 0], names=names), status=1)
    assert "layer '\\x1bMist'" in changed.stdout.lower().replace("mist", "Mist")
    assert "only the first has it" in diff(tool, full, exr(FLAT[..., :3]), status=1).stdout

    def cropped(pixels):
        shown = b"displayWindow\0box2i\0" + struct.pack("<5i", 16, 0, 0, 3, 3)
        return exr(pixels).replace(shown, shown[:-8] + struct.pack("<2i", 1, 1))

    corner = FLAT[..., :4].copy()
    corner[3, 3] = 0
    assert "data window" in diff(tool, cropped(FLAT[..., :4]), cropped(corner), status=1).stdout


@needs_shared("faults")
def test_exr_textures_have_their_right_values(tool):
    def pixel(body):
        return tool.pixel("blend-space linear\n" + body.replace("@", f"{FAULTS}/"))[:3]

    assert pixel("quad texture @layers-red.exr") == (255, 0, 0)
    assert pixel("quad texture @layers-blue.exr") == (0, 0, 255)
    assert_close(pixel("mask @alpha-only.exr\nquad"), [188] * 3)
    sky = "tone-map none\nlight physical\nenvironment @environment-alpha.exr show"
    assert_close(pixel(sky), [124] * 3)  # 0.2 in sRGB
    pixel("light physical\nenvironment @cube-faces.exr\nquad")
    assert "is a cube map" in tool.last.stderr and "exrenvmap" in tool.last.stderr


def test_an_apng_as_a_texture_gets_a_warning(tool):
    tool.write("a.png", animation("apng", frames()))
    assert "only its still image" in tool.check("quad texture a.png", status=0)


def test_any_program_may_sign_a_radiance_file(tool):
    diff(tool, SKY, SKY.replace(b"#?RADIANCE", b"#?AUTOPANO"), status=0)

"""3MF. Expected values follow from its specifications, and from an independent reading of samples."""

import io
import json
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from support.threemf import EVERY_ELEMENT, group, model, package, square
from support.tool import SHARED, assert_close, load, needs_shared

# A unit is 10 pixels, and the origin is at the bottom left.
VIEW = "size 40 40\ncamera ortho height 4 eye 2 2 5 target 2 2 0\nclear black\nlight off\n"
RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255,) * 3, (0, 0, 0)
BASES = """<basematerials id="5"><base name="red" displaycolor="#FF0000"/>
<base name="glass" displaycolor="#0000ff80"/><base displaycolor="#00FF00"/></basematerials>"""
COLORS = """<m:colorgroup id="6"><m:color color="#FF000000"/><m:color color="#00FF00"/>
<m:color color="#0000FF"/></m:colorgroup>"""


def draw(tool, root, others=None, **options):
    """Indexed [x, y] from the origin."""
    tool.write("m.3mf", package(root, others, **options))
    return tool.render(VIEW + "model m.3mf")[::-1, :, :3].transpose(1, 0, 2)


def covered(image):
    return {(x, y) for x in range(4) for y in range(4) if image[10 * x + 5, 10 * y + 3].any()}


def moved(x, y):
    return f'transform="1 0 0 0 1 0 0 0 1 {x} {y} 0"'


def test_components_act_before_their_item_and_rows_are_axes(tool):
    pair = group(2, 'objectid="1"', f'objectid="1" {moved(2, 0)}')
    turned = '<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 4 0 0"/><item objectid="1"/>'
    image = draw(tool, model(square() + pair + square(3, side=4), turned))
    assert covered(image) == {(0, 0), (3, 0), (3, 2)} and tool.last.stderr == ""


def test_further_model_files_have_their_own_ids_and_units(tool):
    further = model(square(1, side=0.1), "", 'unit="centimeter"')
    root = model(
        group(1, f'p:path="/3D/Objects/a%20b.model" objectid="1" {moved(1, 1)}'),
        f'<item objectid="1"/><item p:path="/3D/Objects/A b.model" objectid="1" {moved(3, 3)}/>',
        'requiredextensions="p"',
    )
    image = draw(tool, root, {"3D/Objects/a b.model": further}, name="elsewhere/root.model")
    assert covered(image) == {(1, 1), (3, 3)}


def test_a_triangle_s_material_replaces_its_object_s(tool):
    image = draw(tool, model(BASES + square(1, 'pid="5" pindex="0"', 'p1="1"', side=4)))
    assert_close([image[30, 10], image[10, 30]], [(0, 0, 128), RED])
    told = tool.run("explain", "scene.txt", 30, 30).stdout
    assert "glass" in told


def test_colours_are_opaque_and_run_between_corners(tool):
    first, second = 'pid="6" p1="0" p2="1" p3="2"', 'pid="6" p1="1"'
    image = draw(tool, model(COLORS + square(1, "", first, second, side=4)))
    x, y = 30.5 / 40, 10.5 / 40
    assert_close([image[30, 10], image[10, 30]], [np.multiply(255, (1 - x, x - y, y)), GREEN])


def test_mixtures_weigh_their_materials_and_layers_show_their_bottom(tool):
    mixed = """<m:compositematerials id="7" matid="5" matindices="0 2"><m:composite values="3 1"/>
</m:compositematerials><m:multiproperties id="8" pids="5 6"><m:multi pindices="2 0"/>
</m:multiproperties>"""
    shape = square(1, "", 'pid="7" p1="0"', 'pid="8" p1="0"', side=4)
    image = draw(tool, model(BASES + COLORS + mixed + shape))
    assert_close([image[30, 10], image[10, 30]], [(191, 64, 0), GREEN])
    assert "only the bottom layer" in tool.last.stderr


def textured(style=""):
    uvs = "".join(f'<m:tex2coord u="{u}" v="{v}"/>' for u, v in [(0, 0), (2, 0), (2, 1), (0, 1)])
    return model(
        f'<m:texture2d id="2" path="/3D/t.png" filter="nearest" {style}/>'
        + f'<m:texture2dgroup id="3" texid="2">{uvs}</m:texture2dgroup>'
        + square(1, "", 'pid="3" p1="0" p2="1" p3="2"', 'pid="3" p1="0" p2="2" p3="3"', side=4)
    )


@pytest.mark.parametrize(
    "style, bottom_row",
    [
        ("", [BLUE, WHITE, BLUE, WHITE]),
        ('tilestyleu="mirror"', [BLUE, WHITE, WHITE, BLUE]),
        ('tilestyleu="clamp"', [BLUE, WHITE, WHITE, WHITE]),
    ],
)
def test_a_texture_starts_at_its_bottom_left_and_its_alpha_is_ignored(tool, style, bottom_row):
    picture = io.BytesIO()
    texels = [[(*RED, 255), (*GREEN, 255)], [(*BLUE, 0), (*WHITE, 255)]]
    Image.fromarray(np.uint8(texels)).save(picture, "png")
    image = draw(tool, textured(style), {"3D/t.png": picture.getvalue()})
    assert_close([*image[5::10, 5], image[5, 35]], [*bottom_row, RED], 0)


def test_a_missing_texture_is_an_error_but_not_in_a_preview(tool):
    tool.write("m.3mf", package(textured()))
    assert "line 2: the archive has no '3D/t.png'" in tool.run("m.3mf", status=2).stderr
    assert "'3D/t.png' is left out" in tool.run("preview", "m.3mf").stderr


def test_a_preview_has_z_up(tool):
    tool.write("m.3mf", package(model(square())))
    assert " up z" in tool.run("preview", "m.3mf", "--print-scene").stdout


def test_survey_coordinates_keep_their_precision_and_place(tool):
    far = re.sub(r' x="(\d)"', r' x="10000000\1"', square())
    image = draw(tool, model(far, f'<item objectid="1" {moved(-99999998, 1)}/>'))
    assert covered(image) == {(2, 1)} and image.any(axis=2).sum() == 100


@pytest.mark.parametrize(
    "root, warning",
    [
        (model('<s:slicestack id="9"><s:slice/></s:slicestack>' + square()), "slice/2015/07"),
        (model(square(first='paint_color="8"')), "slicer painted"),
        (model(square(first='pid="9" p1="0"')), "names but lacks"),
        (model(COLORS + square(first='pid="6" p1="0" p2="7"')), "names but lacks"),
        (
            model(
                square() + square(2, 'type="other"', side=4),
                '<item objectid="1"/><item objectid="2"/>',
            ),
            "'other'",
        ),
    ],
    ids=range(5),
)
def test_what_is_not_drawn_is_named(tool, root, warning):
    assert covered(draw(tool, root)) == {(0, 0)}
    assert tool.last.stderr.count("warning") == 1 and warning in tool.last.stderr


DOUBLING = "".join(group(n + 1, *[f'objectid="{n}"'] * 2) for n in range(1, 40))
ENTITY = '<!DOCTYPE model [<!ENTITY e SYSTEM "secret.txt">]>'


@pytest.mark.parametrize(
    "contents, cause",
    [
        (package(ENTITY + model(square(of_object='name="&e;"'))), "line 1: a DOCTYPE"),
        (package(model(square())[:-20]), "line 4: bad XML"),
        (package(model(square()))[:-30], "truncated"),
        (package("<svg/>"), "does not start with a <model>"),
        (package(model(square(), attributes='requiredextensions="s"')), "slice/2015/07"),
        (package(model(square(), attributes='unit="ell"')), "'ell' is not a unit"),
        (package(model(square() + square())), "two resources have the id 1"),
        (package(model(square(2))), "has no object 1"),
        (package(model(group(1, 'objectid="1"'))), "holds itself"),
        (package(model(group(1) + DOUBLING, '<item objectid="40"/>')), "limit of 1000000 objects"),
        (package(model(group(1, 'objectid="1" p:path="/../m.3mf"'))), "archive has no"),
        (package(model(square(), '<item objectid="1" transform="1 0"/>')), "12 numbers"),
        (package(model(square().replace('v3="3"', 'v3="4"'))), "line 3: a triangle names vertex 4"),
        (package(model(square(side="nan"))), "'nan' is not a finite number"),
        (package(model(square().replace(' z="0"', ""))), "<vertex> has no 'z'"),
        (package(model(BASES.replace("#FF0000", "red") + square())), "'red' is not a colour"),
        (package(model("<a>" * 99 + "</a>" * 99)), "deeper than the limit of 64"),
        (package(model(square(of_object=f'name="{"a" * 20_000_000}"'))), "limit of 16 MiB"),
    ],
    ids=range(18),
)
def test_a_bad_file_is_refused_with_its_place_and_cause(tool, contents, cause):
    tool.write("m.3mf", contents)
    errors = tool.run("check", "m.3mf", status=2).stderr
    assert errors.count("error:") == 1 and cause in errors


def test_a_member_that_claims_to_unpack_past_the_limit_is_refused(tool):
    whole = bytearray(package(model(square())))
    size_at = whole.rindex(b"PK\1\2") + 24
    whole[size_at : size_at + 4] = (3 << 30).to_bytes(4, "little")
    tool.write("m.3mf", bytes(whole))
    assert "limit of 2048 MiB" in tool.run("check", "m.3mf", status=2).stderr


def test_the_fuzzer_s_seed_is_a_sound_file(tool):
    tool.write("m.3mf", package(EVERY_ELEMENT))
    tool.run("preview", "m.3mf", "--size", "32x32")
    assert load(tool.folder / "m.png")[..., 3].any()


def as_obj(path):
    """For the samples, which have no components."""
    root = ElementTree.fromstring(zipfile.ZipFile(path).read("3D/3dmodel.model"))
    objects = {one.get("id"): one for one in root.iterfind(".//{*}object")}
    lines, count = [], 1
    for item in root.iterfind(".//{*}item"):
        one = objects[item.get("objectid")]
        rows = np.reshape(item.get("transform", "1 0 0 0 1 0 0 0 1 0 0 0").split(), (4, 3))
        points = [[*map(v.get, "xyz"), 1] for v in one.iterfind(".//{*}vertex")]
        lines += [f"v {x} {y} {z}" for x, y, z in np.double(points) @ np.double(rows)]
        for triangle in one.iterfind(".//{*}triangle"):
            lines.append("f " + " ".join(str(count + int(triangle.get(f"v{n}"))) for n in "123"))
        count += len(points)
    return "\n".join(lines)


@needs_shared("models")
def test_the_consortium_s_samples_have_the_shapes_that_an_independent_reader_finds(tool):
    samples = sorted(set((SHARED / "models/3mf").glob("*.3mf")) - {LATTICE})
    head = "size 96 96\ncamera orbit azimuth 30 elevation 20\nclear 0 0 0 0\n"
    scenes = []
    for path in samples:
        tool.write(f"{path.stem}.obj", as_obj(path))
        scenes += [f"{head}model {json.dumps(str(path))}", f"{head}model {path.stem}.obj"]
    images = tool.render_all(scenes)
    assert len(samples) >= 10 and "warning" not in tool.last.stderr
    for ours, independent in zip(images[::2], images[1::2]):
        assert ours[..., 3].any() and (ours[..., 3] != independent[..., 3]).sum() <= 2


LATTICE = SHARED / "models/3mf/beam_lattice.3mf"


@needs_shared("models")
def test_a_beam_lattice_is_refused_by_name(tool):
    assert "beamlattice" in tool.run("preview", LATTICE, "-o", "o.png", status=2).stderr

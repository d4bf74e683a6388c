"""A flanged nut as 3MF, in millimetres with z up."""

import math
import zipfile
from pathlib import Path

SIDES = 48
# Around its cross-section: radius, height, and whether that ring is a hexagon.
RINGS = [
    (5, 0, False), (13, 0, False), (13, 1.5, False), (10.5, 3, False), (8.5, 3, True),
    (8.5, 9.3, True), (7.5, 11, False), (5, 11, False),
]  # fmt: skip
SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def vertex(radius: float, height: float, is_hexagon: bool, side: int) -> str:
    angle = 2 * math.pi * side / SIDES
    radius /= math.cos(angle % (math.pi / 3) - math.pi / 6) if is_hexagon else 1
    x, y = radius * math.cos(angle), radius * math.sin(angle)
    return f'<vertex x="{x:.4f}" y="{y:.4f}" z="{height}"/>'


def triangles(ring: int, side: int) -> str:
    a, b, c, d = (
        (ring + up) % len(RINGS) * SIDES + (side + on) % SIDES
        for up, on in ((0, 0), (0, 1), (1, 1), (1, 0))
    )
    return f'<triangle v1="{a}" v2="{b}" v3="{c}"/><triangle v1="{a}" v2="{c}" v3="{d}"/>'


def write_nut(path: Path) -> None:
    vertices = "\n".join(vertex(*ring, side) for ring in RINGS for side in range(SIDES))
    faces = "\n".join(triangles(ring, side) for ring in range(len(RINGS)) for side in range(SIDES))
    members = {
        "[Content_Types].xml": f"""<Types xmlns="{PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>""",
        "_rels/.rels": f"""<Relationships xmlns="{PACKAGE}/relationships">
<Relationship Id="root" Target="/3D/3dmodel.model" Type="{SCHEMAS}/2013/01/3dmodel"/>
</Relationships>""",
        "3D/3dmodel.model": f"""<model unit="millimeter" xmlns="{SCHEMAS}/core/2015/02"><resources>
<basematerials id="1"><base name="brass" displaycolor="#D9B44A"/></basematerials>
<object id="2" name="nut" pid="1" pindex="0"><mesh>
<vertices>{vertices}</vertices><triangles>{faces}</triangles>
</mesh></object></resources><build><item objectid="2"/></build></model>""",
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)

"""Writes 3MF files."""

import io
import zipfile

SPACES = "http://schemas.microsoft.com/3dmanufacturing"


def square(id=1, of_object="", first="", second="", side=1):
    """From the origin, facing +z. `first` and `second` are attributes of its triangles."""
    corners = [(0, 0), (side, 0), (side, side), (0, side)]
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="0"/>' for x, y in corners)
    return f"""<object id="{id}" {of_object}><mesh><vertices>{vertices}</vertices><triangles>
<triangle v1="0" v2="1" v3="2" {first}/><triangle v1="0" v2="2" v3="3" {second}/>
</triangles></mesh></object>"""


def group(id, *components):
    inside = "".join(f"<component {attributes}/>" for attributes in components)
    return f'<object id="{id}"><components>{inside}</components></object>'


def model(resources, build='<item objectid="1"/>', attributes=""):
    return f"""<model xmlns="{SPACES}/core/2015/02" xmlns:m="{SPACES}/material/2015/02" \
xmlns:p="{SPACES}/production/2015/06" xmlns:s="{SPACES}/slice/2015/07" {attributes}>
<resources>{resources}</resources><build>{build}</build></model>"""


def package(root, others=None, name="3D/3dmodel.model"):
    relationship = f'<Relationship Target="/{name}" Id="r" Type="{SPACES}/2013/01/3dmodel"/>'
    members = {"_rels/.rels": f"<Relationships>{relationship}</Relationships>", name: root}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped:
        for member, contents in (members | (others or {})).items():
            zipped.writestr(member, contents)
    return file.getvalue()


EVERY_ELEMENT = model(
    """<basematerials id="5"><base name="a" displaycolor="#ff000080"/></basematerials>
<m:compositematerials id="6" matid="5" matindices="0 0"><m:composite values="1 2"/>
</m:compositematerials><m:colorgroup id="7"><m:color color="#00ff00"/></m:colorgroup>
<m:texture2d id="8" path="/t.png" tilestyleu="mirror" filter="nearest"/>
<m:texture2dgroup id="9" texid="8"><m:tex2coord u="0" v="1"/></m:texture2dgroup>
<m:multiproperties id="4" pids="7 9"><m:multi pindices="0 0"/></m:multiproperties>"""
    + square(1, 'pid="6" pindex="0"', 'pid="9" p1="0" p2="0" p3="0"')
    + square(2, 'name="b"', 'pid="4" p1="0"')
    + group(3, 'objectid="1" transform="1 0 0 0 1 0 0 0 1 2 0 0"', 'objectid="2"'),
    '<item objectid="3" p:path="/3D/3dmodel.model"/>',
    'unit="inch" requiredextensions="p m"',
)

import graphlib
import subprocess

from support.tool import BUILD, unsanitized


@unsanitized
def test_no_source_files_depend_on_each_other_in_a_circle():
    needs, homes = {}, {}
    for path in [*BUILD.glob("src/libcore.a.p/*.c.o"), *BUILD.glob("src/blendrender.p/*.c.o")]:
        lines = subprocess.check_output(["nm", "-gP", path], text=True).splitlines()
        symbols = [line.split()[:2] for line in lines]
        needs[path.name] = {name for name, kind in symbols if kind == "U"}
        homes |= {name: path.name for name, kind in symbols if kind != "U"}
    graph = {file: {homes[name] for name in names & homes.keys()} for file, names in needs.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > 100

"""Shadows and edges."""

import shutil

import workloads
from measure import Command, run_in_turn
from rig import SHARED, Bench, at_most, row, unfavourable

# Cycles at its quickest fair setting: the same size, an even sky, a shadow catcher and no bounces.
FOR_BLENDER = """
import sys, bpy, numpy
numpy.bool = bool  # which Debian 12's importer still uses
model, output = sys.argv[-2:]
bpy.data.objects.remove(bpy.data.objects["Cube"])
bpy.ops.import_scene.gltf(filepath=model)
scene = bpy.context.scene
bpy.ops.view3d.camera_to_view_selected()
bpy.ops.mesh.primitive_plane_add(size=100)
bpy.context.object.is_shadow_catcher = True
scene.render.engine, scene.render.filepath, scene.render.film_transparent = "CYCLES", output, True
scene.render.resolution_x = scene.render.resolution_y = 512
scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = 64, 0, False
bpy.ops.render.render(write_still=True)
"""


def shadows(bench: Bench) -> None:
    if not (SHARED / "models").exists():
        row("shadows", "", "", None, "../shared/models is absent")
        return
    for name in ("materials/SheenChair", "materials/ToyCar", "tree"):
        model = next((SHARED / "models" / name).glob("*.gltf"))
        plain, shaded = (
            bench.render(model, *options) for options in (["--preview"], ["--preview", "--shadows"])
        )
        run_in_turn([plain, shaded], bench.rounds)
        work = f"`{model.parent.name}` with `--shadows` against its plain preview"
        if name == "tree":
            unfavourable(work, shaded, plain)
        else:
            at_most(work, shaded, plain, 5)
        if name != "materials/SheenChair":
            continue
        if not shutil.which("blender"):
            row("that against Blender", "", "", None, "it is not installed")
            continue
        options = ["-b", "--factory-startup", "--python-exit-code", "1", "--python-expr"]
        blender = Command(["blender", *options, FOR_BLENDER, "--", model, bench.scratch / "c.png"])
        blender.seconds.append(blender.run())
        unfavourable("Cycles, at 64 samples, against that", blender, shaded)


def outlines(bench: Bench) -> None:
    model = workloads.tube(bench.scratch / "tube.txt", 5000, 100).with_suffix(".stl")
    plain, outlined, wired = (
        bench.render(model, *options)
        for options in (["--preview"], ["--preview", "--edges=30"], ["--preview", "--edges=0"])
    )
    run_in_turn([plain, outlined, wired], bench.rounds)
    at_most("1,000,000 triangles with `--edges 30` against their plain preview", outlined, plain, 2)
    unfavourable("that with `--edges 0`", wired, plain)

"""A user's shader."""

import workloads
from measure import run_in_turn
from rig import ROOT, Bench, at_most

CORNERS = "#version 330\nin vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }"
RIPPLES = """#version 330
out vec4 color;
void main() {
    vec2 at = gl_FragCoord.xy / 500.0;
    for (int i = 1; i <= %d; i++) at += 0.3 / float(i) * sin(float(i) * 2.0 * at.yx);
    color = vec4(0.5 + 0.5 * sin(at.xyx + vec3(0, 2, 4)), 1.0);
}
"""
TEXTURED = """in vec2 uv; in vec4 color; uniform sampler2D map;
void main() { gl_FragColor = color * texture(map, uv); }
"""


def shaders(bench: Bench) -> None:
    vertex = bench.scratch / "corners.vert"
    vertex.write_text(CORNERS)
    for turns, kind in ((30, "a long"), (0, "a trivial")):
        shader = bench.scratch / f"ripples{turns}.frag"
        shader.write_text(RIPPLES % turns)
        ours = bench.render(shader, "--size=1920x1080")
        bare = bench.helper("bare", vertex, shader, "1920", "1080", bench.scratch / "bare.png")
        bare.environment["BARE_OPAQUE"] = "1"
        run_in_turn([ours, bare], 3 * bench.rounds)
        at_most(f"{kind} full-screen shader against a bare program", ours, bare, 1.15)
    scene = workloads.crossing(bench.scratch / "shaded.txt", 1000)
    (bench.scratch / "textured.frag").write_text(TEXTURED)
    texture = ROOT / "scenes/textures/crate.png"
    scene.write_text(f'shader textured.frag\nuniform map "{texture}"\n{scene.read_text()}')
    exact, distance = bench.render(scene), bench.render(scene, "--sort=distance")
    run_in_turn([exact, distance], 3 * bench.rounds)
    at_most("1,000 crossing quads with a shader, `exact` against `distance`", exact, distance, 2.5)

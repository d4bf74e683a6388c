"""A user's shader."""

import workloads
from measure import run_in_turn
from rig import ROOT, Bench, at_most, memory, unfavourable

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


DIFFUSION = """#version 330
uniform sampler2D last;
out vec4 color;
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(distance(gl_FragCoord.xy, vec2(256)) < 20.0);
    for (int i = 0; i < 4; i++) {
        sum += texelFetch(last, (at + ivec2(i % 2 * 2 - 1, i / 2 * 2 - 1)) & 511, 0);
    }
    color = 0.249 * sum;
}
"""


def frames(bench: Bench) -> None:
    vertex, shader, scene = (
        bench.scratch / name for name in ("corners.vert", "diffusion.frag", "frames.txt")
    )
    vertex.write_text(CORNERS)
    shader.write_text(DIFFUSION)
    reading = "shader diffusion.frag\nuniform last {}\nquad screen\n".format
    scene.write_text(
        f"size 512 512\ncanvas a data\n{reading('b')}end\ncanvas b data\n{reading('a')}end\nblend off\n{reading('b')}"
    )
    long, short = (bench.render(scene, f"--time={(count - 1) / 60}") for count in (600, 10))
    bare = bench.helper("bare", vertex, shader, "512", "512", bench.scratch / "bare.png")
    bare.environment |= {"BARE_OPAQUE": "1", "BARE_FRAMES": "600"}
    film = bench.ours(
        scene, "--with=vary t 0..10 step 0.5", "--with=time $t", "-o", bench.scratch / "f.apng"
    )
    run_in_turn([long, bare, short, film], bench.rounds)
    at_most("600 frames of two passes against a bare program", long, bare, 1.2)
    memory("those 600 frames", long, round(1.05 * short.peak_mib()))
    unfavourable("an animation of 21 of them against the last alone", film, long)

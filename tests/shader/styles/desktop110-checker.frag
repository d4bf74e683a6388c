#version 110
// uniform cells 5
uniform int cells;
varying vec2 texcoord;
void main() {
    vec2 cell = floor(texcoord * float(cells) + 0.01);
    gl_FragColor = vec4(vec3(mod(cell.x + cell.y, 2.0)), 1.0);
}

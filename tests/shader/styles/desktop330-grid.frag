#version 330 core
noperspective in vec2 coordinates;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 bright;
void main() {
    vec2 cell = coordinates * 4.0;
    vec2 line = abs(fract(cell - 0.5) - 0.5) / vec2(abs(dFdx(cell.x)), abs(dFdy(cell.y)));
    bright = vec4(1.0);
    albedo = vec4(0.2, 0.9, 0.4, 1.0 - min(min(line.x, line.y) / 2.0, 1.0));
    if (gl_FrontFacing) return;
    albedo = vec4(0.0);
}

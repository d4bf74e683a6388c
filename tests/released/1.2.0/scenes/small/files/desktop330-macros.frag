#version 330 core
#pragma optimize(on)
#define JOIN(a, b) a##b
#define WAVE(x, \
             k) (0.5 + 0.5 * cos((x) * (k)))
#define QUALITY 2
#if QUALITY > 2 || !defined(WAVE)
#error not reached
#elif __VERSION__ >= 330 && QUALITY == 2
#define K 9.0
#else
#define K 1.0
#endif
in vec2 uv; /* a comment
that goes on */ out vec4 color;
void main() { color = JOIN(vec, 4)(WAVE(uv.x, K), WAVE(WAVE(uv.y, 3.0), K), 0.0, 1.0); }

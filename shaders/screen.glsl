// Reads one sample of a framebuffer's textures.
#if MULTISAMPLED
uniform sampler2DMS first, second;
#else
uniform sampler2D first, second;
#endif
uniform ivec2 offset;
uniform int sample_index; // without multisampling it is 0, and serves as the level

layout(location = 0) out vec4 result;

#define FETCH(source) texelFetch(source, ivec2(gl_FragCoord.xy) + offset, sample_index)

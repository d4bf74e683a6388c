shaders = custom_target(
  'shaders',
  input: [
    'blend.frag',
    'composite.frag',
    'copy.frag',
    'coverage.glsl',
    'headlight.glsl',
    'part.glsl',
    'part.vert',
    'pass.glsl',
    'pass.vert',
    'screen.glsl',
    'screen.vert',
    'surface.glsl',
  ],
  output: ['shaders.c', 'shaders.h'],
  command: [embed, 'shader', '@OUTPUT@', '@INPUT@'],
)

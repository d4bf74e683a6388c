shaders = custom_target(
  'shaders',
  input: [
    'composite.frag',
    'copy.frag',
    'coverage.glsl',
    'pass.glsl',
    'pass.vert',
    'part.glsl',
    'part.vert',
    'screen.glsl',
    'screen.vert',
    'shade.frag',
    'shading.glsl',
    'surface.glsl',
  ],
  output: ['shaders.c', 'shaders.h'],
  command: [embed, 'shader', '@OUTPUT@', '@INPUT@'],
)

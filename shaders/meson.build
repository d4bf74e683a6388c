shaders = custom_target(
  'shaders',
  input: [
    'composite.frag',
    'copy.frag',
    'layer.glsl',
    'layer.vert',
    'mesh.glsl',
    'mesh.vert',
    'screen.glsl',
    'screen.vert',
    'shade.frag',
    'surface.glsl',
  ],
  output: ['shaders.c', 'shaders.h'],
  command: [embed, 'shader', '@OUTPUT@', '@INPUT@'],
)

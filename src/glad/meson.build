# The OpenGL loader is generated here, because its header must be found as <glad/gl.h>.
glad_sources = custom_target(
  'glad',
  output: ['gl.c', 'gl.h'],
  command: [find_program('generate.sh'), find_program('glad'), '@PRIVATE_DIR@', '@OUTDIR@'],
)

glad = declare_dependency(
  sources: glad_sources[1],
  include_directories: include_directories('..'),
  link_with: static_library('glad', glad_sources, c_args: '-w', include_directories: '..'),
)

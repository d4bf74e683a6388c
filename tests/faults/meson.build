# These stand in for system libraries, which are not sanitized either.
plain_options = ['b_sanitize=none']

fault_libraries = [
  shared_library('disk', 'disk.c', c_args: strict_warnings, override_options: plain_options),
  shared_library('keep', 'keep_libraries.c', c_args: strict_warnings, override_options: plain_options),
  shared_library(
    'EGL',
    'egl.c',
    soversion: '1',
    c_args: strict_warnings,
    dependencies: [core.partial_dependency(includes: true), headers, dependency('dl')],
    override_options: plain_options,
  ),
]

# Tests depend on this and not on the libraries: meson would put those on LD_LIBRARY_PATH, and every
# test would get the faulty EGL.
faults_built = custom_target(
  'faults',
  output: 'built.stamp',
  command: ['touch', '@OUTPUT@'],
  depends: fault_libraries,
)

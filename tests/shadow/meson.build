# Python loads it, so it cannot have a sanitizer.
occlusion = shared_module(
  'occlusion',
  'occlusion.c',
  dependencies: cc.find_library('m', required: false),
  override_options: ['b_sanitize=none', 'optimization=2'],
)

project(
  'blendrender',
  'c',
  version: '1.3.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')

common_arguments = [
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DCGLM_ALL_UNALIGNED',
  # Fused operations would make depth order, and so pixels, depend on the processor.
  '-ffp-contract=off',
  # Lets loops with float comparisons vectorise; nothing reads errno or traps after arithmetic.
  '-fno-math-errno',
  '-fno-trapping-math',
]
add_project_arguments(common_arguments, language: 'c')

if get_option('fuzzing')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

# For the project's own code; generated and third-party code is built without.
strict_warnings = cc.get_supported_arguments(
  '-Wconversion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wno-unused-parameter',
)

embed = find_program('src/embed.py')

subdir('shaders')
subdir('src')
subdir('tests')

share = get_option('datadir')
install_man('man/blendrender.1', 'man/blendrender-scene.5')
install_data('docs/upgrading.md', install_dir: share / 'doc/blendrender')
install_subdir('scenes', install_dir: share / 'blendrender', exclude_directories: 'generate')
install_data(
  'src/completions/blendrender.bash',
  install_dir: share / 'bash-completion/completions',
  rename: 'blendrender',
)
install_data('src/completions/_blendrender', install_dir: share / 'zsh/site-functions')
install_data('src/completions/blendrender.fish', install_dir: share / 'fish/vendor_completions.d')

helper_folder = get_option('libexecdir') / 'blendrender'
places = {
  'BINDIR': get_option('prefix') / get_option('bindir'),
  'THUMBNAIL': get_option('prefix') / helper_folder / 'thumbnail',
}
configure_file(
  input: 'src/packaging/thumbnail.sh',
  output: 'thumbnail',
  configuration: places,
  install_dir: helper_folder,
  install_mode: 'rwxr-xr-x',
)
configure_file(
  input: 'src/packaging/blendrender.thumbnailer',
  output: 'blendrender.thumbnailer',
  configuration: places,
  install_dir: share / 'thumbnailers',
)
install_data('src/packaging/blendrender.xml', install_dir: share / 'mime/packages')

# Headers only: cglm is inline, stb is compiled here, and EGL and OSMesa are loaded with dlopen.
headers = []
foreach name : ['cglm', 'stb', 'egl']
  headers += dependency(name, include_type: 'system').partial_dependency(compile_args: true)
endforeach
osmesa = dependency('osmesa', required: get_option('osmesa'), include_type: 'system')
headers += osmesa.partial_dependency(compile_args: true)

libraries = [
  dependency('threads'),
  dependency('dl'),
  dependency('libdeflate'),
  dependency('spng'),
  dependency('libwebp'),
  dependency('jansson'),
  cc.find_library('m', required: false),
]

subdir('glad')

page = custom_target(
  'page',
  input: ['golden/page/report.html', 'golden/page/report.css', 'golden/page/report.js'],
  output: ['page.c', 'page.h'],
  command: [embed, 'page', '@OUTPUT@', '@INPUT@'],
)

stb = static_library(
  'stb',
  'image/stb_implementation.c',
  # stb_image shifts into the sign bit, and its IDCT overflows harmlessly on damaged JPEGs.
  c_args: ['-w', '-fno-sanitize=shift,signed-integer-overflow'],
  dependencies: headers,
)

core_sources = files(
  'base/buffer.c',
  'base/cache.c',
  'base/child.c',
  'base/diagnostics.c',
  'base/escape.c',
  'base/heap.c',
  'base/input.c',
  'base/input_set.c',
  'base/interner.c',
  'base/json.c',
  'base/memory.c',
  'base/output.c',
  'base/path.c',
  'base/suggest.c',
  'base/text.c',
  'base/threads.c',
  'base/utf8.c',
  'image/compare.c',
  'image/decode.c',
  'image/decode_bmp.c',
  'image/decode_jpeg.c',
  'image/decode_png.c',
  'image/decode_png_direct.c',
  'image/decode_tga.c',
  'image/decode_webp.c',
  'image/encode.c',
  'image/file_kind.c',
  'image/image.c',
  'image/jpeg_segments.c',
  'image/orientation.c',
  'image/png_chunks.c',
  'image/resolve.c',
  'image/srgb.c',
  'image/texture.c',
  'image/texture_cache.c',
  'model/model.c',
  'model/mtl.c',
  'model/obj.c',
  'model/ply.c',
  'model/ply_header.c',
  'model/polygons.c',
  'model/read.c',
  'model/reader.c',
  'model/scan.c',
  'model/stl.c',
  'model/gltf/accessors.c',
  'model/gltf/buffers.c',
  'model/gltf/document.c',
  'model/gltf/draco.c',
  'model/gltf/materials.c',
  'model/gltf/nodes.c',
  'model/gltf/pose.c',
  'model/gltf/primitives.c',
  'model/gltf/scene.c',
  'model/gltf/values.c',
  'scene/blend.c',
  'scene/expect.c',
  'scene/lint.c',
  'scene/materials.c',
  'scene/scene.c',
  'scene/source.c',
  'scene/words.c',
  'parse/lexer.c',
  'parse/load.c',
  'parse/load_textures.c',
  'parse/number.c',
  'parse/parse.c',
  'parse/paths.c',
  'parse/placement.c',
  'parse/settings.c',
  'parse/shape.c',
  'parse/state.c',
  'parse/survey.c',
  'parse/texture.c',
  'parse/values.c',
  'order/fragments.c',
  'order/key_sort.c',
  'order/order.c',
  'order/projection.c',
  'order/view.c',
  'order/exact/exact.c',
  'order/exact/pass_stream.c',
  'order/exact/passes.c',
  'order/exact/peeler.c',
  'order/exact/planes.c',
  'order/exact/stacks.c',
  'order/exact/tiles.c',
  'order/exact/untangle.c',
  'order/exact/verify.c',
  'gl/context.c',
  'gl/egl.c',
  'gl/environment.c',
  'gl/library.c',
  'gl/osmesa.c',
  'gl/program.c',
  'gl/target.c',
  'render/draw_parts.c',
  'render/draw_passes.c',
  'render/draw_screen.c',
  'render/geometry.c',
  'render/history.c',
  'render/main_target.c',
  'render/painter.c',
  'render/programs.c',
  'render/read_back.c',
  'render/renderer.c',
  'render/state.c',
  'render/uploaded_textures.c',
  'render/weighted.c',
  'batch/depfile.c',
  'batch/files.c',
  'batch/pipeline.c',
  'batch/runner.c',
  'batch/scene_list.c',
  'golden/artifacts.c',
  'golden/case.c',
  'golden/report_folder.c',
  'golden/report_html.c',
  'golden/report_json.c',
  'golden/report_junit.c',
  'golden/suite.c',
)

core_library = static_library(
  'core',
  core_sources,
  shaders,
  page,
  c_args: strict_warnings + [
    '-DHAVE_OSMESA=@0@'.format(osmesa.found().to_int()),
    '-DINSTALLED_PROGRAM="@0@"'.format(get_option('prefix') / get_option('bindir') / 'blendrender'),
    '-DHELPERS_FROM_PROGRAM="@0@"'.format('..' / get_option('libexecdir') / 'blendrender'),
  ],
  dependencies: [headers, libraries, glad],
  link_whole: stb,
)

core = declare_dependency(
  link_with: core_library,
  include_directories: '.',
  dependencies: [headers, libraries, glad],
)

helpers = []
draco = dependency('draco', required: get_option('draco'), include_type: 'system')
if draco.found() and add_languages('cpp', required: get_option('draco'), native: false)
  helpers += executable(
    'blendrender-draco',
    'draco/helper.cpp',
    dependencies: draco,
    # A sanitizer cannot start under the helper's limit on memory.
    override_options: ['cpp_std=c++17', 'b_sanitize=none'],
    install: true,
    install_dir: get_option('libexecdir') / 'blendrender',
  )
endif

cli_sources = files(
  'cli/app.c',
  'cli/command_check.c',
  'cli/command_diff.c',
  'cli/command_explain.c',
  'cli/command_info.c',
  'cli/command_render.c',
  'cli/command_test.c',
  'cli/help.c',
  'cli/history_json.c',
  'cli/history_table.c',
  'cli/main.c',
  'cli/option_table.c',
  'cli/options.c',
  'cli/process.c',
  'cli/progress.c',
  'cli/sort_error.c',
)

blendrender = executable(
  'blendrender',
  cli_sources,
  c_args: strict_warnings + [
    '-DBLENDRENDER_VERSION="@0@"'.format(meson.project_version()),
    '-DTEAR_DOWN_AT_EXIT=@0@'.format((get_option('b_sanitize') != 'none').to_int()),
  ],
  dependencies: core,
  link_depends: helpers,
  install: true,
)

subdir('bench')
subdir('faults')
subdir('fuzz')
subdir('shadow')

python = import('python').find_installation(modules: ['pytest', 'numpy', 'PIL', 'png'], required: false)
if not python.found()
  # A missing tool must not look like a pass.
  test('needs Python with pytest, numpy, PIL and png', find_program('false'))
  subdir_done()
endif

foreach folder : ['image', 'model', 'scene', 'order', 'gl', 'render', 'shader', 'material', 'shadow', 'splats', 'batch', 'golden', 'cli', 'fuzz', 'docs', 'released']
  test(
    folder,
    python,
    args: ['-m', 'pytest', meson.current_source_dir() / folder],
    env: {'BLENDRENDER_BUILD': meson.project_build_root()},
    depends: [blendrender, faults_built, fuzz_targets, bare, occlusion],
    timeout: 1800,
  )
endforeach

fuzz_targets = []
foreach name : ['scene', 'order', 'image', 'model', 'shader']
  fuzz_targets += executable(
    name,
    name + '.c',
    get_option('fuzzing') ? [] : 'replay.c',
    c_args: strict_warnings,
    link_args: get_option('fuzzing') ? '-fsanitize=fuzzer' : [],
    dependencies: core,
  )
endforeach

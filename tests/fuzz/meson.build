fuzz_targets_lib = static_library(
  'fuzz-targets',
  files(
    'fuzz_bank.c',
    'fuzz_bus.c',
    'fuzz_osc.c',
    'fuzz_patch.c',
    'fuzz_text.c',
    'room.c',
    'stage.c',
    'targets.c',
  ),
  c_args: '-DCASES_FOLDER="@0@"'.format(meson.current_source_dir() / 'cases'),
  dependencies: unit_deps,
)
unit_deps += declare_dependency(link_with: fuzz_targets_lib)

# Any compiler builds this, so that it cannot rot; only clang can link it.
fuzz_main_lib = static_library('fuzz-main', 'main.c', dependencies: unit_deps)
if get_option('fuzz')
  executable(
    'fuzzer',
    link_whole: fuzz_main_lib,
    link_args: '-fsanitize=fuzzer',
    dependencies: unit_deps,
  )
endif

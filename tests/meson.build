pipewire = dependency('libpipewire-0.3', include_type: 'system')
executable('ear', 'support/ear.c', dependencies: [shm, pipewire])
executable('witness', 'support/witness.c', dependencies: [base, dependency('threads')])
shared_module('callback-guard', 'support/callback_guard.c', dependencies: pipewire.partial_dependency(compile_args: true, includes: true))

shared_module('saboteur', 'support/saboteur.c', dependencies: sndfile.partial_dependency(compile_args: true, includes: true))

executable('pads', 'support/pads.c', dependencies: pipewire)
shared_module('trial-plugins', 'support/trial_plugins.c')
if with_gig
  executable('write-gig', 'support/write_gig.cpp', dependencies: gig)
endif

subdir('fuzz')

# Every tests/unit/test_*.c is a program; `./run test` notices a new one.
unit_sources = run_command('sh', '-c', 'cd "$0" && ls test_*.c', meson.current_source_dir() / 'unit', check: true)
unit_tests = []
foreach source : unit_sources.stdout().split()
  unit_tests += executable(
    source.split('.')[0],
    'unit' / source,
    dependencies: unit_deps + dependency('cmocka', include_type: 'system'),
  )
endforeach
alias_target('unit-tests', unit_tests)

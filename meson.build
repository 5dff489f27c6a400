project(
  'tactus',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'optimization=2', 'debug=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
  ),
  language: 'c',
)
# Lazy binding would run the dynamic linker inside the audio callback.
add_project_link_arguments('-Wl,-z,now', language: 'c')

# Programs find each other and their data by relative paths, so an installation can be moved.
libexec_dir = get_option('libexecdir') / 'tactus'
data_dir = get_option('datadir') / 'tactus'
config = configuration_data()
config.set_quoted('TACTUS_VERSION', meson.project_version())
foreach name, ends : {
  'BIN_TO_LIBEXEC': [get_option('bindir'), libexec_dir],
  'BIN_TO_DATA': [get_option('bindir'), data_dir],
  'LIBEXEC_TO_DATA': [libexec_dir, data_dir],
}
  relative = run_command(
    'realpath',
    '--canonicalize-missing',
    '--no-symlinks',
    '--relative-to=' + get_option('prefix') / ends[0],
    get_option('prefix') / ends[1],
    check: true,
  )
  config.set_quoted(name, relative.stdout().strip())
endforeach
configure_file(output: 'config.h', configuration: config)

base = declare_dependency(
  include_directories: include_directories('.', 'services'),
  dependencies: [dependency('glib-2.0', include_type: 'system'), cc.find_library('m')],
)
sndfile = dependency('sndfile', include_type: 'system')
yaml = dependency('yaml-0.1', include_type: 'system')

# Each folder adds its programs, as name: [sources, dependencies], and what unit tests may link.
programs = {}
unit_deps = []

subdir('services/model')
subdir('shm')
subdir('ipc')
subdir('services/scene')
subdir('services/loader')
subdir('services/tracking')
subdir('services/audio')
subdir('services/recorder')
subdir('services/particles')
subdir('ui-cairo')
subdir('services/library')
subdir('services/relay')
subdir('launcher')
subdir('deploy')

foreach name, program : programs
  executable(
    name,
    program[0],
    dependencies: program[1],
    install: true,
    install_dir: name == 'tactus' ? get_option('bindir') : libexec_dir,
  )
endforeach

if get_option('tests')
  subdir('tests')
endif

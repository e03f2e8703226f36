project(
  'isled',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wno-sign-conversion',
    '-Wformat=2',
    '-Wimplicit-fallthrough',
    '-Wmissing-prototypes',
    '-Wpointer-arith',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    '-fno-math-errno',
  ),
  language: 'c',
)
if cc.get_id() == 'clang'
  # Unlike gcc, it objects to a row of a table that leaves its last fields zero.
  add_project_arguments('-Wno-missing-field-initializers', language: 'c')
endif

if get_option('optimization') == 's'
  # Nothing unwinds the stack at run time, and a debugger finds the same tables in the debug data.
  small_arguments = cc.get_supported_arguments(
    '-fdata-sections',
    '-ffunction-sections',
    '-fno-asynchronous-unwind-tables',
    '-fno-plt',
    '-fno-unwind-tables',
    '-malign-data=abi',
  )
  add_project_arguments(small_arguments, language: 'c')
  add_project_link_arguments(
    small_arguments,
    cc.get_supported_link_arguments(
      '-Wl,--gc-sections',
      '-Wl,-z,noseparate-code',
      '-Wl,-z,pack-relative-relocs',
    ),
    language: 'c',
  )
endif

prefix = get_option('prefix')
config_dir = prefix / get_option('sysconfdir') / 'isled'
data_dir = prefix / get_option('datadir') / 'isled'

build_config = configuration_data()
build_config.set_quoted('ISLED_VERSION', meson.project_version())
build_config.set_quoted('ISLED_CONFIG_FILE', config_dir / 'isled.ini')
build_config.set_quoted('ISLED_EFFECTS_DIR', data_dir / 'effects')
build_config.set_quoted('ISLED_STATE_DIR', '/var/lib/isled')
configure_file(output: 'build-config.h', configuration: build_config)

# Every include is spelt from the top of the tree.
top_dep = declare_dependency(include_directories: '.')

libm = cc.find_library('m')
threads = dependency('threads')
# elogind has the same sd-bus and sd-event, under the same header names.
libsystemd = dependency(get_option('sd-bus'), version: '>= 247')
have_systemd = get_option('sd-bus') == 'libsystemd'

# A program in the build folder finds the shipped effects through this link.
run_command(
  'ln',
  '-sfn',
  meson.project_source_root() / 'config' / 'effects',
  meson.project_build_root() / 'isled-effects',
  check: true,
)

subdir('config')

# Each folder calls only those above it.
subdir('lib/util')
subdir('lib/ini')
subdir('lib/value')
subdir('protocol')
subdir('lib/effects')
subdir('lib/sources')
subdir('lib/rules')
subdir('lib/board')
subdir('lib/engine')
subdir('lib/i2c')
subdir('lib/audio')
subdir('daemon')
subdir('clients')

subdir('systemd')
subdir('docs/man')
subdir('tests')

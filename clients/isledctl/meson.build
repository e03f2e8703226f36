json_c = dependency('json-c', version: '>= 0.14')

# All but main(), so that the unit tests can link it.
isledctl_dependencies = [util_dep, i2c_dep, chips_dep, libsystemd, json_c]
isledctl_dep = declare_dependency(
  link_with: static_library(
    'isledctl',
    files(
      'board.c',
      'client.c',
      'commands.c',
      'complete.c',
      'diagnose.c',
      'glow.c',
      'gpio.c',
      'help.c',
      'identify.c',
      'invocation.c',
      'json.c',
      'layout.c',
      'levels.c',
      'lights.c',
      'list.c',
      'live.c',
      'output.c',
      'preview.c',
      'program.c',
      'scan.c',
      'screen.c',
      'settings.c',
      'status.c',
      'table.c',
      'target.c',
      'watch.c',
    ),
    dependencies: isledctl_dependencies,
  ),
  dependencies: isledctl_dependencies,
)

isledctl = executable('isledctl', 'main.c', dependencies: isledctl_dep, install: true)

install_data(
  'completion/isledctl.bash',
  rename: 'isledctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
install_data('completion/_isledctl', install_dir: get_option('datadir') / 'zsh' / 'site-functions')

json_c = dependency('json-c', version: '>= 0.14')
libpng = dependency('libpng', version: '>= 1.6.22')

# All but main(), so that the unit tests can link it.
isledctl_dependencies = [util_dep, i2c_dep, scenes_dep, libsystemd, json_c, libpng]
isledctl_dep = declare_dependency(
  link_with: static_library(
    'isledctl',
    files(
      'apng.c',
      'client.c',
      'commands.c',
      'complete.c',
      'diagnose.c',
      'film-board.c',
      'film-shapes.c',
      'film.c',
      'footer.c',
      'glow.c',
      'gpio.c',
      'help.c',
      'identify.c',
      'inputs.c',
      'invocation.c',
      'json.c',
      'levels.c',
      'lights.c',
      'list.c',
      'live.c',
      'output.c',
      'preview.c',
      'program.c',
      'render.c',
      'scan-ini.c',
      'scan-kernel.c',
      'scan.c',
      'scene.c',
      'screen.c',
      'settings.c',
      'snapshot.c',
      'spots.c',
      'status.c',
      'table.c',
      'target.c',
      'timeline.c',
      'watch.c',
      'why.c',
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

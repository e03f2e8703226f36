subdir('audio')
subdir('output')
subdir('sources')
subdir('state')
subdir('service')

isledd = executable(
  'isledd',
  files(
    'check.c',
    'grant.c',
    'main.c',
    'options.c',
    'runtime-events.c',
    'runtime-sources.c',
    'runtime-update.c',
    'runtime.c',
  ),
  service_sources,
  dependencies: [audio_dep, engine_dep, output_dep, rules_dep, sources_dep, state_dep],
  install: true,
)

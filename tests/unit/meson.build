# A folder for each part. Each adds its programs here as 'NAME': [sources, dependencies].
unit_tests = {}

subdir('audio')
subdir('chips')
subdir('fuzz')
subdir('output')
subdir('openrgb')
subdir('sim')
subdir('isledctl')
subdir('util')
subdir('config')
subdir('effects')
subdir('engine')
subdir('rules')
subdir('sources')
subdir('state')
subdir('service')

foreach name, parts : unit_tests
  program = executable('test-' + name, parts[0], dependencies: [cmocka, parts[1]])
  test(name, program, suite: 'unit', timeout: 120, workdir: meson.project_source_root())
endforeach

config_fixture = declare_dependency(
  link_with: static_library('config-fixture', 'fixture.c', dependencies: [cmocka, board_dep]),
  dependencies: board_dep,
)

foreach name : ['board', 'doubts', 'layout', 'manual', 'reader', 'values']
  unit_tests += {'config-' + name: [files('test-' + name + '.c'), config_fixture]}
endforeach

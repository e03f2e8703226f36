stage_fixture = declare_dependency(
  link_with: static_library(
    'stage',
    'stage.c',
    dependencies: [cmocka, config_fixture, engine_dep, sim_dep],
  ),
  dependencies: [config_fixture, engine_dep, feed_dep, sim_dep],
)

foreach name : ['beats', 'bytes', 'colors', 'dim', 'flashes', 'layers', 'light', 'offload', 'phase', 'power']
  unit_tests += {'engine-' + name: [files('test-' + name + '.c'), stage_fixture]}
endforeach
unit_tests += {
  'engine-sequence': [
    files('test-sequence.c', '../output/allocations.c'),
    [stage_fixture, wrap_allocators],
  ],
}

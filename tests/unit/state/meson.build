unit_tests += {'state': [files('test-state.c'), [stage_fixture, state_dep]]}

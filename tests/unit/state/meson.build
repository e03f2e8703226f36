unit_tests += {'state': [files('test-state.c'), [stage_fixture, state_dep]]}
unit_tests += {'state-reload': [files('test-reload.c'), [stage_fixture, state_dep]]}

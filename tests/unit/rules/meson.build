unit_tests += {'rules-conditions': [files('test-conditions.c'), config_fixture]}
unit_tests += {'rules-cues': [files('test-cues.c'), [stage_fixture, rules_dep]]}

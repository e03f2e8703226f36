unit_tests += {
  'effects': [files('test-effects.c'), config_fixture],
  'effects-grids': [files('test-grids.c'), config_fixture],
}

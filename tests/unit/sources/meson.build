unit_tests += {'calendar': [files('test-calendar.c'), source_config_dep]}

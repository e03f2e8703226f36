unit_tests += {'text': [files('test-text.c'), util_dep]}

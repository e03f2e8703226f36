unit_tests += {'fuzz-corpus': [files('test-corpus.c'), fuzz_dep]}

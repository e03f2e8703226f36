# So that a test can count allocations.
wrap_allocators = declare_dependency(link_args: '-Wl,--wrap=calloc,--wrap=malloc,--wrap=realloc')

unit_tests += {
  'output': [files('test-output.c', 'allocations.c'), [output_dep, wrap_allocators]],
  'i2c-link': [files('test-i2c-link.c'), output_dep],
}

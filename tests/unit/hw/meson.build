# So that a test can count allocations.
wrap_allocators = declare_dependency(link_args: '-Wl,--wrap=calloc,--wrap=malloc,--wrap=realloc')

unit_tests += {
  'hw': [files('test-hw.c', 'allocations.c'), [hw_dep, wrap_allocators]],
  'port': [files('test-port.c'), hw_dep],
}

util_dep = declare_dependency(
  link_with: static_library(
    'util',
    files('log.c', 'memory.c', 'problem.c', 'text.c'),
    dependencies: protocol_dep,
  ),
  dependencies: [protocol_dep, libm],
)

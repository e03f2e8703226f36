util_needs = [top_dep, libm]
util_dep = declare_dependency(
  link_with: static_library(
    'util',
    files(
      'attribute.c',
      'log.c',
      'memory.c',
      'problem.c',
      'text.c',
    ),
    dependencies: util_needs,
  ),
  dependencies: util_needs,
)

ini_needs = [util_dep, dependency('inih')]
ini_dep = declare_dependency(
  link_with: static_library(
    'ini',
    files(
      'decode.c',
      'names.c',
      'props.c',
      'reader.c',
      'report.c',
    ),
    dependencies: ini_needs,
  ),
  dependencies: ini_needs,
)

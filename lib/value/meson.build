value_needs = [ini_dep]
value_dep = declare_dependency(
  link_with: static_library(
    'value',
    files(
      'color-list.c',
      'color-names.c',
      'color-value.c',
      'color.c',
      'device-value.c',
      'key-parser.c',
      'key-print.c',
      'value.c',
      'words.c',
    ),
    dependencies: value_needs,
  ),
  dependencies: value_needs,
)

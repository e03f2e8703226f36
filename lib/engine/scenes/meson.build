scenes_dep = declare_dependency(
  link_with: static_library(
    'scenes',
    files('apply.c', 'saved.c', 'scenes.c', 'times.c'),
    dependencies: rules_dep,
  ),
  dependencies: rules_dep,
)

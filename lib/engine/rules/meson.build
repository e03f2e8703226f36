rules_needs = [engine_dep]
rules_dep = declare_dependency(
  link_with: static_library(
    'rules',
    files('followers.c', 'rules.c', 'values.c', 'watches.c'),
    dependencies: rules_needs,
  ),
  dependencies: rules_needs,
)

conditions_needs = [value_dep]
conditions_dep = declare_dependency(
  link_with: static_library(
    'conditions',
    files('condition-parser.c', 'condition.c', 'input.c', 'reference.c'),
    dependencies: conditions_needs,
  ),
  dependencies: conditions_needs,
)

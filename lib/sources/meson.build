source_config_needs = [value_dep, libsystemd]
source_config_dep = declare_dependency(
  link_with: static_library(
    'source-config',
    files('address.c', 'calendar.c', 'source-config.c'),
    dependencies: source_config_needs,
  ),
  dependencies: source_config_needs,
)

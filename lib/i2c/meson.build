i2c_needs = [util_dep]
i2c_dep = declare_dependency(
  link_with: static_library(
    'i2c',
    files(
      'adapter.c',
      'dev-nodes.c',
      'i2c-dev.c',
      'i2c-link.c',
      'kernel-driver.c',
      'quirks.c',
    ),
    dependencies: i2c_needs,
  ),
  dependencies: i2c_needs,
)

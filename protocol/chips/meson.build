chip_families = [
  files('is31fl3216/driver.c', 'is31fl3216/models.c'),
  files('is31fl32xx/driver.c', 'is31fl32xx/models.c'),
  files('is31fl3731/driver.c', 'is31fl3731/models.c'),
  files('is31fl319x/driver.c', 'is31fl319x/models.c', 'is31fl319x/program.c', 'is31fl319x/times.c'),
  files('matrix/codes.c', 'matrix/driver.c', 'matrix/models.c', 'matrix/pages.c'),
  files('kernel/blink.c', 'kernel/class.c', 'kernel/models.c'),
]

chips_needs = [value_dep]
chips_dep = declare_dependency(
  link_with: static_library(
    'chips',
    files(
      'budget.c',
      'burst.c',
      'chip.c',
      'codes.c',
      'eight-steps.c',
      'fixed-current.c',
      'frames.c',
      'models.c',
      'registers.c',
      'scene.c',
      'settings.c',
    ),
    chip_families,
    dependencies: chips_needs,
  ),
  dependencies: chips_needs,
)

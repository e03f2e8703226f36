chips_dep = declare_dependency(
  link_with: static_library(
    'chips',
    files(
      'burst.c',
      'chip.c',
      'codes.c',
      'is31fl319x-times.c',
      'is31fl319x.c',
      'is31fl3216.c',
      'is31fl3746a-codes.c',
      'is31fl3746a.c',
      'registers.c',
    ),
    dependencies: [protocol_dep, libm],
  ),
  dependencies: [protocol_dep, libm],
)

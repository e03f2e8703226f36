sim_sources = files(
  'is31fl319x.c',
  'is31fl3216.c',
  'is31fl3731.c',
  'latched-sinks.c',
  'models.c',
  'scaled-matrix-chips.c',
  'scaled-matrix.c',
  'sim.c',
)

sim_dep = declare_dependency(
  link_with: static_library('sim', sim_sources, dependencies: top_dep),
  dependencies: [top_dep, libm],
)

engine_dep = declare_dependency(
  link_with: static_library(
    'engine',
    files(
      'bases.c',
      'choices.c',
      'compose.c',
      'engine.c',
      'fit-breath.c',
      'fit-frames.c',
      'fit.c',
      'layers.c',
      'light.c',
      'neighbours.c',
      'offload.c',
      'output.c',
      'park.c',
      'show.c',
      'step.c',
    ),
    dependencies: config_dep,
  ),
  dependencies: config_dep,
)

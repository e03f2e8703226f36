effects_dep = declare_dependency(
  link_with: static_library(
    'effects',
    files(
      'breathe.c',
      'color.c',
      'effect.c',
      'frames.c',
      'keyframes.c',
      'layout.c',
      'meter.c',
      'solid.c',
      'sparkle.c',
      'spectrum.c',
    ),
    dependencies: util_dep,
  ),
  dependencies: util_dep,
)

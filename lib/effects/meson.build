effects_needs = [value_dep]
effects_dep = declare_dependency(
  link_with: static_library(
    'effects',
    files(
      'breathe.c',
      'effect-config.c',
      'effect-keys.c',
      'effect.c',
      'frames.c',
      'keyframes.c',
      'layout.c',
      'meter.c',
      'solid.c',
      'sparkle.c',
      'spectrum.c',
    ),
    dependencies: effects_needs,
  ),
  dependencies: effects_needs,
)

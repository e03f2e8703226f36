effects_needs = [value_dep]
effects_dep = declare_dependency(
  link_with: static_library(
    'effects',
    files(
      'effect-config.c',
      'effect-keys.c',
      'effect.c',
      'layout.c',
      'palettes.c',
      'type-table.c',
      'types/breathe.c',
      'types/frames.c',
      'types/keyframes.c',
      'types/meter.c',
      'types/solid.c',
      'types/sparkle.c',
      'types/spectrum.c',
    ),
    dependencies: effects_needs,
  ),
  dependencies: effects_needs,
)

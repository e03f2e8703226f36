effects_needs = [value_dep]
effects_dep = declare_dependency(
  link_with: static_library(
    'effects',
    files(
      'beats.c',
      'effect-config.c',
      'effect-keys.c',
      'effect.c',
      'layout.c',
      'palettes.c',
      'step-key.c',
      'steps.c',
      'type-table.c',
      'types/breathe.c',
      'types/frames.c',
      'types/keyframes.c',
      'types/meter.c',
      'types/noise.c',
      'types/sequence.c',
      'types/solid.c',
      'types/sparkle.c',
      'types/spectrum.c',
      'types/text.c',
    ),
    dependencies: effects_needs,
  ),
  dependencies: effects_needs,
)

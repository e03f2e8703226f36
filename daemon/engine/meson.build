engine_needs = [board_dep]
engine_dep = declare_dependency(
  link_with: static_library(
    'engine',
    files(
      'dry-run.c',
      'engine.c',
      'offload/compile-breath.c',
      'offload/compile-frames.c',
      'offload/compile.c',
      'offload/conflicts.c',
      'offload/planner.c',
      'render/ceilings.c',
      'render/compose.c',
      'render/course.c',
      'render/playback.c',
      'render/pwm.c',
      'scenes.c',
      'stack/bases.c',
      'stack/layers.c',
      'stack/standby.c',
      'stack/user-settings.c',
      'step.c',
    ),
    dependencies: engine_needs,
  ),
  dependencies: engine_needs,
)

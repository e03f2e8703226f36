engine_needs = [board_dep]
engine_dep = declare_dependency(
  link_with: static_library(
    'engine',
    files(
      'call.c',
      'dry-run.c',
      'engine.c',
      'offload/compile.c',
      'offload/conflicts.c',
      'offload/describe.c',
      'offload/planner.c',
      'offload/standby-cue.c',
      'render/ceilings.c',
      'render/compose.c',
      'render/fade-guard.c',
      'render/playback.c',
      'render/pwm.c',
      'render/schedule.c',
      'scenes.c',
      'stack/bases.c',
      'stack/layers.c',
      'stack/stack.c',
      'stack/user-settings.c',
    ),
    dependencies: engine_needs,
  ),
  dependencies: engine_needs,
)

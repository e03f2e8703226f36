engine_needs = [board_dep]
engine_dep = declare_dependency(
  link_with: static_library(
    'engine',
    files(
      'call.c',
      'chip-scenes.c',
      'dry-run.c',
      'engine-bases.c',
      'engine-layers.c',
      'engine.c',
      'offload/compile.c',
      'offload/conflicts.c',
      'offload/describe.c',
      'offload/planner.c',
      'offload/standby-cue.c',
      'render/beat-clock.c',
      'render/ceilings.c',
      'render/compose.c',
      'render/fade-guard.c',
      'render/flash-guard.c',
      'render/phase.c',
      'render/playback.c',
      'render/pwm.c',
      'render/schedule.c',
      'scene-maker.c',
      'stack/adjust.c',
      'stack/bases.c',
      'stack/dimmers.c',
      'stack/layers.c',
      'stack/play-layers.c',
      'stack/reload-layers.c',
      'stack/set-bases.c',
      'stack/stack.c',
      'stack/user-settings.c',
    ),
    dependencies: engine_needs,
  ),
  dependencies: engine_needs,
)

subdir('rules')
subdir('scenes')

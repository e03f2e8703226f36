board_needs = [chips_dep, effects_dep, source_config_dep]
board_dep = declare_dependency(
  link_with: static_library(
    'board',
    files(
      'board.c',
      'builder.c',
      'diff.c',
      'document-files.c',
      'document.c',
      'section.c',
      'sections/audio.c',
      'sections/chip-keys.c',
      'sections/chip-values.c',
      'sections/chip.c',
      'sections/cue.c',
      'sections/daemon.c',
      'sections/effect.c',
      'sections/input-source.c',
      'sections/led.c',
      'sections/placed-effect.c',
      'sections/table.c',
      'sections/zone.c',
      'target.c',
    ),
    dependencies: board_needs,
  ),
  dependencies: board_needs,
)

board_needs = [chips_dep, effects_dep]
board_dep = declare_dependency(
  link_with: static_library(
    'board',
    files(
      'board.c',
      'build-chips.c',
      'build-leds.c',
      'build-looks.c',
      'build-zones.c',
      'builder.c',
      'chip-values.c',
      'diff.c',
      'document.c',
      'doubts.c',
      'keys.c',
      'target.c',
    ),
    dependencies: board_needs,
  ),
  dependencies: board_needs,
)

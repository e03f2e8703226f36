# board_dep gives it the daemon's own readers of colours and fractions.
bridge_needs = [board_dep, libsystemd, openrgb_dep]

# What tests can use without a bus. They stand in for link.c.
bridge_dep = declare_dependency(
  link_with: static_library(
    'bridge',
    files(
      'address.c',
      'board.c',
      'canvas.c',
      'device.c',
      'grid.c',
      'mode-list.c',
      'mode.c',
      'record.c',
      'session.c',
      'zones.c',
    ),
    dependencies: bridge_needs,
  ),
  dependencies: bridge_needs,
)

executable(
  'isled-openrgb',
  files('calls.c', 'connection.c', 'link.c', 'main.c', 'scene-queue.c', 'server.c', 'status.c'),
  dependencies: bridge_dep,
  install: true,
)

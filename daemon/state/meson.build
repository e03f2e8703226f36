state_dep = declare_dependency(
  link_with: static_library(
    'state',
    files(
      'engine-part.c',
      'entry.c',
      'folder-watch.c',
      'format.c',
      'store.c',
      'throttle.c',
      'writer.c',
    ),
    dependencies: [engine_dep, libsystemd, threads],
  ),
  dependencies: [engine_dep, libsystemd, threads],
)

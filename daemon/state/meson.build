state_dep = declare_dependency(
  link_with: static_library(
    'state',
    files(
      'engine-part.c',
      'entry.c',
      'folder-watch.c',
      'format.c',
      'saved-inputs.c',
      'scenes-part.c',
      'store.c',
      'throttle.c',
      'writer.c',
    ),
    dependencies: [scenes_dep, libsystemd, threads],
  ),
  dependencies: [scenes_dep, libsystemd, threads],
)

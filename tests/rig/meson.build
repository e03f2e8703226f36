# Both go into programs that may have no sanitizer, or another one.
plain = ['b_sanitize=none']

shared_module(
  'rig-models',
  sim_sources,
  dependencies: [top_dep, libm],
  override_options: plain,
)

shared_module(
  'rig-preload',
  files('inotify.c', 'ioctl.c', 'paths.c'),
  # It defines each variant of a function, so the headers must not rename any.
  c_args: ['-U_FILE_OFFSET_BITS', '-U_TIME_BITS', '-U_FORTIFY_SOURCE'],
  dependencies: [top_dep, dependency('dl'), libsystemd.partial_dependency(compile_args: true)],
  override_options: plain,
)

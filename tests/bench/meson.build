shared_module(
  'wire',
  'wire.c',
  c_args: ['-U_FILE_OFFSET_BITS', '-U_TIME_BITS'],
  override_options: ['b_sanitize=none'],
)
executable('bare-loop', 'bare-loop.c', dependencies: threads)
executable('caller', 'caller.c', dependencies: [top_dep, libsystemd])
if have_audio
  executable('beats', 'beats.c', dependencies: [top_dep, listener_dep])
  executable('light', 'light.c', dependencies: [cmocka, listener_dep, stage_fixture])
endif

libpulse_simple = dependency('libpulse-simple', required: get_option('audio'))
kissfft = dependency('kissfft-float', required: get_option('audio'))
have_audio = libpulse_simple.found() and kissfft.found()

listener_sources = files('listener-none.c')
listener_needs = [feed_dep, util_dep, libsystemd]
if have_audio
  listener_sources = files(
    'analysis.c',
    'capture.c',
    'kick.c',
    'listener.c',
    'onsets.c',
    'pulse-config.c',
    'pulse-loop.c',
    'scale.c',
    'socket-watch.c',
    'spectrum.c',
    'tempo.c',
    'tracker.c',
    'watcher.c',
  )
  listener_needs += [libpulse_simple, kissfft, threads]
endif

listener_dep = declare_dependency(
  link_with: static_library('listener', listener_sources, dependencies: listener_needs),
  dependencies: listener_needs,
)

libpulse_simple = dependency('libpulse-simple', required: get_option('audio'))
kissfft = dependency('kissfft-float', required: get_option('audio'))
have_audio = libpulse_simple.found() and kissfft.found()

audio_sources = files('audio.c', 'feed.c', 'mixer.c')
audio_needs = [feed_dep, util_dep, libsystemd]
if have_audio
  audio_sources += files(
    'analysis.c',
    'beat.c',
    'capture.c',
    'listener.c',
    'pulse-config.c',
    'pulse-loop.c',
    'socket-watch.c',
    'spectrum.c',
    'watcher.c',
  )
  audio_needs += [libpulse_simple, kissfft, threads]
else
  audio_sources += files('listener-none.c')
endif

audio_dep = declare_dependency(
  link_with: static_library('audio', audio_sources, dependencies: audio_needs),
  dependencies: audio_needs,
)

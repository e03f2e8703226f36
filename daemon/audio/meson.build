audio_needs = [listener_dep]
audio_dep = declare_dependency(
  link_with: static_library(
    'audio',
    files(
      'audio.c',
      'feed.c',
      'mixer.c',
    ),
    dependencies: audio_needs,
  ),
  dependencies: audio_needs,
)

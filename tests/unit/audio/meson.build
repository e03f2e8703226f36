unit_tests += {
  'audio-feeds': [files('test-feeds.c'), audio_dep],
  'audio-mixer': [files('test-mixer.c'), audio_dep],
  'audio-pace': [files('test-pace.c'), feed_dep],
  'audio-packet': [files('test-packet.c'), feed_dep],
}
if have_audio
  unit_tests += {
    'audio-analysis': [files('sound.c', 'test-analysis.c'), audio_dep],
    'audio-kick': [files('sound.c', 'test-kick.c'), audio_dep],
    'audio-tracker': [files('sound.c', 'test-tracker.c'), audio_dep],
  }
endif

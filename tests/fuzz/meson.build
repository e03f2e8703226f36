# Each has NAME.c, and its seeds in corpus/NAME.
fuzz_targets = [
  'calls',
  'condition',
  'config',
  'effect',
  'feed',
  'openrgb',
  'source',
  'state',
  'target',
  'value',
]

fuzz_sources = files('fixture.c', 'player.c')
foreach name : fuzz_targets
  fuzz_sources += files(name + '.c')
endforeach

fuzz_needs = [bridge_dep, feed_dep, state_dep]
fuzz_dep = declare_dependency(
  link_with: static_library('fuzz', fuzz_sources, dependencies: fuzz_needs),
  dependencies: fuzz_needs,
)

# scripts/fuzz sets up such a build.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  foreach name : fuzz_targets
    executable(
      'fuzz-' + name,
      'entry.c',
      c_args: '-DFUZZ_TARGET=fuzz_' + name,
      link_args: '-fsanitize=fuzzer',
      dependencies: fuzz_dep,
    )
  endforeach
endif

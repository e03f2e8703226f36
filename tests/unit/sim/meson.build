foreach name : [
  'bus',
  'is31fl319x',
  'is31fl3216',
  'is31fl3731',
  'is31fl3746a',
  'latched-sinks',
  'scaled-matrix',
]
  unit_tests += {'sim-' + name: [files('bench.c', 'test-' + name + '.c'), sim_dep]}
endforeach

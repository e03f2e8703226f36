foreach name : [
  'budget', 'burst', 'current', 'is31fl319x', 'is31fl3216', 'is31fl32xx', 'is31fl3731',
  'is31fl3746a', 'matrix', 'transitions',
]
  unit_tests += {'chips-' + name: [files('test-' + name + '.c', 'fixture.c'), [chips_dep, sim_dep]]}
endforeach

test('chips-manual', find_program('check-manual.py'), suite: 'unit')

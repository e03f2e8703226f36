tests = get_option('tests').require(
  have_simulator and left_out_families.length() == 0,
  error_message: 'the tests need -Dchips=all and the simulator',
)
cmocka = dependency('cmocka', required: tests)
if not cmocka.found()
  subdir_done()
endif

subdir('fuzz')
subdir('unit')
# These two preload libraries that stand in front of glibc's own functions.
if cc.get_define('__GLIBC__', prefix: '#include <features.h>') != ''
  subdir('bench')
  subdir('rig')
endif

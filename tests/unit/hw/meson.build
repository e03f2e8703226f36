unit_tests += {
  'hw': [files('test-hw.c'), hw_dep],
  'link': [files('test-link.c'), hw_dep],
}

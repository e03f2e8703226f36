unit_tests += {
  'hw': [files('test-hw.c'), hw_dep],
  'port': [files('test-port.c'), hw_dep],
}

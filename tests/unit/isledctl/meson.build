unit_tests += {
  'isledctl-spots': [files('test-spots.c'), isledctl_dep],
  'isledctl-text': [files('test-text.c'), isledctl_dep],
}

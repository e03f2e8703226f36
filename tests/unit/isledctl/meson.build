unit_tests += {
  'isledctl-layout': [files('test-layout.c'), isledctl_dep],
  'isledctl-text': [files('test-text.c'), isledctl_dep],
}

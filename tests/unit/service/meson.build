unit_tests += {
  'resume': [
    files('test-resume.c', '../../../daemon/service/resume.c'),
    [stage_fixture, libsystemd],
  ],
}

unit_tests += {
  'openrgb-bridge': [files('test-bridge.c'), bridge_dep],
  'openrgb-packet': [files('test-packet.c'), openrgb_dep],
}

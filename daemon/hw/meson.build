# What isledctl's scan needs as well: no threads and no GPIO.
i2c_dep = declare_dependency(
  link_with: static_library(
    'i2c',
    files('adapter.c', 'i2c-dev.c', 'kernel-driver.c', 'numbered.c', 'port.c', 'quirks.c'),
    dependencies: util_dep,
  ),
  dependencies: util_dep,
)

libgpiod = dependency('libgpiod', version: '>= 1.6')
hw_needs = [i2c_dep, chips_dep, sim_dep, libgpiod, libsystemd, threads]

hw_dep = declare_dependency(
  link_with: static_library(
    'hw',
    files(
      'bus.c',
      'configure.c',
      'device.c',
      'gpio.c',
      libgpiod.version().version_compare('>= 2') ? 'gpiochip-v2.c' : 'gpiochip-v1.c',
      'hw.c',
      'line.c',
      'partners.c',
      'pins.c',
      'recovery.c',
      'requests.c',
      'simulator.c',
      'steps.c',
    ),
    dependencies: hw_needs,
  ),
  dependencies: hw_needs,
)

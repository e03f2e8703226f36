subdir('sim')

have_simulator = get_option('simulator').allowed()

# A row for each `NAME_backend`, and whether this build needs it. The linker takes no other.
backends = []
foreach name, is_needed : {
  'kernel': 'kernel' in chip_families,
  'simulated_kernel': 'kernel' in chip_families and have_simulator,
  'simulator': i2c_families.length() > 0 and have_simulator,
  'i2c_dev': i2c_families.length() > 0,
}
  backends += is_needed ? f'ROW(@name@)' : []
endforeach
configure_file(output: 'backend-list.h', configuration: {'BACKENDS(ROW)': ' '.join(backends)})

libgpiod = dependency('libgpiod', version: '>= 1.6')
output_needs = [i2c_dep, board_dep, sim_dep, libgpiod, libsystemd, threads]
output_dep = declare_dependency(
  link_with: static_library(
    'output',
    files(
      'backends.c',
      'gpio/gpio.c',
      'i2c/bus-slot.c',
      'i2c/chip-sequence.c',
      'i2c/gpio-line.c',
      'i2c/i2c-backend.c',
      'i2c/i2c-chip.c',
      'i2c/i2c-dev-backend.c',
      'i2c/pins.c',
      'i2c/recovery.c',
      'i2c/shared-wires.c',
      'i2c/supply.c',
      'i2c/worker.c',
      'kernel/device.c',
      'kernel/hotplug.c',
      'kernel/kernel-backend.c',
      'kernel/loan.c',
      'kernel/worker.c',
      'mailbox.c',
      'output-chip.c',
      'output.c',
      'requests.c',
      'sim/simulator.c',
      libgpiod.version().version_compare('>= 2') ? 'gpio/gpiochip-v2.c' : 'gpio/gpiochip-v1.c',
    ),
    dependencies: output_needs,
  ),
  dependencies: output_needs,
)

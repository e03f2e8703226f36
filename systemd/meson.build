# systemd and udev read lib/, whatever libdir is.
system_unit_dir = prefix / 'lib/systemd/system'
user_unit_dir = prefix / 'lib/systemd/user'
tmpfiles_dir = prefix / 'lib/tmpfiles.d'
unit_config = {
  'bindir': prefix / get_option('bindir'),
  'config_dir': config_dir,
  'tmpfiles_dir': tmpfiles_dir,
}

if have_systemd
  foreach unit : ['isled.service', 'isled-grant.path', 'isled-grant.service', 'isled-openrgb.service']
    configure_file(
      input: unit + '.in',
      output: unit,
      configuration: unit_config,
      install_dir: system_unit_dir,
    )
  endforeach

  install_data('80-isled.preset', install_dir: prefix / 'lib/systemd/system-preset')
  install_data('isled.sysusers', rename: 'isled.conf', install_dir: prefix / 'lib/sysusers.d')
  install_data('isled.tmpfiles', rename: 'isled.conf', install_dir: tmpfiles_dir)
  install_data(
    'isled.sleep',
    rename: 'isled',
    install_dir: prefix / 'lib/systemd/system-sleep',
    install_mode: 'rwxr-xr-x',
  )
  install_data('org.isled.service', install_dir: get_option('datadir') / 'dbus-1/system-services')
endif

configure_file(
  input: '60-isled.rules.in',
  output: '60-isled.rules',
  configuration: unit_config,
  install_dir: prefix / 'lib/udev/rules.d',
)
install_data('org.isled.conf', install_dir: get_option('datadir') / 'dbus-1/system.d')
install_data('org.isled.policy', install_dir: get_option('datadir') / 'polkit-1/actions')

if prefix != '/usr'
  meson.add_install_script(
    find_program('echo'),
    'D-Bus, polkit and systemd-sleep read nothing under @0@: see docs/building.md.'.format(prefix),
  )
endif

# gdbus-codegen takes a comment as a description only if it starts with the name and a colon.
install_data(
  'dbus/org.isled.Controller.xml',
  'dbus/org.isled.Diagnostics.xml',
  'dbus/org.isled.Gpio.xml',
  'dbus/org.isled.Manager.xml',
  install_dir: get_option('datadir') / 'dbus-1/interfaces',
)

subdir('chips')
subdir('feed')
subdir('openrgb')

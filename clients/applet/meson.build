gtk = dependency('gtk4', version: '>= 4.8', required: get_option('applet'))
have_applet = gtk.found()
if not have_applet
  subdir_done()
endif

gnome = import('gnome')
gio_unix = dependency('gio-unix-2.0')

isled_proxies = gnome.gdbus_codegen(
  'isled-proxies',
  sources: files(
    '../../protocol/dbus/org.isled.Controller.xml',
    '../../protocol/dbus/org.isled.Manager.xml',
  ),
  interface_prefix: 'org.isled.',
  namespace: 'Isled',
  object_manager: true,
  autocleanup: 'all',
)
tray_interfaces = gnome.gdbus_codegen(
  'tray-interfaces',
  sources: 'data/tray.xml',
  namespace: 'Tray',
  autocleanup: 'all',
)
resources = gnome.compile_resources('resources', 'data/resources.xml', source_dir: 'data')

# Our warnings are for our own code.
generated = static_library(
  'applet-generated',
  isled_proxies,
  tray_interfaces,
  resources,
  c_args: '-w',
  dependencies: gio_unix,
)

executable(
  'isled-applet',
  files(
    'arrange.c',
    'base.c',
    'board-page.c',
    'chip-list.c',
    'color-picker.c',
    'editor.c',
    'effect-list.c',
    'layer-list.c',
    'main.c',
    'master.c',
    'meter.c',
    'poller.c',
    'preview.c',
    'records.c',
    'remote.c',
    'swatch.c',
    'theme.c',
    'tray-menu.c',
    'tray.c',
    'widgets.c',
    'window.c',
    'zone-picker.c',
  ),
  isled_proxies[1],
  tray_interfaces[1],
  dependencies: [util_dep, board_dep, gtk, gio_unix],
  link_whole: generated,
  install: true,
)

install_data('data/org.isled.Applet.desktop', install_dir: get_option('datadir') / 'applications')
install_data(
  'data/org.isled.Applet.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps',
)

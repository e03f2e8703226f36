gtk = dependency('gtk4', version: '>= 4.8', required: get_option('applet'))
have_applet = gtk.found()
if not have_applet
  subdir_done()
endif

gnome = import('gnome')
gio_unix = dependency('gio-unix-2.0')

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
  tray_interfaces,
  resources,
  c_args: '-w',
  dependencies: gio_unix,
)

executable(
  'isled-applet',
  files(
    'actions.c',
    'autostart.c',
    'details/chip-list.c',
    'details/input-list.c',
    'details/layer-list.c',
    'details/meter.c',
    'details/why-list.c',
    'lights/base.c',
    'lights/color-picker.c',
    'lights/editor.c',
    'lights/gallery.c',
    'lights/key-list.c',
    'lights/library.c',
    'lights/scene-list.c',
    'lights/swatch.c',
    'lights/thumbnail.c',
    'main.c',
    'remote/changes.c',
    'remote/chips.c',
    'remote/mirror.c',
    'remote/records.c',
    'remote/remote.c',
    'sleep-timer.c',
    'stage/arrange.c',
    'stage/preview.c',
    'stage/selection.c',
    'stage/stage.c',
    'stage/zone-picker.c',
    'tray/entries.c',
    'tray/tray-menu.c',
    'tray/tray.c',
    'window/board-page.c',
    'window/field.c',
    'window/header.c',
    'window/master.c',
    'window/poller.c',
    'window/scale.c',
    'window/theme.c',
    'window/tiles.c',
    'window/widgets.c',
    'window/window.c',
  ),
  tray_interfaces[1],
  dependencies: [util_dep, effects_dep, gtk, gio_unix],
  link_whole: generated,
  install: true,
)

install_data('data/org.isled.Applet.desktop', install_dir: get_option('datadir') / 'applications')
install_data(
  'data/org.isled.Applet-absent.svg',
  'data/org.isled.Applet-off.svg',
  'data/org.isled.Applet.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps',
)

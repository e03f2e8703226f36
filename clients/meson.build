# Programs that reach the daemon over D-Bus.
subdir('applet')
subdir('audio')
subdir('isledctl')
subdir('openrgb')

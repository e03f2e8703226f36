# Programs that reach the daemon over D-Bus.
subdir('audio')
subdir('isledctl')
subdir('openrgb')

protocol_dep = declare_dependency(include_directories: top)

subdir('chips')
subdir('feed')
subdir('openrgb')

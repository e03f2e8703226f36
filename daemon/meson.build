subdir('util')
subdir('audio')
subdir('sim')

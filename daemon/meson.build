subdir('util')
subdir('audio')
subdir('sim')
subdir('hw')

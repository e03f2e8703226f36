subdir('util')
subdir('sim')

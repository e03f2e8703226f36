install_data('isled.ini', install_dir: config_dir)
install_subdir('effects', install_dir: data_dir)
install_subdir('boards', install_dir: data_dir)

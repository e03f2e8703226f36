meson.add_install_script('install-once', files('isled.ini'), config_dir)
install_subdir('effects', install_dir: data_dir)
install_subdir('palettes', install_dir: data_dir)
install_subdir('boards', install_dir: data_dir)

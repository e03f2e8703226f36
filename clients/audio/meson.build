if not have_audio
  subdir_done()
endif

executable('isled-audio', 'main.c', 'relay.c', dependencies: listener_dep, install: true)

if have_systemd
  configure_file(
    input: '../../systemd/isled-audio.service.in',
    output: 'isled-audio.service',
    configuration: {'bindir': prefix / get_option('bindir')},
    install_dir: prefix / 'lib/systemd/user',
  )
endif

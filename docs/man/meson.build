scdoc = find_program('scdoc', required: get_option('man'), native: true)
if not scdoc.found()
  subdir_done()
endif

# Each is made from NAME.SECTION.scd.
pages = [
  'isled-openrgb.1',
  'isledctl.1',
  'isledd.8',
]
if have_applet
  pages += 'isled-applet.1'
endif
if have_audio
  pages += 'isled-audio.1'
endif

foreach page : pages
  custom_target(
    page,
    input: page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
  )
endforeach

custom_target(
  'isled.ini.5',
  input: ['../configuration.md', '../effects.md', '../inputs.md', '../sources.md', '../scenes.md'],
  output: 'isled.ini.5',
  command: [find_program('python3', native: true), files('ini-page.py'), '@INPUT@'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man5',
)

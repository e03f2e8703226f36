sources_needs = [output_dep, source_config_dep, libsystemd, threads]
sources_dep = declare_dependency(
  link_with: static_library(
    'sources',
    files(
      'button.c',
      'file.c',
      'gpio.c',
      'kernel-led.c',
      'link.c',
      'local-time.c',
      'path-trail.c',
      'path-watch.c',
      'pin.c',
      'probe.c',
      'property-value.c',
      'property.c',
      'source.c',
      'sources.c',
    ),
    dependencies: sources_needs,
  ),
  dependencies: sources_needs,
)

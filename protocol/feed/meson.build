feed_dep = declare_dependency(
  link_with: static_library('feed', files('levels.c', 'packet.c'), dependencies: protocol_dep),
  dependencies: [protocol_dep, libm],
)

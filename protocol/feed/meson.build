feed_dep = declare_dependency(
  link_with: static_library('feed', files('levels.c', 'packet.c'), dependencies: top_dep),
  dependencies: [top_dep, libm],
)

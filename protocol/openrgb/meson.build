openrgb_dep = declare_dependency(
  link_with: static_library('openrgb', files('reply.c', 'request.c'), dependencies: top_dep),
  dependencies: top_dep,
)

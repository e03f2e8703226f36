openrgb_dep = declare_dependency(
  link_with: static_library('openrgb', files('reply.c', 'request.c'), dependencies: protocol_dep),
  dependencies: protocol_dep,
)

/* Carries each part's news to the parts that need it. The userdata is the struct runtime. */
#pragma once

#include "daemon/runtime.h"
#include "daemon/sources/sources.h"

extern const struct engine_events runtime_engine_events;
extern const struct output_events runtime_output_events;
extern const struct audio_events runtime_audio_events;
extern const struct sources_events runtime_sources_events;

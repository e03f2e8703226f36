/* Keeps a feed to the daemon open, and listens to this session's sound whenever the daemon asks. */
#pragma once

#include <systemd/sd-bus.h>

#include "lib/audio/settings.h"
#include "lib/util/memory.h"

struct relay;

/* The bus must be attached to a loop. Of the settings, only the server and the source count. */
MUST_USE int relay_new(sd_bus *bus, const struct audio_settings *settings, struct relay **ret);
void relay_free(struct relay *relay);
DEFINE_CLEANUP(struct relay *, relay_free)

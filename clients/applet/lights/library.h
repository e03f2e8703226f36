/* The daemon's effects and palettes, in the form in which lib/effects can run them here. */
#pragma once

#include "clients/applet/remote/records.h"
#include "lib/effects/effect-config.h"

struct library;

/* Makes a new library, and returns true, unless there is one of just these lists. */
bool library_update(struct library **library, GArray *effects, GArray *palettes);
void library_free(struct library *library);

/*
 * Fails for a bad value, or if the daemon is newer and has other types or keys. The config borrows
 * from the library and from `given`, and the caller clears it in either case.
 */
bool library_make(const struct library *library, const char *effect, const struct props *given,
                  struct effect_config *config);

/* From effect and layer keys to a look. Files and calls both come through here. */
#pragma once

#include "lib/board/keys.h"

/* The most text that an effect's keys may hold, with those that it inherits. */
#define LOOK_MAX_BYTES 65536

/*
 * Lays `given` over `keys`. A `type` starts the effect afresh, and a key takes the place of its
 * rival: `color` and `colors` are rivals, as are `value` and `input`.
 */
void look_override(struct props *keys, const struct props *given);

/*
 * Parses `given` over `inherited`. A given key that would have no use is a mistake; an inherited
 * one is not. Mistakes that no one key has are reported at `origin`. Clear the look either way.
 */
MUST_USE int look_parse(const struct props *inherited, const struct props *given, enum look_use use,
                        struct origin origin, struct look *look, struct report *report);
void look_clear(struct look *look);

/* Reports what would be a mistake in any effect, for keys whose effect is not to be had. */
void look_check_values(const struct props *given, enum look_use use, struct report *report);

/* Whether a call could give this effect key and have it count. */
bool look_takes(const struct look *look, const struct key *key);

/* Whether a known key would have no use in a look, even in one that look_parse() has refused. */
bool look_ignores(const struct look *look, const char *name);

/* Whether the keys have the rival of this one. */
bool look_replaces(const struct props *keys, const char *name);

/* Whether a key belongs to the effect, and not to its layer or its section. */
bool look_is_effect_key(const char *name);

/* NULL if there is no such type. */
const struct effect_type *look_find_type(const char *name);

/* From effect and layer keys to a look. Files and calls both come through here. */
#pragma once

#include "lib/effects/effect.h"
#include "lib/ini/props.h"
#include "lib/ini/report.h"
#include "lib/value/key-parser.h"

/* The most text that an effect's keys may hold, with those that it inherits. */
#define EFFECT_MAX_BYTES 65536

struct layer_options {
	unsigned priority;
	usec_t duration; /* 0 or USEC_NEVER for no end */
	usec_t fade;
	usec_t silence; /* 0 for never */
	double opacity;
	bool lease;
};

/* An effect, and how it is put on. */
struct effect_config {
	struct effect effect;
	struct layer_options layer;
	const char *type, *based_on, *description; /* borrowed from the keys */
};

/* Where look keys are written. Each key's scope is a mask of these. */
enum effect_use {
	USE_DEFINITION = 1 << 0, /* [effect] */
	USE_ZONE = 1 << 1,
	USE_BASE = 1 << 2,   /* SetEffect */
	USE_LAYER = 1 << 3,  /* Play, StartCue and [cue] */
	USE_PIXELS = 1 << 4, /* Draw */
};

extern const struct key effect_keys[]; /* struct effect_config */

/*
 * Lays `given` over `keys`. A `type` starts the effect afresh, and a key takes the place of its
 * rival: `color` and `colors` are rivals, as are `value` and `input`.
 */
void effect_config_override(struct props *keys, const struct props *given);

/*
 * Parses `given` over `inherited`. A given key that would have no use is a mistake; an inherited
 * one is not. Mistakes that no one key has are reported at `origin`. Clear the look either way.
 */
MUST_USE int effect_config_parse(const struct props *inherited, const struct props *given,
                                 enum effect_use use, struct origin origin,
                                 struct effect_config *config, struct report *report);
void effect_config_clear(struct effect_config *config);

/* Reports what would be a mistake in any effect, for keys whose effect is not to be had. */
void effect_config_check_values(const struct props *given, enum effect_use use,
                                struct report *report);

/* Whether a call could give this effect key and have it count. */
bool effect_config_takes(const struct effect_config *config, const struct key *key);

/* Whether a known key would have no use in a look, even in one that effect_config_parse() has
 * refused. */
bool effect_config_ignores(const struct effect_config *config, const char *name);

/* Whether the keys have the rival of this one. */
bool effect_config_replaces(const struct props *keys, const char *name);

/* Whether a key belongs to the effect, and not to its layer or its section. */
bool is_effect_key(const char *name);

/* NULL if there is no such type. */
const struct effect_type *effect_find_type(const char *name);

/* Prints each key that counts for the config, with its value in `keys` or else its default. */
void effect_config_print(const struct effect_config *config, const struct props *keys,
                         enum effect_use use, const char *indent, FILE *out);

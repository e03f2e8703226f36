/* The keys of effects and layers, and how later keys override earlier ones. */
#pragma once

#include "lib/effects/effect.h"

/* What a layer shows through. The bits are in the order of the key's choices. */
enum stays {
	STAYS_SLEEP = 1 << 0,
	STAYS_EXIT = 1 << 1,
	STAYS_OFF = 1 << 2,
};

struct layer_options {
	unsigned priority;
	usec_t duration; /* 0 or USEC_NEVER for no end */
	usec_t fade;
	usec_t silence; /* 0 for never */
	double opacity;
	bool lease;
	unsigned stays; /* of enum stays */
};

/* An effect, and the options of the layer that shows it. */
struct effect_config {
	struct effect effect;
	struct layer_options layer;
	const char *type, *based_on, *description; /* borrowed from the keys */
	struct prop colors; /* `color` or `colors` as written, for a sequence's steps; or zeroed */
	size_t step_bytes;  /* of the keys of those steps' effects */
};

/* Where effect keys can be given. A key's `scope` is a mask of these. */
enum effect_use {
	USE_DEFINITION = 1 << 0, /* [effect] */
	USE_ZONE = 1 << 1,
	USE_BASE = 1 << 2,   /* SetEffect */
	USE_LAYER = 1 << 3,  /* Play, StartCue and [cue] */
	USE_PIXELS = 1 << 4, /* Draw */
	USE_STEP = 1 << 5,   /* of a sequence */
	USE_ANY_EFFECT = USE_DEFINITION | USE_ZONE | USE_BASE | USE_LAYER | USE_STEP,
};

/*
 * The table of keys that a type takes, in the order in which they are listed to users. For NULL it
 * has the keys of all types. The first call builds the tables, and is not thread-safe.
 */
const struct key *effect_keys(const struct effect_type *type);

/* A config with the default of every key that the type takes. */
struct effect_config effect_config_defaults(const struct effect_type *type);

/* Whether a key belongs to the effect, and not to its layer or its section. */
bool is_effect_key(const char *name);

/* The key that this key replaces, as `colors` replaces `color`; or NULL. */
const char *effect_key_rival(const char *name);

/* Merges `given` into `keys`. Each key replaces its rival, and `type` replaces all effect keys. */
void effect_config_override(struct props *keys, const struct props *given);

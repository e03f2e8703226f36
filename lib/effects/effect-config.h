/* Parses and checks the keys of an effect, whether they come from a file or from a call. */
#pragma once

#include "lib/effects/effect-keys.h"
#include "lib/effects/palettes.h"
#include "lib/effects/type-table.h"

/* The most text that an effect's keys may hold, with those that it inherits. */
#define EFFECT_MAX_BYTES 65536
#define EFFECT_MAX_FRAMES 256

/* Refuses a key such as frame-999, whose number is too high. */
MUST_USE int effect_check_number(const char *key, struct problem *problem);

/*
 * Parses `inherited` as overridden by `given`. A key that would have no use is an error only in
 * `given`. Errors that belong to no single key are reported at `origin`. The caller clears the
 * config, also after a failure. A sequence then needs steps_link().
 */
MUST_USE int effect_config_parse(const struct palettes *palettes, const struct props *inherited,
                                 const struct props *given, enum effect_use use,
                                 struct origin origin, struct effect_config *config,
                                 struct report *report);
void effect_config_clear(struct effect_config *config);

/* Checks each key by itself, for when the effect's type is unknown. */
void effect_config_check_values(const struct palettes *palettes, const struct props *given,
                                enum effect_use use, struct report *report);

/* Whether to offer users this row of effect_keys(type): giving it would change the light. */
bool effect_config_takes(const struct effect_config *config, const struct key *key);

/* Whether the effect has no use for a key. It also works after effect_config_parse() has failed. */
bool effect_config_ignores(const struct effect_config *config, const char *name);

/* Prints each key that the effect uses, with its value in `keys` or else its default. */
void effect_config_print(const struct effect_config *config, const struct props *keys,
                         enum effect_use use, const char *indent, FILE *out);

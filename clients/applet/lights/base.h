/* The base of the chosen LEDs while the user edits it: an effect, and the keys given to it. */
#pragma once

#include "clients/applet/stage/selection.h"
#include "lib/ini/props.h"

/* Starts zeroed. */
struct base {
	char *effect;     /* NULL if the LEDs have no base in common */
	GHashTable *keys; /* text to text */
	bool is_shared;   /* with LEDs that are not chosen, which Adjust would change too */
};

void base_clear(struct base *base);
void base_start(struct base *base, const char *effect);

/* Finds the base among the records of Bases. Returns those that show on a chosen LED. */
GPtrArray *base_load(struct base *base, const GArray *bases, Selection *selection);

/* Takes away the key's rival, as the daemon does. */
void base_set(struct base *base, const char *key, const char *value);
const char *base_get(const struct base *base, const char *key);

/* The given value, or else that of the effect's definition; NULL if a rival has replaced it. */
const char *base_value(const struct base *base, const struct record *effect, const char *key);

/* They borrow the texts. */
struct props base_props(const struct base *base);

/* A floating a{ss} for SetEffect. */
GVariant *base_keys(const struct base *base);

/* The base of a zone while the user edits it: an effect, and the keys given to it. */
#pragma once

#include "clients/applet/records.h"

/* Starts zeroed. */
struct base {
	char *effect;     /* NULL if the zone's LEDs have no base in common */
	GHashTable *keys; /* text to text */
};

void base_clear(struct base *base);

/* Copies a record of Bases, or NULL for none. */
void base_load(struct base *base, const struct record *record);

/* Keeps the user's colour if the new effect is of one colour, and nothing else. */
void base_choose_effect(struct base *base, const struct record *effect);

/*
 * `effect` describes the present effect, or is NULL. If that takes no colour, the base becomes a
 * steady one. A NULL colour returns the effect to its own.
 */
void base_choose_color(struct base *base, const struct record *effect, const char *color);

void base_choose_speed(struct base *base, double speed);

/* The user's value or else the effect's own. NULL for an effect of several colours. */
const char *base_color(const struct base *base, const struct record *effect);
double base_speed(const struct base *base, const struct record *effect);

bool base_has_own_colors(const struct base *base);

/* A floating a{ss} for SetEffect. */
GVariant *base_keys(const struct base *base);

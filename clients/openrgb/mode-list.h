/*
 * The modes that every device has. Clients and their profiles keep a mode by its number, so the
 * order is that in which modes came into being: Direct, the effects of the first release, the
 * user's own, Off, Static, and the effects shipped since.
 */
#pragma once

#include "clients/openrgb/mode.h"

#define MODE_DIRECT 0

struct listed_mode {
	struct openrgb_mode mode;
	unsigned group, place; /* what it is sorted by */
};

/* Zeroed, it is empty. */
struct mode_list {
	struct listed_mode *items;
	size_t count;
	size_t off, still; /* the numbers of Off and Static */
};

/* Takes a record of Effects. */
void mode_list_add(struct mode_list *list, const struct record *effect);

/* Adds the modes that are not effects, and sorts. */
void mode_list_finish(struct mode_list *list);
void mode_list_clear(struct mode_list *list);

/* The number of an effect's mode, or MODE_DIRECT if there is no such effect. */
size_t mode_list_find(const struct mode_list *list, const char *effect);

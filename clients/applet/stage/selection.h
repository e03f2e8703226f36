/*
 * The LEDs that the user has chosen, which are all at first. The choice outlasts a daemon.
 *
 * The signal "changed" tells of another choice, or of another board. Make the selection before the
 * panels, so that it is refreshed before them.
 */
#pragma once

#include "clients/applet/remote/remote.h"

G_DECLARE_FINAL_TYPE(Selection, selection, APPLET, SELECTION, GObject)

Selection *selection_new(Remote *remote);

/* The board's LEDs, which the indices below refer to. */
GArray *selection_leds(Selection *selection);

/* The zones, and the chips if there are several: records with "leds" and "label". */
GArray *selection_groups(Selection *selection);

/* These take a list that ends with NULL, and a flag for each LED. No LED at all means all. */
void selection_choose_names(Selection *selection, const char *const *names);
void selection_choose(Selection *selection, const bool *chosen);
void selection_choose_group(Selection *selection, const struct record *group); /* NULL for all */

bool selection_holds(Selection *selection, const char *led);
size_t selection_count(Selection *selection);
bool selection_is_all(Selection *selection);

/* The group that has just these LEDs, or NULL. */
const struct record *selection_group(Selection *selection);

/* For the daemon, and for people. */
const char *selection_target(Selection *selection);
const char *selection_label(Selection *selection);

/* Fades the LEDs out after a while. */
#pragma once

#include "clients/applet/remote/remote.h"

/* What the menus offer. The list ends with a NULL label. */
extern const struct sleep_choice {
	const char *label;
	unsigned seconds;
} sleep_choices[];

/* The action "sleep". Its parameter and its state are the time in seconds, or 0 for no timer. */
GAction *sleep_timer_new(Remote *remote);

/* "Off at 23:15", or NULL if it is not running. */
const char *sleep_timer_label(GAction *timer);

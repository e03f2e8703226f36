/* Turns the debounced level of a line or pin into a source's value, clicks and long presses. */
#pragma once

#include "daemon/sources/source.h"

struct button {
	struct source *source;
	sd_event_source *timer;
	bool is_pressed;
	unsigned presses; /* of the gesture under way: 0, 1 or 2 */
};

MUST_USE int button_init(struct button *button, struct source *source);
void button_clear(struct button *button);

/* The first level after the source was unknown is no press. */
void button_set_level(struct button *button, bool level);

/* Drops the gesture under way. */
void button_reset(struct button *button);

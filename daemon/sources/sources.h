/*
 * The sources of the inputs: files, links, units, properties, the clock, buttons and kernel LEDs.
 *
 * No call waits for a source. Every callback runs on the event loop, never inside one of these
 * calls. An input is named by its index in the last sources_configure().
 */
#pragma once

#include <systemd/sd-bus.h>

#include "daemon/output/output.h"
#include "lib/sources/source-config.h"

/* The strings last as long as the callback. */
struct source_reading {
	const char *text;   /* printable, of up to SOURCE_VALUE_MAX bytes; NULL while unknown */
	const char *reason; /* why it is unknown, for people */
	/* It is the source's first value: what it found on starting, and no change. */
	bool is_first;
	/* For `time`: time_window_state.occurrence. A new one is told even if the text stays. */
	int64_t occurrence;
};

struct sources_events {
	/* A new reading of the input's value, or of a part that is no event. */
	void (*changed)(void *userdata, size_t input, enum source_part part,
	                const struct source_reading *reading);
	/* A click, a double click or a long press. */
	void (*happened)(void *userdata, size_t input, enum source_part part);
	/* Ends a batch of the calls above: the time to draw. */
	void (*settled)(void *userdata);
};

struct source_request {
	const char *name; /* the input's */
	struct source_config config;
};

struct sources;

/* With `simulate`, no GPIO line is requested. Block signals before this call. */
MUST_USE int sources_new(sd_event *event, struct output *output, bool simulate,
                         const struct sources_events *events, void *userdata, struct sources **ret);

/* Call it after output_free(). Accepts NULL. */
void sources_free(struct sources *sources);

/*
 * Sets the sources, with a request for each input: at start and on each reload, after
 * output_configure(). A source with the same name and keys as before runs on, and tells its reading
 * again. It copies the requests, and borrows the board until the next call.
 */
void sources_configure(struct sources *sources, const struct board *board,
                       const struct source_request *requests, size_t count);

/*
 * Says whether a part is in use; at first none is. Traffic is sampled only while it is, and is 0
 * otherwise. A click waits for a second one only if `double` is in use, and a long press counts as
 * a click unless `long` is. Saying the same again costs nothing.
 */
void sources_want(struct sources *sources, size_t input, enum source_part part, bool wanted);

/* The daemon's bus, or NULL while there is none. */
void sources_set_bus(struct sources *sources, sd_bus *bus);

/* These two pass on the output's pin_changed and status_changed. */
void sources_pin_changed(struct sources *sources, size_t chip, unsigned channel, bool level);
void sources_chip_changed(struct sources *sources, size_t chip);

/* Reads everything again after sleep. */
void sources_resume(struct sources *sources);

/* One running source, and the table of operations of each kind. A kind is a row in sources.c. */
#pragma once

#include "daemon/sources/path-watch.h"
#include "daemon/sources/sources.h"

/* What all sources share. */
struct source_host {
	sd_event *event;
	sd_bus *bus; /* or NULL */
	const struct board *board;
	struct output *output;
	struct path_watcher *paths;
	sd_event_source *news; /* passes on what the sources have to tell */
	bool simulate;
};

struct source_value {
	char text[SOURCE_VALUE_MAX + 1];
	bool known;
	bool was_told; /* a value, or that there is none yet, has been passed on before */
};

struct source {
	struct source_host *host;
	char *name, *text;
	struct source_config config; /* borrows `text` */
	void *data;                  /* the kind's own; NULL if it could not start */

	/* Set by a kind that has seen that there is no value yet, so that the first one is news. */
	bool awaits_news;

	/* The rest belongs to source.c and sources.c. */
	struct source_value values[SOURCE_PART_TRAFFIC + 1];
	struct problem reason;
	int64_t occurrence;
	unsigned wanted, news; /* masks of 1 << enum source_part */
};

/* Only start() and stop() are required. None may block. */
struct source_type {
	size_t data_size; /* of source.data, which starts zeroed */

	/* Fails only for want of a resource. What the source follows need not exist yet. */
	int (*start)(struct source *source);
	/* Also follows a start() that failed. */
	void (*stop)(struct source *source);

	void (*resume)(struct source *source);
	void (*wanted_changed)(struct source *source);
	void (*bus_changed)(struct source *source);
	/* After a reload, with NO_CHIP, and when a chip goes offline or comes back. */
	void (*chip_changed)(struct source *source, size_t chip);
	void (*pin_changed)(struct source *source, size_t chip, unsigned channel, bool level);
};

extern const struct source_type file_source, link_source, property_source, local_time_source,
	gpio_source, pin_source, kernel_led_source;

/* Sets a value. The text is cut to SOURCE_VALUE_MAX, and made printable. */
PRINTF_LIKE(3)
void source_set(struct source *source, enum source_part part, const char *format, ...);
void source_set_boolean(struct source *source, bool value);

/* Makes all of the source's values unknown. */
PRINTF_LIKE(2) void source_set_unknown(struct source *source, const char *format, ...);

/* Has the part passed on: an event, or a value though it has not changed. */
void source_tell(struct source *source, enum source_part part);

static inline bool source_is_known(const struct source *source)
{
	return source->values[SOURCE_PART_VALUE].known;
}

static inline bool source_is_wanted(const struct source *source, enum source_part part)
{
	return source->wanted & 1U << part;
}

/* The wait before trying again what cannot be watched: a second, doubling up to a minute. */
static inline usec_t source_retry_delay(unsigned *failures)
{
	*failures = MIN(*failures + 1, 7);
	return USEC_PER_SEC << (*failures - 1);
}

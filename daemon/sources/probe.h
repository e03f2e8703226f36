/*
 * Does a source's blocking work: each run on a thread of its own, and one run at a time. A run that
 * hangs makes the source unknown until it ends, and is left behind if the source stops first.
 */
#pragma once

#include "daemon/sources/source.h"

/* A run's data starts zeroed, and is all that the thread shares with the loop. */
struct probe_type {
	size_t data_size;
	/* Optional, on the loop, before the run. */
	void (*prepare)(struct source *source, void *data);
	/* On the thread. `text` is a copy of the source's. */
	void (*work)(const char *text, void *data);
	/* On the loop, after the run. It must not free the probe. */
	void (*done)(struct source *source, void *data);
	/* Optional, on either: frees what work() has left in the data. */
	void (*clear)(void *data);
};

struct probe;

/* The first run starts as soon as the loop runs. */
MUST_USE int probe_new(struct source *source, const struct probe_type *type, struct probe **ret);
void probe_free(struct probe *probe); /* accepts NULL */

/* Asks for a run, which starts after the present one. Of several times the earliest counts. */
void probe_run_in(struct probe *probe, usec_t delay);

/* From the next run on, runs whenever the path changes. NULL ends that. The path is borrowed. */
void probe_watch(struct probe *probe, const char *path);

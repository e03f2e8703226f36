/* The loop of a command that goes on until the user, its time or a signal ends it. */
#pragma once

#include <systemd/sd-event.h>

#include "clients/isledctl/client.h"
#include "clients/isledctl/screen.h"

#define LIVE_DONE 1
#define LIVE_WAITING "Waiting for isledd to return"

struct live {
	struct client *client;
	usec_t duration; /* 0 for no end */
	usec_t interval; /* between ticks; 0 for none */
	bool fullscreen; /* take the terminal over, and show `screen` after each tick */

	/* Optional. Gives 0 to go on, LIVE_DONE, or a negative errno once it has told the user. */
	int (*tick)(struct live *live);
	void *data;

	/* Kept by the loop. */
	json_object *board; /* follows the daemon's signals; NULL while the daemon is away */
	struct screen screen;
	usec_t started;

	sd_event *event;
	bool board_stale;
};

/* Sets up a live view: full screen if there is colour, else text lines. The caller sets `tick`. */
struct live live_view(struct client *client, bool json, void *data);

/* Fails if the daemon is not there at the start. Later, it waits for the daemon to return. */
int live_run(struct live *live);

/* Seconds since the start. */
double live_elapsed(const struct live *live);

/* Whether the daemon answered a tick's call with `r`. If not, the board is read again. */
bool live_answered(struct live *live, int r);

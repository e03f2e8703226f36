/* A layer is a named effect above the bases. Layers lie in order of priority, and then of age. */
#pragma once

#include <sys/types.h>

#include "lib/engine/events.h"
#include "lib/engine/render/playback.h"

#define MAX_LAYERS 256
#define MAX_USER_LAYERS 224 /* from here on, only an admin adds one */

struct actor {
	uid_t user;
	bool admin;         /* may replace and stop the layers of others */
	const char *client; /* what a lease is tied to; NULL for the daemon itself */
};

struct named_pixel {
	char *led;
	struct color color;
};

struct layer {
	char *name;
	bool ending; /* it has ended, and stays only while it fades out */
	struct request request;
	bool from_cue;           /* it follows the keys of the cue of its name */
	struct props given_keys; /* what the caller laid over that cue's keys */
	bool automatic;          /* the cue's condition has raised it; no limit counts it */
	bool withheld;           /* a key lacks the value of an input, so it does not show */
	bool is_news;            /* it has started or ended since the last layers_advance() */
	uid_t owner;
	char *lessee; /* or NULL */
	usec_t played, expires;
	struct playback *playback;
	/* From the first reload after a Draw: its pixels, also those of LEDs that it has lost. */
	struct named_pixel *kept;
	size_t kept_count;
};

struct layers {
	const struct board *board;
	const struct music *music;
	const struct engine_events *events;
	void *userdata;
	struct layer **items; /* from the bottom up */
	size_t count;
	void *by_name;    /* the same layers, as a tree of tsearch() */
	unsigned changes; /* of enum engine_change, for the owner to take */
};

void layers_clear(struct layers *layers);

/* NULL if there is none. It may be ending. */
struct layer *layers_find(const struct layers *layers, const char *name);

/* Returns -EACCES if that layer is another user's. Anyone may take an ending or automatic one. */
MUST_USE int layers_check_access(const struct layers *layers, const char *name,
                                 const struct actor *actor, struct problem *problem);

/* FADE_DEFAULT is the layer's own fade. Stopping a layer that is ending cuts its fade short. */
void layers_stop(struct layers *layers, const char *name, usec_t fade, usec_t now);
void layers_cut_endings(struct layers *layers);

void layers_release(struct layers *layers, const char *client, usec_t now);
bool layers_have_lease(const struct layers *layers, const char *client);

/* Ends, hides and uncovers layers as time and sound say. Returns when that is next due. */
usec_t layers_advance(struct layers *layers, usec_t last_sound, usec_t now);

/* Whether a layer ends after a number of beats, so that it needs the sound even out of sight. */
bool layers_count_beats(const struct layers *layers);

/* For play-layers.c and reload-layers.c. */

void layers_put_in(struct layers *layers, struct layer *layer);
void layers_take_out(struct layers *layers, const struct layer *layer);
/* Takes the layer out and frees it. */
void layers_discard(struct layers *layers, struct layer *layer);
/* Reports the end at once. The layer goes when it has faded out. */
void layers_end(struct layers *layers, struct layer *layer, const char *reason, usec_t now);

void layer_forget_pixels(struct layer *layer);

/* Whether the request runs the layer's endless effect on the same LEDs, and as endlessly. */
bool layer_goes_on(const struct layer *old, const struct request *request,
                   const struct playback *playback);

/* A layer is a named effect above the bases. Layers lie in order of priority, and then of age. */
#pragma once

#include <sys/types.h>

#include "daemon/engine/events.h"
#include "daemon/engine/render/playback.h"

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
	const struct levels *levels;
	const struct engine_events *events;
	void *userdata;
	struct layer **items; /* from the bottom up */
	size_t count;
	unsigned changes; /* of enum engine_change, for the owner to take */
};

/* A checked call to start or replace a layer. */
struct layer_call {
	const char *name;
	struct request request;
	const struct actor *actor;
	const struct color *picture;    /* what the board shows now; needed only with a `fade` */
	const struct props *given_keys; /* NULL unless the layer is made from a cue */
	bool automatic, withheld;
};

/* Rebuilds the layers for a new board, and ends those whose LEDs or effect are gone. */
void layers_set_board(struct layers *layers, const struct board *board, usec_t now);
void layers_clear(struct layers *layers);

/* NULL if there is none. It may be ending. */
struct layer *layers_find(const struct layers *layers, const char *name);

/* Returns -EACCES if that layer is another user's. Anyone may take an ending or automatic one. */
MUST_USE int layers_check_access(const struct layers *layers, const char *name,
                                 const struct actor *actor, struct problem *problem);

/* Takes over the playback even on failure. -E2BIG past a limit. */
MUST_USE int layers_play(struct layers *layers, const struct layer_call *call,
                         struct playback *playback, usec_t now, struct problem *problem);

/* Gives a running layer other keys, with no restart. Takes over the playback that has them. */
void layers_rekey(struct layers *layers, struct layer *layer, const struct props *keys,
                  struct playback *playback, usec_t now);

/* FADE_DEFAULT is the layer's own fade. Stopping a layer that is ending cuts its fade short. */
void layers_stop(struct layers *layers, const char *name, usec_t fade, usec_t now);
void layers_cut_endings(struct layers *layers);

void layers_release(struct layers *layers, const char *client, usec_t now);
bool layers_have_lease(const struct layers *layers, const char *client);

/* Ends, hides and uncovers layers as time and sound say. Returns when that is next due. */
usec_t layers_advance(struct layers *layers, usec_t last_sound, usec_t now);

/* Whether a layer ends after a number of beats, so that it needs the sound even out of sight. */
bool layers_count_beats(const struct layers *layers);

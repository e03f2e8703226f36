/* Starts and replaces layers, within the limits. */
#pragma once

#include "lib/engine/stack/layers.h"

/* A checked call to start or replace a layer. */
struct layer_call {
	const char *name;
	struct request request;
	const struct actor *actor;
	const struct color *picture;    /* what the board shows now; needed only with a `fade` */
	const struct props *given_keys; /* NULL unless the layer is made from a cue */
	bool automatic, withheld;
};

/* Takes over the playback even on failure. -E2BIG past a limit. */
MUST_USE int layers_play(struct layers *layers, const struct layer_call *call,
                         struct playback *playback, usec_t now, struct problem *problem);

/* Gives a running layer other keys, with no restart. Takes over the playback that has them. */
void layers_rekey(struct layers *layers, struct layer *layer, const struct props *keys,
                  struct playback *playback, usec_t now);

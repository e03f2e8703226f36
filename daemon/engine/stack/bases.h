/*
 * A base is what an LED shows when no layer covers it. Bases are a list of requests, each laid over
 * those before it: first the zones' defaults, then what users have set. Being text, the list can be
 * saved, and replayed on another board.
 */
#pragma once

#include "daemon/engine/render/playback.h"

/* The limit for the sum of all layers' LEDs, and separately for that of the users' bases. */
#define STACK_MAX_LEDS 500000

struct base {
	struct request request;
	bool from_user; /* otherwise a zone's default */
	char *chips;    /* names of the chips that it has covered, present or not */
	struct led_list leds;
	enum naming naming;
	bool partly_absent; /* it may yet show on LEDs that this board lacks, so it is kept */
	struct playback *playback; /* NULL while its effect cannot be made */
};

struct bases {
	const struct board *board;
	const struct levels *levels;
	struct base **items; /* oldest first */
	size_t count;
	struct base **by_led; /* the one that shows on each LED, as of bases_update() */
	bool changed;         /* since then */
};

/* Keeps the users' bases, and takes the zones' defaults from the new board. */
void bases_set_board(struct bases *bases, const struct board *board, usec_t now);
void bases_clear(struct bases *bases);

/* Sets a user's base, and takes over the playback even on failure. -E2BIG past a limit. */
MUST_USE int bases_set(struct bases *bases, const struct request *request,
                       struct playback *playback, usec_t now, struct problem *problem);

/* Adds a saved base. It is kept even if it cannot show today, which the error then says. */
int bases_restore(struct bases *bases, const struct request *request, const char *chips, usec_t now,
                  struct problem *problem);

/* Forgets every base that a user has set. */
void bases_reset(struct bases *bases);

/* Brings by_led up to date. */
void bases_update(struct bases *bases);

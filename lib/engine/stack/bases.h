/*
 * A base is what an LED shows when no layer covers it. Bases are a list of requests, each laid over
 * those before it: first the zones' defaults, then what users have set. Being text, the list can be
 * saved, and replayed on another board.
 */
#pragma once

#include "lib/engine/render/playback.h"

/* The most bytes of text in all the bases that users have set. */
#define MAX_BASE_BYTES (2 << 20)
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
	bool finished;             /* its `repeat` has run out */

	/* For a zone's default. */
	struct props zone_keys; /* its keys before any adjustment */
	bool withheld;          /* a key lacks the value of an input, so it does not show */
};

/* Keys that a user has laid over a zone's default. Kept by name, even for an absent zone. */
struct zone_adjustment {
	char *zone;
	struct props keys;
};

struct bases {
	const struct board *board;
	const struct music *music;
	/* Refuses a playback that asks for what its chips cannot do. */
	int (*check_demands)(const struct board *board, const struct playback *playback,
	                     struct problem *problem);
	struct base **items; /* oldest first */
	size_t count;
	struct base **by_led;      /* the one that shows on each LED, as of bases_update() */
	bool changed;              /* since then */
	struct playback *backdrop; /* black under all bases, while it fades in; or NULL */
	struct zone_adjustment *adjustments;
	size_t adjustment_count;
	unsigned changes; /* of enum engine_change, for the owner to take */
};

/* Keeps the users' bases, and takes the zones' defaults from the new board. */
void bases_set_board(struct bases *bases, const struct board *board, usec_t now);
void bases_clear(struct bases *bases);

/* Adds a saved base. It is kept even if it cannot show today, which the error then says. */
int bases_restore(struct bases *bases, const struct request *request, const char *chips, usec_t now,
                  struct problem *problem);

/* Forgets every base that a user has set. */
void bases_reset(struct bases *bases);

/* Fades the zones' defaults, and the dark of LEDs with no base, in from a picture of the board. */
void bases_fade_defaults(struct bases *bases, const struct color *shown, usec_t fade, usec_t now);

/* Notes which bases have finished. Returns when the next one does, or USEC_NEVER. */
usec_t bases_advance(struct bases *bases, usec_t now);

/* The base that is a zone's default, or NULL. */
struct base *bases_find_default(const struct bases *bases, const char *zone);

/* NULL if the zone has none. */
struct zone_adjustment *bases_find_adjustment(const struct bases *bases, const char *zone);
void bases_forget_adjustments(struct bases *bases);

/* Gives a playback with no `fade` among its keys this one, which may be FADE_DEFAULT. */
void bases_default_fade(const struct board *board, struct playback *playback,
                        const struct props *keys, usec_t fade);

/* Brings by_led up to date. */
void bases_update(struct bases *bases);

/* What the bases show now on each of the board's LEDs, whether or not layers cover them. */
struct color *bases_draw(const struct bases *bases, usec_t now);

void bases_append(struct bases *bases, struct base *base);
/* Closes the gaps that removed bases have left. */
void bases_compact(struct bases *bases);

/* Sets base->chips to the chips that the base covers, plus listed ones that this board lacks. */
void base_note_chips(struct base *base, const struct board *board);
void base_free(struct base *base);

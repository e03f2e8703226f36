/* Colours, and lists of them, from text. */
#pragma once

#include "lib/util/problem.h"
#include "lib/value/color.h"

MUST_USE int color_parse(const char *text, struct color *ret, struct problem *problem);

/* Cuts each "*50%" off the end of the text, and gives their product. */
MUST_USE int color_cut_shade(char *text, float *ret, struct problem *problem);

/* Whether valid colours were probably meant differently. If so, the problem says how. */
bool colors_are_doubtful(const char *text, struct problem *problem);

/* color-list.c */

/* Reads a colour, or the word "color", perhaps with a shade. */
MUST_USE int stop_parse(const char *text, struct stop *ret, struct problem *problem);

enum palette_syntax {
	PALETTE_COLORS,
	PALETTE_FRAME, /* the word "color" may stand for a colour */
	PALETTE_KEYS,  /* as a frame, and each colour may have a point in the period */
};

/* Gives at least one stop, for the caller to free. */
MUST_USE int palette_parse(const char *text, enum palette_syntax syntax, struct palette *ret,
                           struct problem *problem);

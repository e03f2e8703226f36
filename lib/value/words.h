/* Reads a line of words, such as `ring solid colors='red blue'`. The text is cut up in place. */
#pragma once

#include <stdio.h>

#include "lib/ini/props.h"
#include "lib/util/problem.h"

/*
 * Cuts the next word out of the text, without its quotes. Blanks inside quotes or brackets do not
 * end it. Returns 1 for a word, and 0 at the end.
 */
MUST_USE int words_take(char **cursor, char **word, struct problem *problem);

/* Writes a text so that words_take() reads it back whole, as a word or as the end of one. */
void words_quote(const char *text, FILE *out);

/* Cuts a word such as color=red down to its name. `example` shows the form. */
MUST_USE int words_split_pair(char *word, char **value, const char *example,
                              struct problem *problem);

/* Adds a word such as color=red to keys that do not have it yet. They borrow its text. */
MUST_USE int words_add_key(struct props *keys, char *word, struct origin origin,
                           struct problem *problem);

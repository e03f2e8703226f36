/* INI syntax: sections, keys, comments, quotes and continued lists. It knows no key itself. */
#pragma once

#include "lib/ini/report.h"

#define READER_MAX_LINE 16384

enum key_trait {
	KEY_IS_KNOWN = 1 << 0,
	KEY_IS_LIST = 1 << 1,
	KEY_TAKES_COLORS = 1 << 2,
	KEY_IS_TEXT = 1 << 3,    /* any words are valid, so a typo goes unnoticed */
	KEY_HAS_QUOTES = 1 << 4, /* around parts of the value, where no comment starts */
};

struct reader_client {
	size_t max_line;
	/* Optional: the key_traits of a key. Without it, no value is continued. */
	unsigned (*traits)(const char *key);
	/* `header` is what stood between the brackets, trimmed, or NULL after a broken one. */
	void (*section)(void *userdata, const char *header, struct origin origin);
	void (*entry)(void *userdata, const char *key, const char *value, struct origin origin);
};

/* Reads decoded text to its end, and reports each line that makes no sense. */
void reader_run(const char *text, const char *file, const struct reader_client *client,
                void *userdata, struct report *report);

/* Puts a key in lower case, with '-' for '_' and "color" for "colour". */
void reader_normalize_key(char *key);

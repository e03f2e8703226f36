/* An entry is one section of the state file. These write and read what several kinds share. */
#pragma once

#include "lib/engine/stack/bases.h"
#include "lib/engine/stack/user-settings.h"

struct entry {
	char *kind; /* empty after a broken header */
	struct origin origin;
	struct props keys; /* owns its strings */
	bool broken;
};

void entry_begin(FILE *out, const char *kind);

/* Quotes the text so that any text comes back unchanged. */
void entry_put_text(FILE *out, const char *key, const char *text);

/* Undoes the escapes of entry_put_text() in place. False if they are damaged. */
MUST_USE bool entry_unescape(char *text);

/* Power, brightness and pins, without the chip's name. */
void entry_put_settings(FILE *out, const struct user_settings *settings);

/* Notes each setting that makes no sense, and leaves it unset. False if a chip lacks its name. */
MUST_USE bool entry_read_settings(const struct entry *entry, bool is_master,
                                  struct user_settings *settings, struct report *report);

/* An effect's keys. Reading borrows the entry's strings, and the caller clears the keys. */
void entry_put_keys(FILE *out, const struct props *keys);
struct props entry_read_keys(const struct entry *entry);

/* `chips` may be NULL. */
void entry_put_request(FILE *out, const struct request *request, const char *chips);

/*
 * The request borrows the entry's strings, and the caller clears its keys. False if a part is
 * missing, or if the entry does not have just `own_keys` other keys.
 */
MUST_USE bool entry_read_request(const struct entry *entry, size_t own_keys,
                                 struct request *request);

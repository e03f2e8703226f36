/*
 * The sections of the configuration, as text, and the table of operations of each type of section.
 * A type is one file in sections/, and one row in sections/table.c.
 */
#pragma once

#include "lib/ini/names.h"
#include "lib/value/key-parser.h"

#define CONFIG_MAX_SECTIONS 4096

struct board;
struct board_printer;
struct builder;

/* One section, merged from every file that has it. */
struct section {
	const char *name;
	struct origin origin; /* of its first header */
	struct props earlier; /* the keys from all of those files but the last */
	struct props latest;  /* the keys from the last */
	struct props keys;    /* `latest` over `earlier`, once document_finish() has run */
	struct origin latest_origin;
	unsigned rank; /* from 1, in the order in which the user's files first name sections; else 0
	                */
};

/* All sections of one type. */
struct section_list {
	const struct section_type *type;
	struct section *items;
	size_t count;
	struct names names;
	void *data; /* what the type has built from them; its header has the accessor */
};

/* The sections of all files. Starts zeroed, and owns every string in it. */
struct document {
	struct section_list *lists; /* one for each type, in the order of the table */
	size_t list_count;
	char **strings;
	size_t string_count;
	unsigned next_rank; /* 0 until the shipped files have been read */
};

/*
 * Every operation is optional. A board is built in stages: build(), link() and add_notes(). Each
 * stage goes through all types in the order of the table, and carries on after a mistake.
 */
struct section_type {
	const char *word; /* as in [word NAME] */
	size_t limit;     /* how many there may be; 0 for a single section that has no name */
	size_t data_size; /* of section_list.data, which starts zeroed */

	const struct key *keys; /* NULL if it takes only the keys of an effect */
	const struct key *(*more_keys)(size_t index); /* further tables; NULL past the last */
	bool takes_effect_keys;
	bool borrows_keys; /* a message names another type as a key's owner, if there is one */

	/* Parses and checks the sections. It may use the data of earlier types. */
	void (*build)(struct builder *builder, struct section_list *list);
	/* Does what needs the data of later types too. */
	void (*link)(struct builder *builder, struct section_list *list);
	/* Only if there was no mistake: notes valid text that is probably not what was meant. */
	void (*add_notes)(struct builder *builder, const struct section_list *list);
	/* Prints the sections for isledd --check. */
	void (*print)(struct board_printer *printer, const struct section_list *list);
	/* Frees what the data points to. */
	void (*clear)(struct section_list *list);
	/* Replaces the usual message for a name that no section has. */
	void (*describe_unknown)(struct problem *problem, const struct suggestion *suggestion);
};

/* The list of the type that has this word. The type must exist. */
struct section_list *document_list(const struct document *document, const char *word);
void document_clear(struct document *document);

/* NULL if there is no such section. With `suggest`, the problem then has the nearest name. */
const struct name *section_find(const struct section_list *list, const char *name, bool suggest,
                                struct problem *problem);

/* Where the key was given, or else where its section starts. */
static inline struct origin section_key_origin(const struct section *section, const char *key)
{
	return props_origin(&section->keys, key, section->origin);
}

/* Prints "  key = value", with the default if the key is not given. Without either, nothing. */
void section_print_key(const struct props *keys, const struct key *key, FILE *out);

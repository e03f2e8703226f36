/* The sections of all configuration files, merged. Keys are known here; values are only text. */
#pragma once

#include "lib/ini/names.h"
#include "lib/ini/props.h"

#define CONFIG_MAX_FILE_BYTES (1 << 20)
#define CONFIG_MAX_CHIPS 256
#define CONFIG_MAX_SECTIONS 4096

enum section_kind {
	SECTION_DAEMON,
	SECTION_AUDIO,
	SECTION_CHIP,
	SECTION_LED,
	SECTION_ZONE,
	SECTION_EFFECT,
	SECTION_CUE,
	SECTION_KINDS,
};

struct section {
	const char *name;
	struct origin origin; /* where it first stood */
	struct props earlier; /* from all files but the last that has it */
	struct props latest;  /* from that one */
	struct props keys;    /* the second over the first, once document_finish() has run */
	struct origin latest_origin;
};

struct section_list {
	struct section *items;
	size_t count;
	struct names names;
};

/* Starts zeroed, and owns every string in it. */
struct document {
	struct section_list sections[SECTION_KINDS];
	char **strings;
	size_t string_count;
};

/* Each reports its mistakes, and keeps what was good. */
void document_add_text(struct document *document, const char *file, const char *bytes, size_t size,
                       struct report *report);
void document_add_file(struct document *document, const char *path, struct report *report);
/* The folder's *.ini files, by name. Other files get a note, and a missing folder none. */
void document_add_folder(struct document *document, const char *path, struct report *report);

void document_finish(struct document *document);

/* NULL if there is no such section. The problem then has the nearest name, unless in a hurry. */
const struct name *document_find(const struct document *document, enum section_kind kind,
                                 const char *name, bool in_a_hurry, struct problem *problem);

void document_clear(struct document *document);

/* Reads configuration files into a document. It checks the names of keys, but not their values. */
#pragma once

#include "lib/board/section.h"

#define CONFIG_MAX_FILE_BYTES (1 << 20)

/* Each reports its mistakes, and keeps what was good. */
void document_add_text(struct document *document, const char *file, const char *bytes, size_t size,
                       struct report *report);
void document_add_file(struct document *document, const char *path, struct report *report);
/* Adds the folder's *.ini files in the order of their names. A missing folder is no mistake. */
void document_add_folder(struct document *document, const char *path, struct report *report);

/* Merges the keys of each section, after the last file. */
void document_finish(struct document *document);

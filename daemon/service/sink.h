/* Writes a list of names and records, an a(sa{sv}). */
#pragma once

#include "daemon/service/objects.h"

/* Longer text is cut, so that no configuration can make a list too large for a message. */
#define MAX_TEXT 512

/* Appends to a message, and keeps the first error. */
struct sink {
	sd_bus_message *message;
	const struct board *board;
	int result;
};

void sink_put(struct sink *sink, const char *types, ...);
struct sink sink_open_list(sd_bus_message *message, void *object);
int sink_close_list(struct sink *sink);
void sink_open_record(struct sink *sink, const char *name);
void sink_close_record(struct sink *sink);
void sink_open_array(struct sink *sink, const char *field, const char *type);
void sink_close_array(struct sink *sink);
void sink_put_text(struct sink *sink, const char *field, const char *text);
void sink_put_description(struct sink *sink, const char *text);
void sink_put_keys(struct sink *sink, const struct props *keys);

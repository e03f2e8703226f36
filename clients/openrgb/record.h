/* The daemon's a{sv} records, flattened so that fields can be looked up by name. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "lib/util/macros.h"

/* One for a string or a number, and one for each element of an "as", an "ad" or an "a{ss}". */
struct record_item {
	const char *field;
	const char *key; /* the element, or its key; otherwise empty */
	const char *value;
	double number;
};

/* The strings belong to the message. */
struct record {
	const char *name;
	struct record_item *items;
	size_t count;
};

typedef void (*record_visitor)(void *userdata, const struct record *record);

/* Visits each record in the reply to a Get of one of the Manager's lists. */
MUST_USE int record_visit_list(sd_bus_message *reply, record_visitor visit, void *userdata);

/* The same for the reply to a method that returns such a list. */
MUST_USE int record_visit_result(sd_bus_message *reply, record_visitor visit, void *userdata);

/* Visits each interface in the reply to GetManagedObjects. The record has the interface's name. */
MUST_USE int record_visit_objects(sd_bus_message *reply, record_visitor visit, void *userdata);

/* Whether a PropertiesChanged signal names the property, with a value or without. */
bool record_announces(sd_bus_message *signal, const char *property);

/* NULL if there is none. */
const struct record_item *record_find(const struct record *record, const char *field,
                                      const char *key);

/* A string field, or "". */
const char *record_text(const struct record *record, const char *field);

/* A numeric field, or 0. */
double record_number(const struct record *record, const char *field);

/* The number of elements in a field. */
size_t record_count(const struct record *record, const char *field);

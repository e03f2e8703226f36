#include "clients/openrgb/record.h"

#include <string.h>

#include "lib/util/memory.h"

static void record_clear(struct record *record)
{
	free(record->items);
}

static int read_elements(sd_bus_message *message, const char *type, struct record_item *item,
                         struct record *record)
{
	int r = sd_bus_message_enter_container(message, 'a', type);

	while (r >= 0 && (r = sd_bus_message_read(message, type, &item->key, &item->value)) > 0)
		*APPEND(record->items, record->count) = *item;
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_numbers(sd_bus_message *message, struct record_item *item, struct record *record)
{
	int r = sd_bus_message_enter_container(message, 'a', "d");

	while (r >= 0 && (r = sd_bus_message_read(message, "d", &item->number)) > 0)
		*APPEND(record->items, record->count) = *item;
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

static int read_value(sd_bus_message *message, const char *type, const char *field,
                      struct record *record)
{
	struct record_item item = { .field = field, .key = "", .value = "" };
	uint32_t word = 0;
	uint8_t byte = 0;
	int r;

	if (strcmp(type, "as") == 0 || strcmp(type, "a{ss}") == 0)
		return read_elements(message, type + 1, &item, record);
	if (strcmp(type, "ad") == 0)
		return read_numbers(message, &item, record);
	if (strcmp(type, "s") == 0)
		r = sd_bus_message_read(message, type, &item.value);
	else if (strcmp(type, "y") == 0)
		r = sd_bus_message_read(message, type, &byte);
	else if (strcmp(type, "u") == 0)
		r = sd_bus_message_read(message, type, &word);
	else
		r = sd_bus_message_skip(message, type);
	item.number = word | byte;
	*APPEND(record->items, record->count) = item;
	return r;
}

static int read_field(sd_bus_message *message, struct record *record)
{
	const char *field, *type;
	int r = sd_bus_message_read(message, "s", &field);

	if (r >= 0)
		r = sd_bus_message_peek_type(message, NULL, &type);
	if (r >= 0)
		r = sd_bus_message_enter_container(message, 'v', type);
	if (r >= 0)
		r = read_value(message, type, field, record);
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

/* Reads "sa{sv}". */
static int read_record(sd_bus_message *message, struct record *record)
{
	int r = sd_bus_message_read(message, "s", &record->name);

	if (r >= 0)
		r = sd_bus_message_enter_container(message, 'a', "{sv}");
	while (r >= 0 && (r = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
		r = read_field(message, record);
		if (r >= 0)
			r = sd_bus_message_exit_container(message);
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

/* Reads an array whose elements are structs or dictionary entries. */
static int visit_array(sd_bus_message *message, const char *element, record_visitor visit,
                       void *userdata)
{
	char kind = element[0] == '(' ? 'r' : 'e';
	int r = sd_bus_message_enter_container(message, 'a', element);

	while (r >= 0 && (r = sd_bus_message_enter_container(message, kind, "sa{sv}")) > 0) {
		CLEAR_WITH(record_clear) struct record record = { 0 };

		r = read_record(message, &record);
		if (r < 0)
			return r;
		visit(userdata, &record);
		r = sd_bus_message_exit_container(message);
	}
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

int record_visit_result(sd_bus_message *reply, record_visitor visit, void *userdata)
{
	return visit_array(reply, "(sa{sv})", visit, userdata);
}

int record_visit_list(sd_bus_message *reply, record_visitor visit, void *userdata)
{
	int r = sd_bus_message_enter_container(reply, 'v', "a(sa{sv})");

	return r < 0 ? r : record_visit_result(reply, visit, userdata);
}

int record_visit_objects(sd_bus_message *reply, record_visitor visit, void *userdata)
{
	int r = sd_bus_message_enter_container(reply, 'a', "{oa{sa{sv}}}");

	while (r >= 0 && (r = sd_bus_message_enter_container(reply, 'e', "oa{sa{sv}}")) > 0) {
		r = sd_bus_message_skip(reply, "o");
		if (r >= 0)
			r = visit_array(reply, "{sa{sv}}", visit, userdata);
		if (r >= 0)
			r = sd_bus_message_exit_container(reply);
	}
	return r;
}

bool record_announces(sd_bus_message *signal, const char *property)
{
	CLEAR_WITH(record_clear) struct record record = { 0 };
	struct record_item invalidated = { .field = "" };

	return read_record(signal, &record) >= 0 &&
	       read_elements(signal, "s", &invalidated, &record) >= 0 &&
	       (record_find(&record, property, "") || record_find(&record, "", property));
}

const struct record_item *record_find(const struct record *record, const char *field,
                                      const char *key)
{
	for (size_t i = 0; i < record->count; i++)
		if (strcmp(record->items[i].field, field) == 0 &&
		    strcmp(record->items[i].key, key) == 0)
			return &record->items[i];
	return NULL;
}

const char *record_text(const struct record *record, const char *field)
{
	const struct record_item *item = record_find(record, field, "");

	return item ? item->value : "";
}

double record_number(const struct record *record, const char *field)
{
	const struct record_item *item = record_find(record, field, "");

	return item ? item->number : 0;
}

size_t record_count(const struct record *record, const char *field)
{
	size_t count = 0;

	for (size_t i = 0; i < record->count; i++)
		count += strcmp(record->items[i].field, field) == 0;
	return count;
}

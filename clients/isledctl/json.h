/*
 * Every reply of the daemon becomes JSON at once. Tables are made from that, and --json prints it,
 * so the two cannot disagree. A field that is missing reads as empty, 0 or false.
 */
#pragma once

#include <json-c/json.h>
#include <stdbool.h>
#include <systemd/sd-bus.h>

#include "lib/util/memory.h"

DEFINE_CLEANUP(json_object *, json_object_put)

/*
 * Reads the next value of a message. A dictionary becomes an object, and so does a named record
 * (sa{sv}), with a field "name". Other containers become arrays.
 */
int json_from_message(sd_bus_message *message, json_object **value);

/* A copy of an object, with LastError and busy-us spelt last_error and busy_us. */
json_object *json_in_snake_case(json_object *object);

/* The record of that name in an array, in any letter case, or NULL. */
json_object *json_find(json_object *records, const char *name);

/* The same, but tells the user if there is none. `kind` is "chip", and `lister` "list". */
json_object *json_find_or_complain(json_object *records, const char *name, const char *kind,
                                   const char *lister);

/* The values of an array, or the KEY=VALUE pairs of an object with their values shortened. */
char *json_join(json_object *container);

/* Sets a field to "#rrggbb". */
void json_set_color(json_object *object, const char *key, const uint8_t rgb[3]);

static inline json_object *json_field(json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

static inline const char *json_text(json_object *object, const char *key)
{
	return json_object_get_string(json_field(object, key)) ?: "";
}

static inline int64_t json_integer(json_object *object, const char *key)
{
	return json_object_get_int64(json_field(object, key));
}

static inline double json_real(json_object *object, const char *key)
{
	return json_object_get_double(json_field(object, key));
}

static inline bool json_flag(json_object *object, const char *key)
{
	return json_object_get_boolean(json_field(object, key));
}

static inline size_t json_length(json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

static inline json_object *json_at(json_object *array, size_t index)
{
	return index < json_length(array) ? json_object_array_get_idx(array, index) : NULL;
}

#define JSON_FOR_EACH(element, array) \
	for (size_t element##_index = 0, element##_more = 1; element##_more; element##_more = 0) \
		for (json_object * (element); ((element) = json_at((array), element##_index)); \
		     element##_index++)

static inline void json_set_text(json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, json_object_new_string(text));
}

static inline void json_set_integer(json_object *object, const char *key, int64_t integer)
{
	json_object_object_add(object, key, json_object_new_int64(integer));
}

/* Gives `to` the same field as `from`. */
static inline void json_share(json_object *to, json_object *from, const char *key)
{
	json_object_object_add(to, key, json_object_get(json_field(from, key)));
}

/* A number that is printed to a thousandth. */
json_object *json_new_real(double real);

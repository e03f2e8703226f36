#include "clients/isledctl/json.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "clients/isledctl/output.h"
#include "lib/util/text.h"

json_object *json_new_real(double real)
{
	char text[32];

	if (!isfinite(real))
		real = 0;
	text_format(text, sizeof(text), "%.12g", round(real * 1000) / 1000);
	return json_object_new_double_s(real, text);
}

void json_set_color(json_object *object, const char *key, const uint8_t rgb[3])
{
	char text[8];

	text_format(text, sizeof(text), "#%02x%02x%02x", rgb[0], rgb[1], rgb[2]);
	json_set_text(object, key, text);
}

static int read_basic(sd_bus_message *message, char type, json_object **value)
{
	union {
		const char *text;
		double real;
		int flag;
		uint8_t byte;
		uint32_t word;
		uint64_t wide;
	} basic = { .wide = 0 };
	int r = sd_bus_message_read_basic(message, type, &basic);

	if (r < 0)
		return r;
	switch (type) {
	case SD_BUS_TYPE_STRING:
	case SD_BUS_TYPE_OBJECT_PATH:
		*value = json_object_new_string(basic.text);
		break;
	case SD_BUS_TYPE_DOUBLE:
		*value = json_new_real(basic.real);
		break;
	case SD_BUS_TYPE_BOOLEAN:
		*value = json_object_new_boolean(basic.flag);
		break;
	case SD_BUS_TYPE_BYTE:
		*value = json_object_new_int64(basic.byte);
		break;
	case SD_BUS_TYPE_UINT32:
		*value = json_object_new_int64(basic.word);
		break;
	case SD_BUS_TYPE_UINT64:
		*value = json_object_new_uint64(basic.wide);
		break;
	default: /* a field that a newer daemon added */
		*value = NULL;
	}
	return 0;
}

/* Gives the members of a container the shape that suits its signature. */
static json_object *shape(char type, const char *contents, json_object *members)
{
	json_object *object;

	if (type == SD_BUS_TYPE_VARIANT)
		return json_object_get(json_at(members, 0));
	if (type == SD_BUS_TYPE_ARRAY && contents[0] == SD_BUS_TYPE_DICT_ENTRY_BEGIN) {
		object = json_object_new_object();
		JSON_FOR_EACH(entry, members)
			json_object_object_add(object,
			                       json_object_get_string(json_at(entry, 0)) ?: "",
			                       json_object_get(json_at(entry, 1)));
		return object;
	}
	if (type == SD_BUS_TYPE_STRUCT && strcmp(contents, "sa{sv}") == 0) {
		json_object *fields = json_at(members, 1);
		json_object_iter field;

		object = json_object_new_object();
		json_object_object_add(object, "name", json_object_get(json_at(members, 0)));
		json_object_object_foreachC(fields, field)
			json_share(object, fields, field.key);
		return object;
	}
	return json_object_get(members);
}

int json_from_message(sd_bus_message *message, json_object **value)
{
	const char *contents;
	char type;
	int r = sd_bus_message_peek_type(message, &type, &contents);

	if (r <= 0)
		return r < 0 ? r : -EBADMSG;
	if (!contents)
		return read_basic(message, type, value);

	CLEANUP(free) char *signature = xstrdup(contents);
	CLEANUP(json_object_put) json_object *members = json_object_new_array();

	r = sd_bus_message_enter_container(message, type, signature);
	while (r >= 0 && (r = sd_bus_message_at_end(message, false)) == 0) {
		json_object *member = NULL;

		r = json_from_message(message, &member);
		json_object_array_add(members, member);
	}
	if (r < 0 || (r = sd_bus_message_exit_container(message)) < 0)
		return r;
	*value = shape(type, signature, members);
	return 0;
}

json_object *json_in_snake_case(json_object *object)
{
	json_object *copy = json_object_new_object();
	json_object_iter field;

	if (!json_object_is_type(object, json_type_object))
		return copy;
	json_object_object_foreachC(object, field) {
		char key[128] = "";

		for (const char *c = field.key; *c; c++)
			text_append(key, sizeof(key), "%s%c",
			            c > field.key && isupper((unsigned char)*c) ? "_" : "",
			            *c == '-' ? '_' : tolower((unsigned char)*c));
		json_object_object_add(copy, key, json_object_get(field.val));
	}
	return copy;
}

json_object *json_find(json_object *records, const char *name)
{
	JSON_FOR_EACH(record, records)
		if (text_equal(json_text(record, "name"), name))
			return record;
	return NULL;
}

json_object *json_find_or_complain(json_object *records, const char *name, const char *kind,
                                   const char *lister)
{
	struct suggestion suggestion = { .word = name };
	json_object *found = json_find(records, name);

	if (found)
		return found;
	JSON_FOR_EACH(record, records)
		suggestion_offer(&suggestion, json_text(record, "name"));
	if (suggestion.best)
		output_complain("no %s is named '%s'; did you mean '%s'?", kind, name,
		                suggestion.best);
	else
		output_complain("no %s is named '%s'; 'isledctl %s' shows the names", kind, name,
		                lister);
	return NULL;
}

char *json_join(json_object *container)
{
	CLEAR_WITH(words_clear) struct words words = { 0 };
	json_object_iter field;

	JSON_FOR_EACH(element, container)
		words_add(&words, "%s", json_object_get_string(element));
	if (json_object_is_type(container, json_type_object)) {
		json_object_object_foreachC(container, field) {
			CLEANUP(free) char *value = output_shorten(json_text(container, field.key));
			const char *quote = strchr(value, '\'')     ? "\""
			                    : strpbrk(value, " \"") ? "'"
			                                            : "";

			words_add(&words, "%s=%s%s%s", field.key, quote, value, quote);
		}
	}
	return xstrdup(words.text ?: "");
}

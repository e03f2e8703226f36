#include "clients/isledctl/scan-ini.h"

#include <string.h>

#include "clients/isledctl/output.h"
#include "lib/util/text.h"

static unsigned address_of(json_object *record)
{
	return (unsigned)json_integer(record, "address");
}

static bool has_state(json_object *record, const char *state)
{
	return strcmp(json_text(record, "state"), state) == 0;
}

/*
 * Among several models the user chooses, since a wrong one would be sent another's registers. The
 * exception is 64h to 67h, where scripts rely on getting the IS31FL3196A.
 */
static bool has_default_model(json_object *record)
{
	return json_length(json_field(record, "models")) == 1 || (address_of(record) & ~3U) == 0x64;
}

static void print_choices(const char *prefix, const char *key, json_object *names, size_t first)
{
	for (size_t i = first; i < json_length(names); i++)
		output_line(STYLE_DIM, "%s%s = %s", prefix, key,
		            json_object_get_string(json_at(names, i)));
}

static void print_section(const char *node, json_object *record)
{
	json_object *models = json_field(record, "models"), *boards = json_field(record, "boards");
	bool has_default = has_default_model(record);
	const char *prefix = has_default ? "; or " : ";";

	output_line(STYLE_BOLD, "[chip %s-%02x]", text_file_name(node), address_of(record));
	if (has_default)
		output_line(STYLE_PLAIN, "model = %s", json_object_get_string(json_at(models, 0)));
	else
		output_line(STYLE_DIM, "; Remove the ';' from one of these:");
	print_choices(prefix, "model", models, has_default);
	print_choices(prefix, "board", boards, 0);
	if (json_length(boards) > 0)
		output_line(STYLE_DIM, "; If you have one of these boards, name it: that sets the "
		                       "resistor and the wiring.");
	output_line(STYLE_PLAIN, "bus = %s", node);
	output_line(STYLE_PLAIN, "address = 0x%02x", address_of(record));
}

/* Whether the second record follows the first, and was skipped for the same reason. */
static bool continues(json_object *first, json_object *second)
{
	return second && address_of(second) == address_of(first) + 1 &&
	       strcmp(json_text(first, "note"), json_text(second, "note")) == 0;
}

/* Names each board of these records once. */
static void print_possible_boards(json_object *records, size_t first, size_t last)
{
	CLEANUP(json_object_put) json_object *named = json_object_new_object();

	for (size_t i = first; i <= last; i++) {
		JSON_FOR_EACH(board, json_field(json_at(records, i), "boards")) {
			const char *name = json_object_get_string(board);

			if (!json_field(named, name))
				output_line(STYLE_DIM, ";   it could be board = %s", name);
			json_set_text(named, name, "");
		}
	}
}

/* Gives a run of skipped addresses one note, and returns the index of its last record. */
static size_t print_skipped(json_object *records, size_t first)
{
	json_object *record = json_at(records, first);
	size_t last = first;

	while (continues(json_at(records, last), json_at(records, last + 1)))
		last++;
	if (last == first)
		output_line(STYLE_DIM, "; 0x%02x was skipped: %s", address_of(record),
		            json_text(record, "note"));
	else
		output_line(STYLE_DIM, "; 0x%02x to 0x%02x were skipped: %s", address_of(record),
		            address_of(json_at(records, last)), json_text(record, "note"));

	if (has_state(record, "unprobed"))
		print_possible_boards(records, first, last);
	return last;
}

void scan_print_ini(const char *node, json_object *records)
{
	output_line(STYLE_DIM, "; %s%s", node,
	            json_length(records)
	                    ? ""
	                    : ": no chip answers. Check the power, the pull-ups and the bus.");
	for (size_t i = 0; i < json_length(records); i++) {
		json_object *record = json_at(records, i);

		output_line(STYLE_PLAIN, "%s", "");
		if (has_state(record, "kernel-driver") || has_state(record, "isledd") ||
		    has_state(record, "unprobed")) {
			i = print_skipped(records, i);
			continue;
		}
		output_line(STYLE_DIM, "; 0x%02x: %s", address_of(record),
		            json_text(record, "note"));
		if (!has_state(record, "other"))
			print_section(node, record);
	}
}

/* Values in one spelling, so that isledd --check shows how each was read. */
#include <math.h>

#include "lib/util/memory.h"
#include "lib/value/color.h"
#include "lib/value/key-parser.h"

/* Room for the field of any type that has a printer. */
union field {
	double real;
	unsigned count;
	usec_t time;
	bool yes;
	struct color color;
	struct stop stop;
	struct palette palette;
};

static void print_quantity(const struct key *key, double value, FILE *out)
{
	(void)fputs(isnan(value) ? key->special : value_format(value, key->unit).text, out);
}

static void print_real(const struct key *key, union field *field, FILE *out)
{
	print_quantity(key, field->real, out);
}

static void print_count(const struct key *key, union field *field, FILE *out)
{
	print_quantity(key, key->special && field->count == 0 ? NAN : (double)field->count, out);
}

static void print_time(const struct key *key, union field *field, FILE *out)
{
	print_quantity(key, field->time == USEC_NEVER ? NAN : (double)field->time, out);
}

static void print_boolean(const struct key *key UNUSED, union field *field, FILE *out)
{
	(void)fputs(field->yes ? "yes" : "no", out);
}

static void print_hex(struct color color, FILE *out)
{
	uint8_t bytes[3];

	color_to_bytes(color, bytes);
	if (color.clear > 0)
		(void)fputs("clear", out);
	else
		(void)fprintf(out, "#%02x%02x%02x", bytes[0], bytes[1], bytes[2]);
}

static void print_color(const struct key *key UNUSED, union field *field, FILE *out)
{
	print_hex(field->color, out);
}

static void print_stop(UNUSED const struct key *key, union field *field, FILE *out)
{
	if (!field->stop.is_color_key)
		print_hex(field->stop.color, out);
	else if (field->stop.shade < 1)
		(void)fprintf(out, "color*%s", value_format(field->stop.shade, UNIT_FRACTION).text);
	else
		(void)fputs("color", out);
}

/* Also frees the palette. */
static void print_palette(const struct key *key, union field *field, FILE *out)
{
	CLEANUP(free) struct stop *stops = field->palette.stops;

	for (size_t i = 0; i < field->palette.count; i++) {
		(void)fputs(i > 0 ? ", " : "", out);
		if (key->type == &key_keyframes)
			(void)fprintf(out, "%s%s ", value_format(stops[i].at, UNIT_FRACTION).text,
			              stops[i].at == 0 ? "%" : "");
		print_stop(key, &(union field){ .stop = stops[i] }, out);
	}
}

static void print_text(const char *text, FILE *out)
{
	CLEANUP(free) char *printable = xstrdup(text);

	text_sanitize(printable);
	(void)fputs(printable, out);
}

void key_print_lower(const char *text, FILE *out)
{
	CLEANUP(free) char *lower = xstrdup(text);

	text_lower_ascii(lower);
	print_text(lower, out);
}

void key_print(const struct key *key, const char *text, FILE *out)
{
	static const struct {
		const struct key_type *type;
		void (*print)(const struct key *key, union field *field, FILE *out);
	} printers[] = {
		{ &key_real, print_real },         { &key_count, print_count },
		{ &key_time, print_time },         { &key_boolean, print_boolean },
		{ &key_color, print_color },       { &key_colors, print_palette },
		{ &key_keyframes, print_palette }, { &key_frame, print_palette },
		{ &key_stop, print_stop },
	};
	struct problem unused;
	union field field;

	for (size_t i = 0; i < ARRAY_SIZE(printers); i++) {
		if (key->type == printers[i].type &&
		    key->type->parse(key, text, &field, &unused) >= 0) {
			printers[i].print(key, &field, out);
			return;
		}
	}
	if (key->type == &key_word)
		key_print_lower(text, out);
	else
		(key->type->print ?: print_text)(text, out);
}

#include "daemon/state/entry.h"

#include <errno.h>
#include <string.h>

#include "lib/ini/decode.h"

#define KEY_PREFIX "key."

void entry_begin(FILE *out, const char *kind)
{
	(void)fprintf(out, "\n[%s]\n", kind);
}

/* Whether the reader would give these characters back unchanged. */
static bool survives_decoding(const char *text)
{
	CLEANUP(free) char *decoded = NULL;
	struct problem unused;
	unsigned line;

	return text_is_printable(text) &&
	       decode_text(text, strlen(text), &decoded, &line, &unused) >= 0 &&
	       strcmp(decoded, text) == 0;
}

void entry_put_text(FILE *out, const char *key, const char *text)
{
	bool plain_letters = survives_decoding(text);

	(void)fprintf(out, "%s = \"", key);
	for (const char *c = text; *c; c++) {
		unsigned char byte = (unsigned char)*c;
		bool outer_blank = byte == ' ' && (c == text || !c[1]);

		if (byte < ' ' || byte == '"' || byte == '\\' || outer_blank ||
		    (byte > '~' && !plain_letters))
			(void)fprintf(out, "\\x%02x", byte);
		else
			(void)fputc(byte, out);
	}
	(void)fputs("\"\n", out);
}

bool entry_unescape(char *text)
{
	char *out = text;

	for (const char *in = text; *in; out++) {
		if (*in != '\\') {
			*out = *in++;
			continue;
		}
		if (in[1] != 'x' || strspn(in + 2, "0123456789abcdef") < 2)
			return false;
		*out = (char)strtol((char[]){ in[2], in[3], '\0' }, NULL, 16);
		in += 4;
	}
	*out = '\0';
	return strlen(text) == (size_t)(out - text) && text_is_utf8(text);
}

void entry_put_settings(FILE *out, const struct user_settings *settings)
{
	if (settings->power != SETTING_UNSET)
		(void)fprintf(out, "power = %s\n", settings->power ? "on" : "off");
	if (settings->brightness != SETTING_UNSET)
		(void)fprintf(out, "brightness = %d\n", settings->brightness);
	if (settings->brightness == 0 && settings->lit_brightness > 0)
		(void)fprintf(out, "lit-brightness = %d\n", settings->lit_brightness);
	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if (settings->pins_set >> pin & 1)
			(void)fprintf(out, "pin-%u = %d\n", CHIP_FIRST_PIN + pin,
			              settings->pin_levels >> pin & 1);
}

static int read_setting(const struct prop *prop, struct user_settings *settings,
                        struct problem *problem)
{
	const char *pin = text_after(prop->key, "pin-");
	unsigned number;
	bool on;

	if (strcmp(prop->key, "brightness") == 0 && value_parse_digits(prop->value, &number) &&
	    number <= 100) {
		settings->brightness = (int)number;
	} else if (strcmp(prop->key, "lit-brightness") == 0 &&
	           value_parse_digits(prop->value, &number) && number <= 100) {
		settings->lit_brightness = (int)number;
	} else if (strcmp(prop->key, "power") == 0 &&
	           value_parse_boolean(prop->value, &on, problem) >= 0) {
		settings->power = on;
	} else if (pin && value_parse_digits(pin, &number) &&
	           number - CHIP_FIRST_PIN < CHIP_PIN_COUNT &&
	           value_parse_boolean(prop->value, &on, problem) >= 0) {
		settings->pins_set |= (uint8_t)(1U << (number - CHIP_FIRST_PIN));
		settings->pin_levels |= (uint8_t)(on << (number - CHIP_FIRST_PIN));
	} else if (choice_find("name|scene", prop->key) < 0) {
		return problem_set(problem, -EINVAL, "'%s = %.40s' makes no sense, and is left out",
		                   prop->key, prop->value);
	}
	return 0;
}

bool entry_read_settings(const struct entry *entry, bool is_master, struct user_settings *settings,
                         struct report *report)
{
	const char *chip = is_master ? "" : props_get(&entry->keys, "name");
	struct problem problem;

	if (!is_master && (!chip || name_check(chip, &problem) < 0))
		return false;
	*settings = (struct user_settings){ .power = SETTING_UNSET, .brightness = SETTING_UNSET };
	text_format(settings->chip, sizeof(settings->chip), "%s", chip);
	for (size_t i = 0; i < entry->keys.count; i++)
		if (read_setting(&entry->keys.items[i], settings, &problem) < 0)
			report_note(report, entry->keys.items[i].origin, "%s", problem.text);
	return true;
}

void entry_put_keys(FILE *out, const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++) {
		(void)fputs(KEY_PREFIX, out);
		entry_put_text(out, keys->items[i].key, keys->items[i].value);
	}
}

struct props entry_read_keys(const struct entry *entry)
{
	struct props keys = { 0 };

	for (size_t i = 0; i < entry->keys.count; i++) {
		struct prop prop = entry->keys.items[i];

		prop.key = text_after(prop.key, KEY_PREFIX);
		if (prop.key)
			props_set(&keys, &prop);
	}
	return keys;
}

void entry_put_request(FILE *out, const struct request *request, const char *chips)
{
	entry_put_text(out, "target", request->target);
	if (chips)
		entry_put_text(out, "chips", chips);
	entry_put_text(out, "effect", request->effect);
	entry_put_keys(out, &request->keys);
}

bool entry_read_request(const struct entry *entry, size_t own_keys, struct request *request)
{
	*request = (struct request){ props_get(&entry->keys, "target"),
		                     props_get(&entry->keys, "effect"), entry_read_keys(entry) };
	return request->target && request->effect &&
	       entry->keys.count == request->keys.count + 2 + own_keys;
}

#include "daemon/state/format.h"

#include <string.h>

#include "lib/ini/decode.h"

/* Whether the reader would give these characters back unchanged. */
static bool survives_decoding(const char *value)
{
	CLEANUP(free) char *decoded = NULL;
	struct problem unused;
	unsigned line;

	return text_is_printable(value) &&
	       decode_text(value, strlen(value), &decoded, &line, &unused) >= 0 &&
	       strcmp(decoded, value) == 0;
}

static void put_value(FILE *out, const char *prefix, const char *key, const char *value)
{
	bool plain_letters = survives_decoding(value);

	(void)fprintf(out, "%s%s = \"", prefix, key);
	for (const char *c = value; *c; c++) {
		unsigned char byte = (unsigned char)*c;
		bool outer_blank = byte == ' ' && (c == value || !c[1]);

		if (byte < ' ' || byte == '"' || byte == '\\' || outer_blank ||
		    (byte > '~' && !plain_letters))
			(void)fprintf(out, "\\x%02x", byte);
		else
			(void)fputc(byte, out);
	}
	(void)fputs("\"\n", out);
}

static void put_user_settings(FILE *out, const struct user_settings *user_settings)
{
	if (user_settings->power == SETTING_UNSET && user_settings->brightness == SETTING_UNSET &&
	    !user_settings->pins_set)
		return;
	if (user_settings->chip[0]) {
		(void)fputs("\n[chip]\n", out);
		put_value(out, "", "name", user_settings->chip);
	} else {
		(void)fputs("\n[master]\n", out);
	}
	if (user_settings->power != SETTING_UNSET)
		(void)fprintf(out, "power = %s\n", user_settings->power ? "on" : "off");
	if (user_settings->brightness != SETTING_UNSET)
		(void)fprintf(out, "brightness = %d\n", user_settings->brightness);
	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if (user_settings->pins_set >> pin & 1)
			(void)fprintf(out, "pin-%u = %d\n", CHIP_FIRST_PIN + pin,
			              user_settings->pin_levels >> pin & 1);
}

static void put_base(FILE *out, const struct base *base)
{
	(void)fputs("\n[base]\n", out);
	put_value(out, "", "target", base->request.target);
	put_value(out, "", "chips", base->chips);
	put_value(out, "", "effect", base->request.effect);
	for (size_t i = 0; i < base->request.keys.count; i++)
		put_value(out, "key.", base->request.keys.items[i].key,
		          base->request.keys.items[i].value);
}

char *state_format(const struct engine *engine)
{
	size_t settings_count, base_count, size;
	const struct user_settings *user_settings = engine_user_settings(engine, &settings_count);
	const struct base *const *bases = engine_bases(engine, &base_count);
	char *text = NULL;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		abort();
	(void)fprintf(out,
	              "; What users have set. isledd writes this file; stop it before you edit.\n"
	              "[state]\nversion = %d\n",
	              STATE_VERSION);
	for (size_t i = 0; i < settings_count; i++)
		put_user_settings(out, &user_settings[i]);
	for (size_t i = 0; i < base_count; i++)
		if (bases[i]->from_user)
			put_base(out, bases[i]);
	(void)fputs("\n[end]\n", out);
	if (fclose(out) != 0)
		abort();
	return text;
}

/* brightness, on, off, toggle, reload and reset. */
#include <errno.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/snapshot.h"

#define FULL_BRIGHTNESS 100

enum switching {
	SWITCH_OFF,
	SWITCH_ON,
	SWITCH_OVER,
};

/* What has a Power and a Brightness: a chip, or the master. */
struct control {
	json_object *board, *properties;
	struct address address;
};

static void control_clear(struct control *control)
{
	json_object_put(control->board);
}

/* Keys repeat these commands, so the master's two values are read without the whole board. */
static int control_find_master(struct client *client, struct control *control)
{
	json_object *power = NULL, *brightness = NULL;
	int r = client_get_property(client, "Power", &power);

	if (r >= 0)
		r = client_get_property(client, "Brightness", &brightness);
	control->properties = control->board = json_object_new_object();
	control->address = MANAGER;
	json_object_object_add(control->board, "power", power);
	json_object_object_add(control->board, "brightness", brightness);
	return r;
}

static int control_find(struct client *client, const char *chip, struct control *control)
{
	if (!chip)
		return control_find_master(client, control);

	int r = snapshot_fetch(client, &control->board);

	if (r < 0)
		return r;
	if (json_find(json_field(control->board, "zones"), chip) ||
	    json_find(json_field(control->board, "leds"), chip))
		return output_fail(
			-ENOENT,
			"only a chip has a switch and a brightness. For '%s', use 'isledctl color %s off', or an effect with brightness=30%%.",
			chip, chip);
	control->properties = snapshot_find_chip(control->board, chip);
	if (!control->properties)
		return -ENOENT;
	control->address = CONTROLLER(control->properties);
	return 0;
}

static bool looks_like_level(const char *word)
{
	return word[strspn(word, "+-0123456789.%")] == '\0';
}

static bool parse_level(const char *word, unsigned *level)
{
	CLEANUP(free) char *digits = xstrdup(word + (word[0] == '+' || word[0] == '-'));
	char *percent = strchr(digits, '%');

	if (percent && percent[1] == '\0')
		*percent = '\0';
	return parse_number(digits, FULL_BRIGHTNESS, level);
}

static int print_brightness(json_object *properties, bool json)
{
	CLEANUP(json_object_put) json_object *record = json_object_new_object();

	json_share(record, properties, "brightness");
	if (json)
		output_json(record);
	else
		output_line(STYLE_PLAIN, "%s", json_text(record, "brightness"));
	return 0;
}

int run_brightness(const struct invocation *invocation)
{
	CLEAR_WITH(control_clear) struct control control = { 0 };
	size_t count = invocation->count;
	const char *change = NULL;
	unsigned amount = 0;

	if (count == 2 || (count == 1 && looks_like_level(invocation->arguments[0])))
		change = invocation->arguments[--count];
	if (change && !parse_level(change, &amount))
		return usage_error(invocation,
		                   "a brightness is a whole number from 0 to 100, not '%s'",
		                   change);
	if (!change && invocation->fade)
		return usage_error(invocation, "fade= needs a brightness to fade to");

	int r = control_find(invocation->client, count ? invocation->arguments[0] : NULL, &control);

	if (r < 0)
		return r;
	if (!change)
		return print_brightness(control.properties, invocation->json);

	int64_t now = json_integer(control.properties, "brightness");
	int64_t level = change[0] == '+' ? now + amount : change[0] == '-' ? now - amount : amount;

	return client_call(invocation->client, control.address, "SetBrightness", NULL, "ua{ss}",
	                   (uint32_t)CLAMP(level, 0, FULL_BRIGHTNESS), FADE_KEYS(invocation));
}

static int set_power(const struct invocation *invocation, enum switching switching)
{
	CLEAR_WITH(control_clear) struct control control = { 0 };
	const char *chip = invocation->count ? invocation->arguments[0] : NULL;
	int r = control_find(invocation->client, chip, &control);

	if (r < 0)
		return r;

	bool on = switching == SWITCH_OVER ? !json_flag(control.properties, "power")
	                                   : switching == SWITCH_ON;

	r = client_call(invocation->client, control.address, "SetPower", NULL, "ba{ss}", on,
	                FADE_KEYS(invocation));
	if (r >= 0 && on && chip && !json_flag(control.board, "power"))
		output_complain("'%s' stays dark until 'isledctl on': the master switch is off",
		                chip);
	return r;
}

int run_on(const struct invocation *invocation)
{
	return set_power(invocation, SWITCH_ON);
}

int run_off(const struct invocation *invocation)
{
	return set_power(invocation, SWITCH_OFF);
}

int run_toggle(const struct invocation *invocation)
{
	return set_power(invocation, SWITCH_OVER);
}

int run_reload(const struct invocation *invocation)
{
	return client_call(invocation->client, MANAGER, "Reload", NULL, "");
}

int run_reset(const struct invocation *invocation)
{
	return client_call(invocation->client, MANAGER, "Reset", NULL, "");
}

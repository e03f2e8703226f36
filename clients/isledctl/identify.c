#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/live.h"
#include "clients/isledctl/snapshot.h"
#include "clients/isledctl/target.h"
#include "lib/value/device-value.h"

struct walk {
	const char *target;
	char layer[32];
	bool json;
	json_object *board, *leds;
	int name_width, channel_width;
	size_t led, part; /* the channel that comes next */
	bool drawn;
};

static void walk_clear(struct walk *walk)
{
	json_object_put(walk->leds);
	json_object_put(walk->board);
}

/* For each colour of a channel: the pixel that lights it alone, and its terminal code. */
static const struct channel_color {
	const char *name;
	uint8_t rgb[3];
	int terminal;
} channel_colors[] = {
	{ "mono", { 255, 255, 255 }, 39 },  { "red", { 255, 0, 0 }, 91 },
	{ "green", { 0, 255, 0 }, 92 },     { "blue", { 0, 0, 255 }, 94 },
	{ "white", { 255, 255, 255 }, 97 },
};

static const struct channel_color *find_color(json_object *led, size_t part)
{
	const char *name = json_object_get_string(json_at(json_field(led, "colors"), part)) ?: "";

	for (size_t i = 0; i < ARRAY_SIZE(channel_colors); i++)
		if (strcmp(name, channel_colors[i].name) == 0)
			return &channel_colors[i];
	return channel_colors;
}

/* Covers the whole target with black, apart from one channel. */
static int light_channel(struct client *client, const struct walk *walk,
                         const struct channel_color *color)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	size_t size = 3 * json_length(walk->leds);
	CLEANUP(free) uint8_t *rgb = NEW(uint8_t, size);
	int r = client_new_call(client, MANAGER, "Draw", &call);

	if (r < 0)
		return r;
	memcpy(&rgb[3 * walk->led], color->rgb, sizeof(color->rgb));
	r = sd_bus_message_append(call, "ss", walk->layer, walk->target);
	if (r >= 0)
		r = sd_bus_message_append_array(call, 'y', rgb, size);
	if (r >= 0)
		r = sd_bus_message_append(call, "a{ss}", 2, "priority", "100", "lease", "yes");
	if (r < 0)
		return output_fail(r, "cannot call Draw: %s", strerror(-r));
	return client_send(client, call, NULL);
}

static void name_channel(const struct walk *walk, json_object *led,
                         const struct channel_color *color)
{
	CLEANUP(json_object_put) json_object *record = json_object_new_object();
	const char *name = json_text(led, "name"), *chip = json_text(led, "chip");
	unsigned channel = json_object_get_int(json_at(json_field(led, "channels"), walk->part));
	char pins[DEVICE_NAME_SIZE];

	snapshot_name_channel(json_find(json_field(walk->board, "chips"), chip), channel, pins,
	                      sizeof(pins));
	if (walk->json) {
		json_set_text(record, "led", name);
		json_set_text(record, "color", color->name);
		json_set_text(record, "chip", chip);
		json_set_integer(record, "channel", channel);
		json_set_text(record, "pins", pins);
		output_json_line(record);
		return;
	}
	if (output_has_color())
		printf("\033[%dm●%s ", color->terminal, output_style(STYLE_PLAIN));
	output_line(STYLE_PLAIN, "%s%*s  %-5s  channel %*u of %s (%s)", name,
	            walk->name_width - output_width(name), "", color->name, walk->channel_width,
	            channel, chip, pins);
}

static int step(struct live *live)
{
	struct walk *walk = live->data;
	json_object *led = json_at(walk->leds, walk->led);
	const struct channel_color *color = find_color(led, walk->part);

	if (!led)
		return LIVE_DONE;
	live->client->patient = false; /* naming a channel that is not lit would mislead */

	int r = light_channel(live->client, walk, color);

	if (r < 0)
		return r;
	walk->drawn = true;
	name_channel(walk, led, color);
	if (++walk->part >= json_length(json_field(led, "channels"))) {
		walk->part = 0;
		walk->led++;
	}
	return 0;
}

/* A dark LED must not be blamed on its wiring when a setting is the cause. */
static void warn_if_dark(json_object *properties, const char *name)
{
	const char *blank = name[0] ? " " : "", *subject = name[0] ? name : "the board";

	if (name[0] && snapshot_state_style(properties) != STYLE_GOOD)
		output_complain("%s is %s; see 'isledctl status'", name,
		                json_text(properties, "state"));
	else if (!json_flag(properties, "power"))
		output_complain("%s is switched off; try 'isledctl on%s%s'", subject, blank, name);
	else if (json_integer(properties, "brightness") == 0)
		output_complain("%s is at brightness 0; try 'isledctl brightness%s%s 100'", subject,
		                blank, name);
}

static int plan(struct client *client, struct walk *walk)
{
	CLEANUP(free) uint8_t *rgb = NULL;
	size_t count = 0;

	/* Let the daemon check the target first, since its error says what is wrong. */
	int r = client_get_colors(client, "GetPixels", walk->target, &rgb, &count)
	                ?: snapshot_fetch(client, &walk->board);

	if (r < 0)
		return r;
	r = target_expand(walk->board, walk->target, &walk->leds);
	if (r < 0)
		return r;
	walk->channel_width = 2;
	JSON_FOR_EACH(led, walk->leds) {
		walk->name_width = MAX(walk->name_width, output_width(json_text(led, "name")));
		JSON_FOR_EACH(channel, json_field(led, "channels"))
			walk->channel_width = MAX(walk->channel_width,
			                          output_width(json_object_get_string(channel)));
	}
	warn_if_dark(walk->board, "");
	JSON_FOR_EACH(chip, json_field(walk->board, "chips")) {
		bool involved = false;

		JSON_FOR_EACH(led, walk->leds)
			involved |= strcmp(json_text(led, "chip"), json_text(chip, "name")) == 0;
		if (involved)
			warn_if_dark(chip, json_text(chip, "name"));
	}
	text_format(walk->layer, sizeof(walk->layer), "identify-%d", getpid());
	return 0;
}

int run_identify(const struct invocation *invocation)
{
	CLEAR_WITH(walk_clear)
	struct walk walk = { .target = invocation->arguments[0], .json = invocation->json };
	struct live live = {
		.client = invocation->client, .interval = USEC_PER_SEC, .tick = step, .data = &walk
	};
	int r = invocation_seconds(invocation, "step", &live.interval)
	                ?: plan(live.client, &walk) ?: live_run(&live);

	live.client->patient = true;
	if (walk.drawn)
		(void)client_call(live.client, MANAGER, "Stop", NULL, "s", walk.layer);
	return r;
}

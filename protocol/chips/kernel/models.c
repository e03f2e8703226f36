/* The key `devices`, and the channels that follow from it. */
#include <errno.h>
#include <string.h>

#include "lib/util/attribute.h"
#include "lib/util/memory.h"
#include "protocol/chips/kernel/class.h"
#include "protocol/chips/kernel/family.h"
#include "protocol/chips/keys.h"

static bool has_device(const struct kernel_settings *own, const char *folder)
{
	for (size_t i = 0; i < own->count; i++)
		if (attribute_folder_matches(own->devices[i].folder, folder) ||
		    attribute_folder_matches(folder, own->devices[i].folder))
			return true;
	return false;
}

static int add_device(struct kernel_settings *own, const char *name, struct problem *problem)
{
	CLEANUP(free)
	char *folder = xasprintf("%s%s", *name == '/' ? "" : LED_CLASS_FOLDER "/", name);
	size_t length = strlen(folder);

	while (length > 1 && folder[length - 1] == '/')
		folder[--length] = '\0';
	if (*name != '/' && (strchr(name, '/') || !name[strspn(name, ".")]))
		return problem_set(problem, -EINVAL,
		                   "'%s' is neither a name in " LED_CLASS_FOLDER " nor a full path",
		                   EXCERPT(name));
	if (*name == '/' && strchr(name, '*'))
		return problem_set(problem, -EINVAL, "'%s' is a path, and only a name takes a *",
		                   EXCERPT(name));
	if (length >= DEVICE_NAME_SIZE || !text_is_printable(folder))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not a printable path of up to %d bytes",
		                   EXCERPT(folder), DEVICE_NAME_SIZE - 1);
	if (has_device(own, folder))
		return problem_set(problem, -EINVAL, "'%s' is listed twice", EXCERPT(name));
	if (own->count == KERNEL_MAX_DEVICES)
		return problem_set(problem, -EINVAL,
		                   "a chip takes up to %d; put the rest in a second [chip]",
		                   KERNEL_MAX_DEVICES);
	text_format(own->devices[own->count++].folder, DEVICE_NAME_SIZE, "%s", folder);
	return 0;
}

/* Not list_next(): a path may be longer than a word, and a name may look like a range. */
static int parse_devices(const struct key *key, const char *text, void *field,
                         struct problem *problem)
{
	CLEANUP(free) struct kernel_settings *own = NEW(struct kernel_settings, 1);

	while (*(text = list_skip_separators(text))) {
		bool quoted = *text == '"';
		size_t length = strcspn(text += quoted, quoted ? "\"" : " \t\n,");
		CLEANUP(free) char *name = xstrndup(text, length);

		if (quoted && !text[length])
			return problem_set(problem, -EINVAL, "the quote before '%s' is not closed",
			                   EXCERPT(name));

		int r = add_device(own, name, problem);

		if (r < 0)
			return r;
		text += length + quoted;
	}
	if (own->count == 0)
		return problem_set(problem, -EINVAL, "it is empty, and takes %s",
		                   key->type->description);
	*(struct kernel_settings *)field = *own;
	return 0;
}

static const struct key_type key_devices = {
	.parse = parse_devices,
	.traits = KEY_IS_LIST,
	.description = "names in " LED_CLASS_FOLDER ", or paths to such folders",
};

static const struct key own_keys[] = {
	{ "devices", &key_devices, .required = true },
	{ 0 },
};

/* Returns whether the device may show colours. */
static bool examine(const struct chip_check *check, struct kernel_device *device, bool is_joined)
{
	CLEANUP(free) char *max = check->read_attribute(device->folder, "max_brightness");
	CLEANUP(free) char *colors = check->read_attribute(device->folder, "multi_index");
	CLEANUP(free) char *list = check->read_attribute(device->folder, "trigger");
	struct led_triggers triggers = led_triggers_parse(list);

	if (!max)
		CHIP_NOTE(
			check, "devices",
			"devices: there is no LED at %s now; 'isledctl scan' lists those that are",
			device->folder);
	if (colors && is_joined)
		CHIP_NOTE(
			check, "layout",
			"layout joins mono devices, so %s loses its colours; give it a [chip] of its own",
			device->folder);
	device->cannot_blink = max && !triggers.has_timer && !triggers.has_pattern;
	return !is_joined && (!max || colors);
}

static void check_keys(struct chip_check *check)
{
	struct kernel_settings *own = check->settings->family;
	bool is_joined = choice_find("mono|none", props_get(check->keys, "layout") ?: "mono") < 0;
	unsigned channels = (unsigned)own->count;

	for (size_t i = 0; i < own->count; i++) {
		if (examine(check, &own->devices[i], is_joined)) {
			own->devices[i].green_channel = channels + 1;
			channels += 2;
		}
	}
	check->wiring.usable_channels = (unsigned)own->count;
	if (channels > 0)
		check->settings->channels = channels;
}

static void check_sharing(const struct chip_check *check, const struct chip_settings *other,
                          const char *other_name)
{
	const struct kernel_settings *own = kernel_settings(check->settings);

	for (size_t i = 0; i < own->count; i++)
		if (has_device(kernel_settings(other), own->devices[i].folder))
			CHIP_ERROR(check, "devices",
			           "devices: %s is used twice, here and by chip '%s'",
			           own->devices[i].folder, other_name);
}

static unsigned find_green(const struct chip_settings *settings, unsigned channel)
{
	const struct kernel_settings *own = kernel_settings(settings);

	return channel <= own->count ? own->devices[channel - 1].green_channel : 0;
}

static const char *find_device(const struct chip_settings *settings, unsigned channel)
{
	const struct kernel_settings *own = kernel_settings(settings);

	for (size_t i = 0; i < own->count; i++) {
		unsigned green = own->devices[i].green_channel;

		if (channel == i + 1 || (green > 0 && (channel == green || channel == green + 1)))
			return own->devices[i].folder;
	}
	return NULL;
}

static const struct chip_keys keys = {
	.settings_size = sizeof(struct kernel_settings),
	.tables = { own_keys },
	.check = check_keys,
	.check_sharing = check_sharing,
	.find_green = find_green,
	.find_device = find_device,
};

/* The kernel says nothing of currents, so all of them count as 0. */
static struct chip_current_range current_range(const struct chip_settings *settings UNUSED)
{
	return (struct chip_current_range){ 0 };
}

static void dim(const struct chip_settings *settings, double ceiling UNUSED, void *current UNUSED,
                struct channel_gain *gain)
{
	for (unsigned channel = 0; channel < settings->channels; channel++)
		gain[channel] =
			(struct channel_gain){ .codes = UINT8_MAX * settings->balance[channel] };
}

static const struct chip_driver driver = { .current_range = current_range, .dim = dim };

const struct chip_model kernel_models[] = {
	{
		.name = "kernel",
		.channels = 3 * KERNEL_MAX_DEVICES,
		.keys = &keys,
		.driver = &driver,
		.offload = &kernel_offload,
	},
	{ 0 },
};

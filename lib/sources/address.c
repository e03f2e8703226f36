#include "lib/sources/address.h"

#include <errno.h>
#include <string.h>
#include <systemd/sd-bus.h>

#include "lib/value/value.h"

#define UNIT_TYPES "service|socket|target|device|mount|automount|swap|timer|path|slice|scope"
#define UNIT_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:-_.\\@"
#define UNIT_NAME_MAX 255

/* Copies the next word, and returns false if there is none or it does not fit. */
static bool take_word(const char **cursor, char *word, size_t size)
{
	const char *start = text_skip_blanks(*cursor);
	size_t length = strcspn(start, " \t");

	text_format(word, size, "%.*s", (int)length, start);
	*cursor = start + length;
	return length > 0 && length < size;
}

static int refuse(struct problem *problem, const char *word, const char *what)
{
	return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(word), what);
}

int property_address_parse(const char *text, struct property_address *ret, struct problem *problem)
{
	char member[sizeof(ret->interface)];
	const char *cursor = text;

	if (!take_word(&cursor, ret->owner, sizeof(ret->owner)) ||
	    !take_word(&cursor, ret->path, sizeof(ret->path)) ||
	    !take_word(&cursor, member, sizeof(member)) || *text_skip_blanks(cursor))
		return refuse(problem, text, "three words: BUSNAME PATH INTERFACE.NAME");
	if (!sd_bus_service_name_is_valid(ret->owner) || ret->owner[0] == ':')
		return refuse(problem, ret->owner, "a bus name, such as org.freedesktop.UPower");
	if (!sd_bus_object_path_is_valid(ret->path))
		return refuse(problem, ret->path, "a path, such as /org/freedesktop/UPower");

	const char *dot = strrchr(member, '.');

	text_format(ret->interface, sizeof(ret->interface), "%.*s", dot ? (int)(dot - member) : 0,
	            member);
	text_format(ret->name, sizeof(ret->name), "%s", dot ? dot + 1 : "");
	if (!sd_bus_interface_name_is_valid(ret->interface) ||
	    !sd_bus_member_name_is_valid(ret->name))
		return refuse(problem, member,
		              "INTERFACE.NAME, such as org.freedesktop.UPower.OnBattery");
	return 0;
}

int unit_address_parse(const char *text, struct property_address *ret, struct problem *problem)
{
	const char *dot = strrchr(text, '.');
	bool has_type = dot && choice_find(UNIT_TYPES, dot + 1) >= 0;
	CLEANUP(free) char *name = xasprintf("%s%s", text, has_type ? "" : ".service");
	CLEANUP(free) char *path = NULL;
	char *type = strrchr(name, '.');

	text_lower_ascii(type);
	if (type == name || name[strspn(name, UNIT_CHARACTERS)] || strlen(name) > UNIT_NAME_MAX)
		return refuse(problem, text, "the name of a unit, such as ssh.service");
	if (strchr(name, '@') == type - 1)
		return refuse(problem, text, "a unit but a template; give an instance after the @");
	if (sd_bus_path_encode("/org/freedesktop/systemd1/unit", name, &path) < 0)
		return problem_set(problem, -ENOMEM, "out of memory");
	*ret = (struct property_address){
		.owner = "org.freedesktop.systemd1",
		.interface = "org.freedesktop.systemd1.Unit",
		.name = "ActiveState",
	};
	text_format(ret->path, sizeof(ret->path), "%s", path);
	return 0;
}

int pin_address_parse(const char *text, struct pin_address *ret, struct problem *problem)
{
	const char *dot = strrchr(text, '.');

	if (!dot || dot == text || dot - text > NAME_MAX_BYTES ||
	    !value_parse_digits(dot + 1, &ret->channel))
		return refuse(problem, text, "a chip and a channel, such as panel.16");
	text_format(ret->chip, sizeof(ret->chip), "%.*s", (int)(dot - text), text);
	return 0;
}

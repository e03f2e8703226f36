#include "lib/sources/source-config.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

#include "lib/sources/address.h"
#include "lib/sources/calendar.h"
#include "lib/value/device-value.h"

#define LINK_NAME_MAX 127      /* of an alternative name; a link's first name has 15 bytes */
#define KERNEL_LED_NAME_MAX 63 /* LED_MAX_NAME_SIZE in linux/uleds.h */

#define BIT(number) (1U << (number))
#define BUTTON_PARTS (BIT(SOURCE_PART_CLICK) | BIT(SOURCE_PART_DOUBLE) | BIT(SOURCE_PART_LONG))
#define ACTIVE_STATES \
	"active reloading inactive failed activating deactivating maintenance refreshing"

static int check_file(const char *text, struct problem *problem)
{
	if (text[0] != '/' || text[strlen(text) - 1] == '/' || strlen(text) >= PATH_MAX ||
	    !text_is_printable(text))
		return problem_set(problem, -EINVAL, "'%s' is not the full path of a file",
		                   EXCERPT(text));
	return 0;
}

/* The kernel makes a folder of such a name. */
static bool is_kernel_name(const char *text, size_t longest, const char *forbidden)
{
	return text[0] && strlen(text) <= longest && !strpbrk(text, forbidden) &&
	       strcmp(text, ".") != 0 && strcmp(text, "..") != 0 && text_is_printable(text);
}

static int check_link(const char *text, struct problem *problem)
{
	if (!is_kernel_name(text, LINK_NAME_MAX, "/: "))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not the name of a network interface, such as eth0",
		                   EXCERPT(text));
	return 0;
}

static int check_kernel_led(const char *text, struct problem *problem)
{
	if (!is_kernel_name(text, KERNEL_LED_NAME_MAX, "/"))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not a name of up to %d bytes, such as white:wan",
		                   EXCERPT(text), KERNEL_LED_NAME_MAX);
	return 0;
}

static int check_unit(const char *text, struct problem *problem)
{
	return unit_address_parse(text, &(struct property_address){ 0 }, problem);
}

static int check_property(const char *text, struct problem *problem)
{
	return property_address_parse(text, &(struct property_address){ 0 }, problem);
}

static int check_time(const char *text, struct problem *problem)
{
	return time_window_parse(text, &(struct time_window){ 0 }, problem);
}

static int check_clock(const char *text, struct problem *problem)
{
	return clock_format_check(text, SOURCE_VALUE_MAX, problem);
}

static int check_gpio(const char *text, struct problem *problem)
{
	struct gpio_spec spec;
	int r = key_gpio.parse(NULL, text, &spec, problem);

	if (r >= 0 && !gpio_spec_is_set(&spec))
		return problem_set(problem, -EINVAL, "'%s' is not a line, such as gpiochip0:5",
		                   EXCERPT(text));
	return r;
}

static int check_pin(const char *text, struct problem *problem)
{
	return pin_address_parse(text, &(struct pin_address){ 0 }, problem);
}

/* clang-format off */
static const struct {
	struct source_kind_info info;
	int (*check)(const char *text, struct problem *problem);
} kinds[SOURCE_KINDS] = {
	[SOURCE_NONE]       = { { "" } },
	[SOURCE_FILE]       = { { "file" }, check_file },
	[SOURCE_LINK]       = { { "link", SOURCE_GIVES_BOOLEAN, .parts = BIT(SOURCE_PART_TRAFFIC) }, check_link },
	[SOURCE_UNIT]       = { { "unit", SOURCE_GIVES_WORD, ACTIVE_STATES }, check_unit },
	[SOURCE_PROPERTY]   = { { "property" }, check_property },
	[SOURCE_TIME]       = { { "time", SOURCE_GIVES_BOOLEAN }, check_time },
	[SOURCE_CLOCK]      = { { "clock" }, check_clock },
	[SOURCE_GPIO]       = { { "gpio", SOURCE_GIVES_BOOLEAN, .parts = BUTTON_PARTS }, check_gpio },
	[SOURCE_PIN]        = { { "pin", SOURCE_GIVES_BOOLEAN, .parts = BUTTON_PARTS }, check_pin },
	[SOURCE_KERNEL_LED] = { { "kernel-led", SOURCE_GIVES_NUMBER, .max = 255 }, check_kernel_led },
};
/* clang-format on */

/* SOURCE_NONE if the key names no source. */
static enum source_kind kind_of_key(const char *key)
{
	enum source_kind kind = SOURCE_KINDS - 1;

	while (kind != SOURCE_NONE && strcmp(kinds[kind].info.key, key) != 0)
		kind--;
	return kind;
}

static int parse_source(const struct key *key, const char *text, void *field,
                        struct problem *problem)
{
	struct source_config *config = field;
	enum source_kind kind = kind_of_key(key->name);
	int r = kinds[kind].check(text, problem);

	if (r < 0)
		return r;
	if (config->kind != SOURCE_NONE && config->kind != kind)
		return problem_set(problem, -EINVAL,
		                   "an input has one source, and this one has '%s'",
		                   kinds[config->kind].info.key);
	config->kind = kind;
	config->text = text;
	return 0;
}

/* A key's scope has a bit for each kind that takes it. */
/* clang-format off */
#define SOURCE(...) .type = &(const struct key_type){ .parse = parse_source, .description = __VA_ARGS__ }
#define FIELD(member) .offset = offsetof(struct source_config, member)
const struct key source_keys[] = {
	{ "file",       SOURCE("a full path") },
	{ "link",       SOURCE("the name of a network interface") },
	{ "unit",       SOURCE("the name of a systemd unit") },
	{ "property",   SOURCE("BUSNAME PATH INTERFACE.NAME", .traits = KEY_IS_LIST) },
	{ "time",       SOURCE("HH:MM-HH:MM, and perhaps days") },
	{ "clock",      SOURCE("a strftime format") },
	{ "gpio",       SOURCE("CHIP:OFFSET or a line's name") },
	{ "pin",        SOURCE("CHIP.CHANNEL") },
	{ "kernel-led", SOURCE("a name of up to 63 bytes") },
	{ "every",  &key_time, FIELD(every), RANGE(UNIT_TIME, "50ms", "24h"), .scope = BIT(SOURCE_FILE) },
	{ "active", &key_word, FIELD(active), "high", .choices = "high|low", .scope = BIT(SOURCE_GPIO) | BIT(SOURCE_PIN) },
	{ "pull",   &key_word, FIELD(pull), "keep", .choices = "keep|up|down", .scope = BIT(SOURCE_GPIO) },
	{ 0 },
};
/* clang-format on */

static bool check_scope(const struct key *key, const struct props *keys, enum source_kind kind,
                        struct report *report)
{
	const struct prop *given = props_find(keys, key->name);
	char takers[64] = "";

	if (!given || !key->scope || (key->scope & BIT(kind)))
		return true;
	for (enum source_kind each = 0; each < SOURCE_KINDS; each++)
		if (key->scope & BIT(each))
			text_append(takers, sizeof(takers), "%s'%s'", takers[0] ? " or " : "",
			            kinds[each].info.key);
	report_error(report, given->origin, "%s: only an input with %s takes it", key->name,
	             takers);
	return false;
}

bool source_config_parse(const struct props *keys, struct origin section, struct source_config *ret,
                         struct report *report)
{
	bool valid = true;

	*ret = (struct source_config){ 0 };
	if (!keys_apply(source_keys, keys, section, ret, report))
		return false;
	for (const struct key *key = source_keys; key->name; key++)
		valid &= check_scope(key, keys, ret->kind, report);
	return valid;
}

bool source_config_equal(const struct source_config *a, const struct source_config *b)
{
	return a->kind == b->kind && a->every == b->every && a->active == b->active &&
	       a->pull == b->pull && (a->kind == SOURCE_NONE || strcmp(a->text, b->text) == 0);
}

const struct source_kind_info *source_kind_info(enum source_kind kind)
{
	return &kinds[kind].info;
}

const char *source_part_name(enum source_part part)
{
	static const char *const names[SOURCE_PARTS] = { "", "traffic", "click", "double", "long" };

	return names[part];
}

int source_part_find(enum source_kind kind, const char *name)
{
	for (enum source_part part = 0; part < SOURCE_PARTS; part++)
		if ((kinds[kind].info.parts & BIT(part)) &&
		    text_equal(source_part_name(part), name))
			return (int)part;
	return -1;
}

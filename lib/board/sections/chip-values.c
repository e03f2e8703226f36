#include "lib/board/sections/chip-values.h"

#include <errno.h>
#include <string.h>

#include "lib/board/board-chip.h"
#include "protocol/chips/models.h"

#define MIN_BALANCE 0.01

static int parse_model(const struct key *key UNUSED, const char *text, void *field,
                       struct problem *problem)
{
	const struct chip_model *model = chip_model_find(text);
	char known[256] = "";

	if (model) {
		*(const struct chip_model **)field = model;
		return 0;
	}
	for (size_t i = 0; (model = any_model_at(i)); i++)
		text_append(known, sizeof(known), "%s%s", i > 0 ? ", " : "", model->name);
	if (chip_families_left_out[0])
		return problem_set(problem, -EINVAL,
		                   "'%s' is not in this build of isled, which drives %s; "
		                   "these chip families were left out of it: %s",
		                   EXCERPT(text), known, chip_families_left_out);
	return problem_set(problem, -EINVAL, "unknown model '%s'; isled drives %s", EXCERPT(text),
	                   known);
}

static int parse_bus(const struct key *key, const char *text, void *field, struct problem *problem)
{
	const char *after_sim = text_after(text, "sim");
	unsigned number;
	int r = key_device.parse(key, text, field, problem);

	if (r < 0)
		return r;
	if (value_parse_digits(text_after(text, "i2c-") ?: text, &number)) {
		text_format(field, DEVICE_NAME_SIZE, "/dev/i2c-%u", number);
	} else if (after_sim && (!*after_sim || *after_sim == ':')) {
		text_lower_ascii(field);
	}
	return 0;
}

static int parse_address(const struct key *key UNUSED, const char *text, void *field,
                         struct problem *problem)
{
	const char *digits = text_after(text, "0x") ?: text;
	size_t count = strspn(digits, "0123456789abcdefABCDEF");
	const char *suffix = text_skip_blanks(digits + count);
	bool hexadecimal = digits != text ? !*suffix : text_equal(suffix, "h");
	unsigned address = UINT8_MAX + 1;

	if (hexadecimal && count > 0 && count <= 4)
		address = (unsigned)strtoul(digits, NULL, 16);
	else if (!value_parse_digits(text, &address))
		address = UINT8_MAX + 1;
	if (address > UINT8_MAX)
		return problem_set(problem, -EINVAL,
		                   "'%s' is not an I2C address, such as 0x74 or 74h",
		                   EXCERPT(text));
	*(uint8_t *)field = (uint8_t)address;
	return 0;
}

static int parse_balance(const struct key *key, const char *text, void *field,
                         struct problem *problem)
{
	double parts[LED_MAX_CHANNELS] = { 0 };
	bool good = value_parse_list(text, UNIT_FRACTION, parts, 3);

	parts[ROLE_WHITE] = 1;
	good = good || value_parse_list(text, UNIT_FRACTION, parts, 4);
	for (size_t i = 0; good && i < LED_MAX_CHANNELS; i++)
		good = parts[i] >= MIN_BALANCE && parts[i] <= 1;
	if (!good)
		return problem_set(
			problem, -EINVAL,
			"'%s' is not %s, for red, green and blue, and perhaps a fourth for white",
			EXCERPT(text), key->type->description);
	memcpy(field, parts, sizeof(parts));
	return 0;
}

static void print_balance(const char *text, FILE *out)
{
	struct problem unused;
	double parts[LED_MAX_CHANNELS];

	if (parse_balance(&(struct key){ .type = &key_balance }, text, parts, &unused) < 0)
		return;
	for (size_t i = 0; i < (parts[ROLE_WHITE] < 1 ? 4U : 3U); i++)
		(void)fprintf(out, "%s%s", i > 0 ? " " : "",
		              value_format(parts[i], UNIT_FRACTION).text);
}

const struct key_type key_model = { .parse = parse_model, .description = "a model's name" };
const struct key_type key_bus = { .parse = parse_bus,
	                          .description = "a path, a number, an adapter's name or sim" };
const struct key_type key_address = { .parse = parse_address, .description = "a 7-bit address" };
const struct key_type key_balance = { .parse = parse_balance,
	                              .traits = KEY_IS_LIST,
	                              .description = "three fractions from 1% to 100%",
	                              .print = print_balance };

#include "lib/value/device-value.h"

#include <errno.h>
#include <string.h>

static int parse_device(const struct key *key UNUSED, const char *text, void *field,
                        struct problem *problem)
{
	if (strlen(text) >= DEVICE_NAME_SIZE || !text_is_printable(text))
		return problem_set(problem, -EINVAL,
		                   "'%s' is not a printable name of up to %d bytes", EXCERPT(text),
		                   DEVICE_NAME_SIZE - 1);
	text_format(field, DEVICE_NAME_SIZE, "%s", text);
	return 0;
}

static int parse_gpio(const struct key *key, const char *text, void *field, struct problem *problem)
{
	struct gpio_spec spec = { 0 };
	const char *colon = strrchr(text, ':');
	int r = parse_device(key, text, spec.line, problem);

	if (r < 0)
		return r;
	if (colon && colon > text &&
	    value_parse_digits(text_skip_blanks(colon + 1), &spec.offset)) {
		text_format(spec.chip, sizeof(spec.chip), "%.*s", (int)(colon - text), text);
		(void)text_trim(spec.chip);
		memset(spec.line, 0, sizeof(spec.line));
	} else if (text_equal(text, "none")) {
		spec = (struct gpio_spec){ 0 };
	} else if (!text[strspn(text, "0123456789 \t,:")] || text_after(text, "gpiochip")) {
		return problem_set(
			problem, -EINVAL,
			"'%s' is not a chip and an offset, such as gpiochip0:17, or a line's name",
			EXCERPT(text));
	}
	*(struct gpio_spec *)field = spec;
	return 0;
}

const struct key_type key_device = { .parse = parse_device,
	                             .description = "a name of up to 255 bytes" };
const struct key_type key_gpio = { .parse = parse_gpio,
	                           .description = "CHIP:OFFSET or a line's name" };

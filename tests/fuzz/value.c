/* One value, read as every unit, as a boolean, as a colour and as each kind of palette. */
#include <math.h>

#include "lib/value/color-value.h"
#include "tests/fuzz/fixture.h"

static bool read_number(const char *text, enum unit unit)
{
	struct problem problem = { "" };
	double value, list[3];

	if (value_parse_list(text, unit, list, ARRAY_SIZE(list)))
		REQUIRE(isfinite(list[0]) && isfinite(list[1]) && isfinite(list[2]));
	if (value_parse(text, unit, &value, &problem) < 0) {
		require_explanation(&problem);
		return false;
	}
	REQUIRE(isfinite(value));
	REQUIRE(text_is_printable(value_format(value, unit).text));
	return true;
}

static bool read_palette(const char *text, enum palette_syntax syntax)
{
	struct problem problem = { "" };
	struct palette palette;

	if (palette_parse(text, syntax, &palette, &problem) < 0) {
		require_explanation(&problem);
		return false;
	}
	REQUIRE(palette.count > 0);
	for (size_t i = 0; i < palette.count; i++) {
		require_colors(&palette.stops[i].color, 1);
		if (syntax == PALETTE_KEYS)
			REQUIRE(palette.stops[i].at >= (i > 0 ? palette.stops[i - 1].at : 0) &&
			        palette.stops[i].at <= 1);
	}
	free(palette.stops);
	return true;
}

bool fuzz_value(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = fixture_text(bytes, size);
	struct problem problem = { "" };
	struct color color;
	bool boolean;

	if (!text)
		return false;

	bool accepted = value_parse_boolean(text, &boolean, &problem) >= 0;

	for (enum unit unit = UNIT_NUMBER; unit <= UNIT_CELSIUS; unit++)
		accepted |= read_number(text, unit);
	for (enum palette_syntax syntax = PALETTE_COLORS; syntax <= PALETTE_KEYS; syntax++)
		accepted |= read_palette(text, syntax);
	if (colors_are_doubtful(text, &problem))
		require_explanation(&problem);
	if (color_parse(text, &color, &problem) < 0) {
		require_explanation(&problem);
		return accepted;
	}
	require_colors(&color, 1);
	return true;
}

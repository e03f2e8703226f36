#include "clients/applet/window/scale.h"

#include <math.h>

#include "lib/util/text.h"

/* A key may allow 24 hours, but nobody picks that with a slider. */
static const struct {
	const char *kind;
	enum unit unit;
	double factor; /* from the unit of key-info */
	double low, high;
} kinds[] = {
	{ "fraction", UNIT_FRACTION, 1, 0.1, 10 },
	{ "count", UNIT_COUNT, 1, 1, 100 },
	{ "time", UNIT_TIME, 1e6, 0.01, 60 },
	{ "frequency", UNIT_HERTZ, 1, 20, 20000 },
};

bool scale_init(struct scale *scale, const struct record *info)
{
	double min = 0, max = INFINITY;

	g_variant_lookup(info->fields, "min", "d", &min);
	g_variant_lookup(info->fields, "max", "d", &max);
	for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
		if (!g_str_equal(kinds[i].kind, record_text(info, "kind")))
			continue;

		bool linear = kinds[i].unit == UNIT_FRACTION && max <= 1;

		*scale = (struct scale){
			.unit = kinds[i].unit,
			.low = kinds[i].factor * (linear ? min : MAX(min, kinds[i].low)),
			.high = kinds[i].factor * MIN(max, kinds[i].high),
			.linear = linear,
			.has_zero = min == 0,
		};
		g_strlcpy(scale->special, record_text(info, "special"), sizeof(scale->special));
		return scale->low < scale->high;
	}
	return false;
}

static double to_two_digits(double value)
{
	double step = pow(10, floor(log10(value)) - 1);

	return round(value / step) * step;
}

struct value_text scale_value(const struct scale *scale, double place)
{
	double along = place / SCALE_LENGTH;
	struct value_text text;

	if (along >= 1 && *scale->special) {
		g_strlcpy(text.text, scale->special, sizeof(text.text));
		return text;
	}
	if (scale->linear)
		return value_format(scale->low + along * (scale->high - scale->low), scale->unit);
	if (along <= 0 && scale->has_zero)
		return value_format(0, scale->unit);

	double value = to_two_digits(scale->low * pow(scale->high / scale->low, along));

	value = CLAMP(value, scale->low, scale->high);
	if (scale->unit == UNIT_FRACTION) /* a factor reads better without the percent sign */
		return value_format(value, UNIT_NUMBER);
	return value_format(scale->unit == UNIT_COUNT ? round(value) : value, scale->unit);
}

bool scale_place(const struct scale *scale, const char *text, double *place)
{
	struct problem unused;
	double value, along;

	if (*scale->special && text_equal(text, scale->special))
		along = 1;
	else if (value_parse(text, scale->unit, &value, &unused) < 0)
		return false;
	else if (scale->linear)
		along = (value - scale->low) / (scale->high - scale->low);
	else
		along = value > 0 ? log(value / scale->low) / log(scale->high / scale->low) : 0;
	*place = round(CLAMP(along, 0, 1) * SCALE_LENGTH);
	return true;
}

/* A bar that shows a value or a sound level. A lone LED shows it by brightness and colour. */
#include <string.h>

#include "lib/effects/effect-type.h"
#include "lib/effects/types/bar.h"

struct meter {
	double value;
	enum {
		INPUT_NONE,
		INPUT_LEVEL,
		INPUT_LEFT,
		INPUT_RIGHT,
		INPUT_BASS,
		INPUT_MID,
		INPUT_TREBLE
	} input;
	usec_t peak_hold;
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct meter, member)
static const struct key keys[] = {
	{ "value",     &key_real, FIELD(value),     "0%",   PERCENTAGE, .rival = "input" },
	{ "input",     &key_word, FIELD(input),     "none", .choices = "none|level|left|right|bass|mid|treble", .rival = "value" },
	{ "peak-hold", &key_time, FIELD(peak_hold), "0",    TIME_FROM("0") },
	{ 0 },
};
/* clang-format on */

static bool follows_sound(const struct effect *effect)
{
	const struct meter *meter = effect->data;

	return meter->input != INPUT_NONE;
}

static const char *why_unused(const struct effect *effect, const char *key)
{
	if (strcmp(key, "peak-hold") == 0 && !follows_sound(effect))
		return "it goes with input";
	return NULL;
}

static float read_input(const struct meter *meter, const struct moment *moment)
{
	const struct levels *levels = moment_levels(moment);
	const float readings[] = {
		[INPUT_NONE] = (float)meter->value, [INPUT_LEVEL] = levels->level,
		[INPUT_LEFT] = levels->left,        [INPUT_RIGHT] = levels->right,
		[INPUT_BASS] = levels->bass,        [INPUT_MID] = levels->mid,
		[INPUT_TREBLE] = levels->treble,
	};

	return readings[meter->input];
}

static void track_peak(const struct effect *effect, struct moment *moment)
{
	const struct meter *meter = effect->data;

	if (meter->peak_hold == 0 || meter->input == INPUT_NONE)
		return;

	float reading = read_input(meter, moment);
	bool is_silent = reading == 0 && !moment_levels(moment)->sound;

	if (reading >= moment->peak || is_silent ||
	    moment->time - moment->peak_time >= meter->peak_hold) {
		moment->peak = reading;
		moment->peak_time = moment->time;
	}
}

static usec_t render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	const struct meter *meter = effect->data;
	const struct axis *axis = &layout->along;
	float reading = read_input(meter, moment);
	bool holding = axis->steps > 1 && moment->peak > reading;

	for (size_t i = 0; i < layout->count; i++) {
		float place = axis->steps > 1 ? axis_place(axis, i) : reading;
		float fill = bar_fill(axis, i, reading);

		if (holding && bar_ends_at(axis, i, moment->peak))
			fill = 1;
		pixels[i] = bar_color(effect->background, palette_at(&effect->colors, place), fill);
	}
	return holding ? moment->peak_time + meter->peak_hold : USEC_NEVER;
}

const struct effect_type effect_meter = {
	.name = "meter",
	.shared_keys = SHARED_COLORS | SHARED_BACKGROUND | SHARED_DIRECTION,
	.keys = keys,
	.data_size = sizeof(struct meter),
	.render = render,
	.why_unused = why_unused,
	.follows_sound = follows_sound,
	.listen = track_peak,
};

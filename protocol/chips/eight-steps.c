#include "protocol/chips/eight-steps.h"

#include <math.h>

#include "protocol/chips/codes.h"

#define STEP_COUNT 8

/* Table 6 of the IS31FL3216 and of the IS31FL3196A, table 7 of the SN3199. */
#define CASCADE_SLAVE 0x80
#define CURRENT_SHIFT 4
#define AUDIO_GAIN_DB_PER_CODE 3.0
#define AUDIO_GAIN_MAX_CODE 7

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct eight_steps_settings, member)
const struct key eight_steps_keys[] = {
	{ "cascade-from", &key_name, FIELD(cascade_from) },
	{ "line-in-gain", &key_real, FIELD(line_in_gain), "0dB", ONE_OF(UNIT_DECIBELS, "0dB|3dB|6dB|9dB|12dB|15dB|18dB|21dB") },
	{ "line-in-agc",  &key_word, FIELD(line_in_agc),  "on",  .choices = "off|fast|slow|on" },
	{ 0 },
};
/* clang-format on */

void eight_steps_check(struct chip_check *check)
{
	struct eight_steps_settings *own = eight_steps_settings(check->settings);

	if (chip_has_key(check, "line-in-gain") && !chip_has_key(check, "line-in-agc")) {
		own->line_in_agc = CHIP_AGC_OFF;
		props_set(check->keys, &(struct prop){ "line-in-agc", "off", check->origin });
	}
	if (own->line_in_gain > 0 && own->line_in_agc != CHIP_AGC_OFF)
		CHIP_NOTE(check, "line-in-gain", "line-in-gain counts only with line-in-agc = off");
	check->wiring.cascade_from = own->cascade_from;
}

struct chip_current_range eight_steps_range(const struct chip_settings *settings, double unit)
{
	return (struct chip_current_range){
		.lowest = unit,
		.highest = unit * STEP_COUNT,
		.allowed = unit * steps_within(settings->max_current, unit, STEP_COUNT),
	};
}

void eight_steps_dim(const struct chip_settings *settings, double unit, double ceiling,
                     void *current, struct channel_gain *gain)
{
	unsigned allowed = steps_within(settings->max_current, unit, STEP_COUNT);
	double need = ceiling * strongest_balance(settings) * allowed;
	unsigned units = steps_reaching(fmax(need, settings->min_current / unit), allowed);

	*(uint8_t *)current = (uint8_t)(units - 1);
	for (size_t i = 0; i < settings->channels; i++)
		gain_set(gain, i, settings->balance[i], ceiling, unit * allowed, unit * units, 1);
}

/* Codes 0 to 7 mean 4, 3, 2, 1, 8, 7, 6 and 5 units. The mapping is its own inverse. */
static uint8_t swap_step_and_code(unsigned value)
{
	return (3 - value) % STEP_COUNT;
}

uint8_t eight_steps_encode(const struct chip_settings *settings, uint8_t step)
{
	unsigned audio_gain = steps_within(eight_steps_settings(settings)->line_in_gain,
	                                   AUDIO_GAIN_DB_PER_CODE, AUDIO_GAIN_MAX_CODE);

	return (uint8_t)((settings->slave ? CASCADE_SLAVE : 0) |
	                 swap_step_and_code(step) << CURRENT_SHIFT | audio_gain);
}

uint8_t eight_steps_decode(uint8_t value)
{
	return swap_step_and_code(value >> CURRENT_SHIFT);
}

unsigned wired_mask(const struct chip_settings *settings)
{
	unsigned mask = 0;

	for (unsigned i = 0; i < settings->channels; i++)
		if (settings->balance[i] > 0)
			mask |= 1U << i;
	return mask;
}

/* Tables 10 to 12 of the IS31FL3196A, 11 to 13 of the SN3199. */
#include "protocol/chips/is31fl319x/times.h"

#include <math.h>

#define TAU (260 * USEC_PER_MSEC)

/* Every time register has a field A in its low bits, and B from this bit up. */
#define B_SHIFT 4

#define PAUSE_CODES 64
#define HOLD_CODES 8
#define RAMP_INSTANT 7 /* 0.1 ms, which a scene calls 0 */
#define DOUBLE_FALL 0x80

/* T0 and T4. */
static usec_t pause_time(unsigned code)
{
	return TAU * (code & 0x0f) << (code >> B_SHIFT);
}

/* T2, from field B alone. */
static usec_t hold_time(unsigned code)
{
	return code ? TAU << (code - 1) : 0;
}

static usec_t rise_time(unsigned shape)
{
	unsigned code = shape & 0x07;

	return code == RAMP_INSTANT ? 0 : TAU << code;
}

static usec_t fall_time(unsigned shape)
{
	return rise_time(shape) * (shape & DOUBLE_FALL ? 2 : 1);
}

static double distance(usec_t a, usec_t b)
{
	return fabs((double)a - (double)b);
}

static uint8_t nearest_code(usec_t (*time_of)(unsigned code), unsigned count, usec_t wanted)
{
	unsigned best = 0;

	/* Far beyond the longest time, a double could not tell the distances apart. */
	wanted = MIN(wanted, time_of(count - 1));
	for (unsigned code = 1; code < count; code++)
		if (distance(time_of(code), wanted) < distance(time_of(best), wanted))
			best = code;
	return (uint8_t)best;
}

/* The fall is the rise or twice that, so the two are chosen together. A = 5 and 6 stop the chip. */
static uint8_t nearest_ramps(usec_t rise, usec_t fall)
{
	static const uint8_t shapes[] = {
		RAMP_INSTANT,
		0,
		1,
		2,
		3,
		4,
		DOUBLE_FALL | 0,
		DOUBLE_FALL | 1,
		DOUBLE_FALL | 2,
		DOUBLE_FALL | 3,
		DOUBLE_FALL | 4,
	};
	double least = INFINITY;
	uint8_t best = 0;

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++) {
		double miss =
			distance(rise_time(shapes[i]), rise) + distance(fall_time(shapes[i]), fall);

		if (miss < least) {
			least = miss;
			best = shapes[i];
		}
	}
	return best;
}

struct breath_codes is31fl319x_encode_breath(const struct group_breath *breath)
{
	bool falls = breath->mode != BREATH_HOLD, loops = breath->mode == BREATH_LOOP;
	struct breath_codes codes;

	/* A breath that stops does so in T2 or T4. That is never 0, lest the chip skip it. */
	codes.shape = nearest_ramps(breath->rise, falls ? breath->fall : breath->rise) |
	              (uint8_t)(nearest_code(hold_time, HOLD_CODES, falls ? breath->hold : TAU)
	                        << B_SHIFT);
	for (size_t i = 0; i < IS31FL319X_GROUP_SIZE; i++) {
		codes.delay[i] = nearest_code(pause_time, PAUSE_CODES, breath->delay[i]);
		codes.rest[i] =
			nearest_code(pause_time, PAUSE_CODES, loops ? breath->rest[i] : TAU);
	}
	return codes;
}

void is31fl319x_nearest_breath(struct group_breath *breath)
{
	if (breath->mode == BREATH_OFF)
		return;

	struct breath_codes codes = is31fl319x_encode_breath(breath);

	breath->rise = rise_time(codes.shape);
	if (breath->mode != BREATH_HOLD) {
		breath->hold = hold_time((codes.shape & ~DOUBLE_FALL) >> B_SHIFT);
		breath->fall = fall_time(codes.shape);
	}
	for (size_t i = 0; i < IS31FL319X_GROUP_SIZE; i++) {
		breath->delay[i] = pause_time(codes.delay[i]);
		if (breath->mode == BREATH_LOOP)
			breath->rest[i] = pause_time(codes.rest[i]);
	}
}

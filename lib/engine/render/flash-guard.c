/*
 * A flash is a rise and a fall of the target's mean light, so it is enough to ration the rises. A
 * rise that is allowed passes untouched. One that comes too soon is cut to a size that is no flash:
 * LEDs may still fall, and those that want to rise share the room that is left. So the bars of a
 * spectrum go on moving, and what stands still is not dimmed.
 */
#include "lib/engine/render/flash-guard.h"

#include <math.h>

#include "lib/board/sections/audio.h"
#include "lib/util/memory.h"

/* Shares of full light. The guard counts from half a flash, as few colours reach full light. */
#define FLASH 0.1F
#define SWING (FLASH / 2)
#define HELD_SWING (0.9F * SWING)

/* The spare 20 ms keep one more flash out of the second when a write to a chip is late. */
#define LONG_SECOND (1020 * USEC_PER_MSEC)

/* The ways to measure light. Each is limited, so a change of colour counts as well. */
enum measure {
	MEASURE_RED,
	MEASURE_GREEN,
	MEASURE_BLUE,
	MEASURE_TOTAL,
	MEASURE_LUMINANCE,
	MEASURE_MONO,
	MEASURE_COUNT,
};

struct reading {
	float of[MEASURE_COUNT];
};

/* How one measure has moved. */
struct course {
	bool rising;
	float trough, crest; /* of the rise; or while falling, `trough` is the lowest so far */
	usec_t next_rise;    /* the earliest time for another */
};

struct flash_guard {
	usec_t interval;
	const struct led_list *leds;
	const bool *shows;

	bool has_begun;
	struct course courses[MEASURE_COUNT];
	struct guarded_led {
		float gamma;
		struct color light;  /* as last shown, after gamma */
		struct color wanted; /* by the picture at hand, likewise */
	} items[];
};

/* How much of each LED's rise may show, and if that is not all, until when. */
struct verdict {
	float share;
	usec_t until;
};

usec_t flash_interval(const struct board *board)
{
	unsigned limit = board_audio(board)->flash_limit;

	return limit > 0 ? LONG_SECOND / limit : 0;
}

struct flash_guard *flash_guard_new(const struct board *board, const struct led_list *leds,
                                    const bool *shows)
{
	if (flash_interval(board) == 0)
		return NULL;

	struct flash_guard *guard =
		xcalloc(1, sizeof(*guard) + leds->count * sizeof(guard->items[0]));

	guard->interval = flash_interval(board);
	guard->leds = leds;
	guard->shows = shows;
	for (size_t i = 0; i < leds->count; i++)
		guard->items[i].gamma = (float)board->chips[board->leds[leds->items[i]].chip].gamma;
	return guard;
}

void flash_guard_free(struct flash_guard *guard)
{
	free(guard);
}

void flash_guard_continue(struct flash_guard *guard, const struct flash_guard *previous)
{
	if (guard->leds->count != previous->leds->count)
		return;
	guard->has_begun = previous->has_begun;
	memcpy(guard->courses, previous->courses, sizeof(guard->courses));
	for (size_t i = 0; i < guard->leds->count; i++)
		guard->items[i].light = previous->items[i].light;
}

static struct color to_the_power(struct color color, float exponent)
{
	return color_rgb(powf(color.r, exponent), powf(color.g, exponent), powf(color.b, exponent));
}

static float part_of_rise(float before, float wanted, float share)
{
	return wanted <= before ? wanted : before + (wanted - before) * share;
}

/* Gamma is the costly part of the guard, so it is applied once for each picture. */
static void look_at(struct flash_guard *guard, const struct color *picture)
{
	for (size_t i = 0; i < guard->leds->count; i++)
		guard->items[i].wanted =
			to_the_power(picture[guard->leds->items[i]], guard->items[i].gamma);
}

/* The light of an LED that gets `share` of its rise. */
static struct color light_of(const struct guarded_led *led, float share)
{
	return color_rgb(part_of_rise(led->light.r, led->wanted.r, share),
	                 part_of_rise(led->light.g, led->wanted.g, share),
	                 part_of_rise(led->light.b, led->wanted.b, share));
}

/* The mean light of the visible LEDs, if each gets `share` of its rise. */
static struct reading measure(const struct flash_guard *guard, float share)
{
	struct color sum = COLOR_BLACK;
	float mono = 0;
	size_t count = 0;

	for (size_t i = 0; i < guard->leds->count; i++) {
		if (!guard->shows[i])
			continue;

		struct color light = light_of(&guard->items[i], share);

		sum = color_rgb(sum.r + light.r, sum.g + light.g, sum.b + light.b);
		mono += color_peak(light);
		count++;
	}

	float each = 1 / (float)MAX(count, 1);
	struct color mean = color_scale(sum, each);

	return (struct reading){ {
		[MEASURE_RED] = mean.r,
		[MEASURE_GREEN] = mean.g,
		[MEASURE_BLUE] = mean.b,
		[MEASURE_TOTAL] = (mean.r + mean.g + mean.b) / 3,
		[MEASURE_LUMINANCE] = 0.2126F * mean.r + 0.7152F * mean.g + 0.0722F * mean.b,
		[MEASURE_MONO] = mono * each,
	} };
}

static bool comes_too_soon(const struct course *course, float light, usec_t now)
{
	return !course->rising && now < course->next_rise && light > course->trough + HELD_SWING;
}

static struct verdict judge(const struct flash_guard *guard, const struct reading *wanted,
                            usec_t now)
{
	struct verdict verdict = { 1, USEC_NEVER };
	struct reading least = { 0 };

	for (unsigned i = 0; i < MEASURE_COUNT; i++) {
		const struct course *course = &guard->courses[i];

		if (!comes_too_soon(course, wanted->of[i], now))
			continue;
		if (verdict.until == USEC_NEVER)
			least = measure(guard, 0);

		float room = course->trough + HELD_SWING - least.of[i];
		float share = room > 0 ? room / (wanted->of[i] - least.of[i]) : 0;

		verdict.share = MIN(verdict.share, share);
		verdict.until = MIN(verdict.until, course->next_rise);
	}
	return verdict;
}

static void hold_back(const struct flash_guard *guard, struct color *picture, float share)
{
	for (size_t i = 0; share < 1 && i < guard->leds->count; i++) {
		const struct guarded_led *led = &guard->items[i];
		struct color *pixel = &picture[guard->leds->items[i]];

		if (guard->shows[i])
			*pixel = to_the_power(light_of(led, share), 1 / led->gamma);
	}
}

/*
 * The interval runs from the crest. The board's brightness and the chip's rounding come after the
 * guard, so it cannot tell at which earlier moment the rise grew into a flash.
 */
static void follow(struct course *course, float light, usec_t next_rise)
{
	if (!course->rising) {
		course->trough = course->crest = MIN(course->trough, light);
		course->rising = light >= course->trough + SWING;
	}
	if (!course->rising)
		return;
	if (light > course->crest) {
		course->next_rise = next_rise;
		course->crest = light;
	} else if (light <= course->crest - SWING) {
		course->rising = false;
		course->trough = light;
	}
}

usec_t flash_guard_apply(struct flash_guard *guard, struct color *picture, usec_t now)
{
	look_at(guard, picture);

	struct reading reading = measure(guard, 1);
	struct verdict verdict = judge(guard, &reading, now);

	if (verdict.share < 1) {
		hold_back(guard, picture, verdict.share);
		reading = measure(guard, verdict.share);
	}
	for (unsigned i = 0; i < MEASURE_COUNT; i++) {
		/* The first picture comes from starting the effect, and not from the sound. */
		if (!guard->has_begun)
			guard->courses[i].trough = reading.of[i];
		follow(&guard->courses[i], reading.of[i], now + guard->interval);
	}
	guard->has_begun = true;
	for (size_t i = 0; i < guard->leds->count; i++)
		guard->items[i].light =
			light_of(&guard->items[i], guard->shows[i] ? verdict.share : 1);
	return verdict.until;
}

void flash_guard_peek(struct flash_guard *guard, struct color *picture, usec_t now)
{
	look_at(guard, picture);

	struct reading wanted = measure(guard, 1);

	hold_back(guard, picture, judge(guard, &wanted, now).share);
}

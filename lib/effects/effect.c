#include "lib/effects/effect.h"

#include <math.h>

#include "lib/util/memory.h"

/* Runs `key` over the rows of the type's own table. */
#define FOR_EACH_OWN_KEY(effect) \
	for (const struct key *key = (effect)->type->keys; key && key->name; key++)

static void *field_of(const struct effect *effect, const struct key *key)
{
	return (char *)effect->data + key->offset;
}

/* The palettes that one of the type's own keys holds: none, one, or one for each frame. */
static struct palette_list palettes_of(const struct effect *effect, const struct key *key)
{
	if (key->type == &key_frame)
		return *(struct palette_list *)field_of(effect, key);
	return (struct palette_list){ field_of(effect, key),
		                      key->type == &key_colors || key->type == &key_keyframes };
}

/* The time that one of the type's own keys holds. NULL if it is no time, 0 or forever. */
static usec_t *scalable_time(const struct effect *effect, const struct key *key)
{
	usec_t *time = key->type == &key_time ? field_of(effect, key) : NULL;

	return time && *time != 0 && *time != USEC_NEVER ? time : NULL;
}

static usec_t apply_speed(const struct effect *effect, usec_t time)
{
	return (usec_t)ceil((double)time / effect->speed);
}

static void resolve_color(struct palette *palette, struct color color)
{
	for (size_t i = 0; i < palette->count; i++)
		if (palette->stops[i].is_color_key)
			stop_set_color(&palette->stops[i],
			               color_scale(color, palette->stops[i].shade));
}

/* Whether `colors` is all the colours that the type shows, apart from a background. */
static bool shows_only_colors(const struct effect *effect)
{
	FOR_EACH_OWN_KEY(effect)
		if (key->type == &key_frame || key->type == &key_keyframes)
			return false;
	return effect->type->shared_keys & SHARED_COLORS;
}

void effect_prepare(struct effect *effect)
{
	if (effect->colors.count > 0)
		effect->color = effect->colors.stops[0].color;
	else if (shows_only_colors(effect))
		stop_set_color(APPEND(effect->colors.stops, effect->colors.count), effect->color);
	if (effect->type->prepare)
		effect->type->prepare(effect);
	resolve_color(&(struct palette){ &effect->given_background, 1 }, effect->color);
	effect->background = effect->given_background.color;
	FOR_EACH_OWN_KEY(effect) {
		struct palette_list palettes = palettes_of(effect, key);
		usec_t *time = scalable_time(effect, key);

		if (time)
			*time = apply_speed(effect, *time);
		for (size_t i = 0; i < palettes.count; i++)
			resolve_color(&palettes.items[i], effect->color);
	}
	for (size_t i = 0; i < effect->step_count; i++)
		if (effect->steps[i].time != USEC_NEVER)
			effect->steps[i].time = apply_speed(effect, effect->steps[i].time);
}

void effect_clear(struct effect *effect)
{
	if (!effect->type)
		return;
	FOR_EACH_OWN_KEY(effect) {
		struct palette_list palettes = palettes_of(effect, key);

		for (size_t i = 0; i < palettes.count; i++)
			free(palettes.items[i].stops);
		if (key->type == &key_frame)
			free(palettes.items);
	}
	for (size_t i = 0; i < effect->step_count; i++) {
		effect_clear(&effect->steps[i].effect);
		step_clear_words(&effect->steps[i]);
	}
	free(effect->steps);
	free(effect->data);
	free(effect->colors.stops);
	*effect = (struct effect){ 0 };
}

void effect_lay_out(const struct effect *effect, struct layout *layout, const struct point *points,
                    size_t count)
{
	layout_init(layout, points, count, effect->direction, effect->type->layout);
	if (effect->step_count > 0)
		layout->spare = NEW(struct color, count);
	for (size_t i = 0; i < effect->step_count; i++)
		effect_lay_out(&effect->steps[i].effect, APPEND(layout->steps, layout->step_count),
		               points, count);
}

usec_t effect_cycle(const struct effect *effect)
{
	return effect->type->cycle ? effect->type->cycle(effect)
	                           : apply_speed(effect, USEC_PER_SEC);
}

usec_t effect_lead_in(const struct effect *effect, const struct layout *layout)
{
	return effect->type->lead_in ? effect->type->lead_in(effect, layout) : 0;
}

usec_t effect_loop(const struct effect *effect)
{
	return effect->type->loop ? effect->type->loop(effect) : USEC_NEVER;
}

bool effect_as_breath(const struct effect *effect, struct breath *breath)
{
	*breath = effect->type->as_breath ? effect->type->as_breath(effect) : (struct breath){ 0 };
	return effect->type->as_breath != NULL;
}

usec_t effect_length(const struct effect *effect, const struct layout *layout)
{
	usec_t cycles = effect->repeat, length;

	if (cycles > 0 && effect->type->cycles_per_turn)
		cycles *= effect->type->cycles_per_turn(effect, layout);
	if (cycles == 0 || __builtin_mul_overflow(effect_cycle(effect), cycles, &length) ||
	    length > USEC_NEVER / 4)
		return USEC_NEVER;
	return effect_lead_in(effect, layout) + length;
}

static size_t beats_per_turn(const struct effect *effect)
{
	return effect->type->beats_per_turn ? effect->type->beats_per_turn(effect) : 0;
}

uint32_t effect_count_beats(const struct effect *effect, const struct levels *levels)
{
	return effect->type->counts_kicks && effect->type->counts_kicks(effect) ? levels->kicks
	                                                                        : levels->beats;
}

bool effect_counts_beats(const struct effect *effect)
{
	return effect->repeat > 0 && beats_per_turn(effect) > 0;
}

bool effect_is_finished(const struct effect *effect, const struct layout *layout,
                        const struct moment *moment)
{
	if (moment->is_over && effect->repeat > 0)
		return true;
	if (effect_counts_beats(effect))
		return moment->beats >= (uint64_t)effect->repeat * beats_per_turn(effect);
	return moment->time >= effect_length(effect, layout);
}

bool effect_has_turns(const struct effect *effect)
{
	return beats_per_turn(effect) > 0 ||
	       (effect->type->cycle && effect_cycle(effect) != USEC_NEVER);
}

usec_t effect_match_time(const struct effect *effect, const struct effect *before, usec_t time)
{
	usec_t cycle = effect_cycle(effect), old_cycle = effect_cycle(before);
	struct breath breath, old_breath;

	if (effect->type != before->type || time <= 0)
		return time;
	(void)effect_as_breath(effect, &breath);
	(void)effect_as_breath(before, &old_breath);
	if (time < old_breath.delay)
		return (usec_t)((double)time * (double)breath.delay / (double)old_breath.delay);
	time -= old_breath.delay;

	usec_t turns = time / old_cycle, rest = time % old_cycle, whole;

	if (cycle == USEC_NEVER || __builtin_mul_overflow(turns, cycle, &whole) ||
	    whole > USEC_NEVER / 1024)
		whole = 0;
	if (effect->type->match_phase)
		rest = effect->type->match_phase(effect, before, rest);
	else if (cycle != USEC_NEVER && old_cycle != USEC_NEVER)
		rest = llrint((double)rest * (double)cycle / (double)old_cycle);
	return breath.delay + whole + rest;
}

bool effect_uses_speed(const struct effect *effect)
{
	bool has_time = effect->type->cycle != NULL;
	bool sound_sets_pace = beats_per_turn(effect) > 0 || effect_line_in_steps(effect) > 0;

	FOR_EACH_OWN_KEY(effect)
		has_time |= scalable_time(effect, key) != NULL;
	return effect->repeat > 0 || (has_time && !sound_sets_pace);
}

bool effect_uses_color(const struct effect *effect)
{
	FOR_EACH_OWN_KEY(effect) {
		struct palette_list palettes = palettes_of(effect, key);

		for (size_t i = 0; i < palettes.count; i++)
			if (palette_mentions_color(&palettes.items[i]))
				return true;
	}
	return shows_only_colors(effect);
}

static float palette_most(const struct palette *palette, float (*measure)(struct color))
{
	float most = 0;

	for (size_t i = 0; i < palette->count; i++)
		most = fmaxf(most, measure(palette->stops[i].color));
	return most;
}

/* The highest measure of any of the effect's colours. */
static float most_of(const struct effect *effect, float (*measure)(struct color))
{
	float most = 0;

	for (size_t i = 0; i < effect->step_count; i++)
		most = fmaxf(most, most_of(&effect->steps[i].effect, measure));
	if (effect->step_count > 0)
		return most;
	most = fmaxf(measure(effect->background), palette_most(&effect->colors, measure));
	FOR_EACH_OWN_KEY(effect) {
		struct palette_list palettes = palettes_of(effect, key);

		for (size_t i = 0; i < palettes.count; i++)
			most = fmaxf(most, palette_most(&palettes.items[i], measure));
	}
	return most;
}

float effect_peak(const struct effect *effect)
{
	return most_of(effect, color_peak);
}

static float clearness(struct color color)
{
	return color.clear;
}

bool effect_has_clear(const struct effect *effect)
{
	return most_of(effect, clearness) > 0;
}

bool effect_follows_sound(const struct effect *effect)
{
	return effect->in_beats ||
	       (effect->modulate > MODULATE_NONE && effect->modulate < MODULATE_LINE_IN) ||
	       (effect->type->follows_sound && effect->type->follows_sound(effect));
}

size_t effect_line_in_steps(const struct effect *effect)
{
	return effect->type->line_in_steps ? effect->type->line_in_steps(effect) : 0;
}

bool effect_uses_line_in(const struct effect *effect)
{
	return effect->modulate == MODULATE_LINE_IN || effect_line_in_steps(effect) > 0;
}

void effect_listen(const struct effect *effect, struct moment *moment)
{
	if (effect->type->listen)
		effect->type->listen(effect, moment);
}

float effect_brightness(const struct effect *effect)
{
	float level = effect->modulate == MODULATE_INPUT ? effect->input_level : 1;

	return (float)effect->brightness * (1 - (float)effect->depth * (1 - level));
}

static float modulation(const struct effect *effect, const struct moment *moment)
{
	const struct levels *levels = moment_levels(moment);
	const float sources[] = {
		[MODULATE_NONE] = 1,
		[MODULATE_LEVEL] = levels->level,
		[MODULATE_BASS] = levels->bass,
		[MODULATE_MID] = levels->mid,
		[MODULATE_TREBLE] = levels->treble,
		[MODULATE_BEAT] = levels->beat,
		[MODULATE_KICK] = levels->kick,
		[MODULATE_LINE_IN] = 1, /* the chip applies it */
		[MODULATE_INPUT] = 1,   /* effect_brightness() does */
	};

	return 1 - (float)effect->depth * (1 - sources[effect->modulate]);
}

/* The last moment before `repeat` runs out. */
static struct moment last_moment(const struct effect *effect, const struct layout *layout)
{
	usec_t length = effect_length(effect, layout);

	return (struct moment){ .time = length == USEC_NEVER ? 0 : length - 1,
		                .beats = (uint32_t)(effect->repeat * beats_per_turn(effect)) - 1 };
}

/* What `factor` has beyond `brightness` fades an effect with `clear` into what is below. */
static void dim(const struct effect *effect, struct color *pixels, size_t count, float factor)
{
	float brightness = effect_has_clear(effect) ? (float)effect->brightness : factor;

	for (size_t i = 0; i < count; i++) {
		pixels[i] = color_scale(pixels[i], brightness);
		pixels[i].clear = 1 - (1 - pixels[i].clear) * (factor / brightness);
	}
}

usec_t effect_render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	bool finished = effect_is_finished(effect, layout, moment), waits = moment->time < 0;
	float factor = effect_brightness(effect) * (finished ? 1 : modulation(effect, moment));
	usec_t end = finished ? USEC_NEVER : waits ? 0 : effect_length(effect, layout);
	bool is_out = finished ? effect->end == END_DARK : waits;

	/* Skip the type while all is dark, so that a modulated effect costs nothing in silence. */
	if (factor <= 0 || is_out) {
		struct color nothing = effect_has_clear(effect) ? COLOR_CLEAR : COLOR_BLACK;

		for (size_t i = 0; i < layout->count; i++)
			pixels[i] = nothing;
		return end;
	}

	struct moment shown = finished ? last_moment(effect, layout) : *moment;
	usec_t next = effect->type->render(effect, layout, &shown, pixels);

	if (factor < 1)
		dim(effect, pixels, layout->count, factor);
	return finished ? USEC_NEVER : MIN(next, end);
}

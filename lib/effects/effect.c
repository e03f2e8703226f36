/* The table of types, and what is the same for all of them. */
#include "lib/effects/effect.h"

#include <math.h>

#include "lib/util/memory.h"

const struct effect_type *const effect_types[] = {
	&effect_solid,   &effect_breathe, &effect_keyframes, &effect_frames,
	&effect_sparkle, &effect_meter,   &effect_spectrum,  NULL,
};

static void fill_in_color(struct palette *palette, struct color color)
{
	for (size_t i = 0; i < palette->count; i++)
		if (palette->stops[i].is_color_key)
			stop_set_color(&palette->stops[i], color);
}

void effect_prepare(struct effect *effect)
{
	usec_t *const times[] = {
		&effect->delay,  &effect->rise,       &effect->hold,
		&effect->fall,   &effect->rest,       &effect->stagger,
		&effect->period, &effect->frame_time, &effect->channel_stagger,
		&effect->decay,  &effect->peak_hold,
	};

	for (size_t i = 0; i < ARRAY_SIZE(times); i++)
		if (*times[i] != 0 && *times[i] != USEC_NEVER)
			*times[i] = (usec_t)ceil((double)*times[i] / effect->speed);

	if (effect->colors.count == 0)
		APPEND(effect->colors.stops, effect->colors.count)->is_color_key = true;
	fill_in_color(&effect->colors, effect->color);
	fill_in_color(&effect->keys, effect->color);
	for (size_t i = 0; i < effect->frame_count; i++)
		fill_in_color(&effect->frames[i], effect->color);
}

void effect_clear(struct effect *effect)
{
	free(effect->colors.stops);
	free(effect->keys.stops);
	for (size_t i = 0; i < effect->frame_count; i++)
		free(effect->frames[i].stops);
	free(effect->frames);
	*effect = (struct effect){ 0 };
}

usec_t effect_cycle(const struct effect *effect)
{
	if (effect->type->cycle)
		return effect->type->cycle(effect);
	return (usec_t)ceil((double)USEC_PER_SEC / effect->speed);
}

usec_t effect_loop(const struct effect *effect)
{
	return effect->type->loop ? effect->type->loop(effect) : USEC_NEVER;
}

void effect_lay_out(const struct effect *effect, struct layout *layout, const struct point *points,
                    size_t count)
{
	layout_init(layout, points, count, effect->direction, effect->type->wants_grid);
}

size_t effect_line_in_steps(const struct effect *effect)
{
	return effect->advance == ADVANCE_LINE_IN ? effect->frame_count : 0;
}

bool effect_as_breath(const struct effect *effect, struct breath *breath)
{
	*breath = (struct breath){ effect->delay,
		                   effect->rise,
		                   effect->hold,
		                   effect->fall,
		                   effect->rest,
		                   effect->stagger,
		                   effect->channel_stagger,
		                   &effect->colors };
	return effect->type == &effect_breathe;
}

usec_t effect_lead_in(const struct effect *effect, const struct layout *layout)
{
	return effect->type->lead_in ? effect->type->lead_in(effect, layout) : 0;
}

usec_t effect_length(const struct effect *effect, const struct layout *layout)
{
	usec_t length;

	if (effect->repeat == 0 ||
	    __builtin_mul_overflow(effect_cycle(effect), effect->repeat, &length) ||
	    length > USEC_NEVER / 4)
		return USEC_NEVER;
	return effect_lead_in(effect, layout) + length;
}

bool effect_counts_beats(const struct effect *effect)
{
	return effect->advance == ADVANCE_BEAT && effect->repeat > 0;
}

bool effect_is_finished(const struct effect *effect, const struct layout *layout,
                        const struct moment *moment)
{
	if (effect_counts_beats(effect))
		return moment->beats / effect->frame_count >= effect->repeat;
	return moment->time >= effect_length(effect, layout);
}

static float palette_peak(const struct palette *palette)
{
	float peak = 0;

	for (size_t i = 0; i < palette->count; i++)
		peak = fmaxf(peak, color_peak(palette->stops[i].color));
	return peak;
}

float effect_peak(const struct effect *effect)
{
	float peak = fmaxf(color_peak(effect->background), palette_peak(&effect->keys));

	for (size_t i = 0; i < effect->frame_count; i++)
		peak = fmaxf(peak, palette_peak(&effect->frames[i]));
	/* These two have `colors` by default, and do not show them. */
	if (effect->type == &effect_keyframes || effect->type == &effect_frames)
		return peak;
	return fmaxf(peak, palette_peak(&effect->colors));
}

bool effect_follows_sound(const struct effect *effect)
{
	return (effect->modulate != MODULATE_NONE && effect->modulate != MODULATE_LINE_IN) ||
	       effect->input != INPUT_NONE || effect->advance == ADVANCE_BEAT ||
	       effect->type == &effect_spectrum;
}

bool effect_uses_line_in(const struct effect *effect)
{
	return effect->modulate == MODULATE_LINE_IN || effect->advance == ADVANCE_LINE_IN;
}

static const struct levels *levels_of(const struct moment *moment)
{
	static const struct levels silence;

	return moment->levels ? moment->levels : &silence;
}

float effect_reading(const struct effect *effect, const struct moment *moment)
{
	const struct levels *levels = levels_of(moment);
	const float readings[] = {
		[INPUT_NONE] = (float)effect->value, [INPUT_LEVEL] = levels->level,
		[INPUT_LEFT] = levels->left,         [INPUT_RIGHT] = levels->right,
		[INPUT_BASS] = levels->bass,         [INPUT_MID] = levels->mid,
		[INPUT_TREBLE] = levels->treble,
	};

	return readings[effect->input];
}

void effect_listen(const struct effect *effect, struct moment *moment)
{
	if (effect->peak_hold == 0 || effect->input == INPUT_NONE)
		return;

	float reading = effect_reading(effect, moment);
	bool at_rest = reading == 0 && !levels_of(moment)->sound;

	if (reading >= moment->peak || at_rest ||
	    moment->time - moment->peak_time >= effect->peak_hold) {
		moment->peak = reading;
		moment->peak_time = moment->time;
	}
}

static float modulation(const struct effect *effect, const struct moment *moment)
{
	const struct levels *levels = levels_of(moment);
	const float sources[] = {
		[MODULATE_NONE] = 1,
		[MODULATE_LEVEL] = levels->level,
		[MODULATE_BASS] = levels->bass,
		[MODULATE_MID] = levels->mid,
		[MODULATE_TREBLE] = levels->treble,
		[MODULATE_BEAT] = levels->beat,
		[MODULATE_LINE_IN] = 1, /* the chip does this one */
	};

	return 1 - (float)effect->depth * (1 - sources[effect->modulate]);
}

usec_t effect_render(const struct effect *effect, const struct layout *layout,
                     const struct moment *moment, struct color *pixels)
{
	bool finished = effect_is_finished(effect, layout, moment);
	float factor = finished ? 0 : (float)effect->brightness * modulation(effect, moment);
	usec_t end = finished ? USEC_NEVER : effect_length(effect, layout);
	struct moment heard = *moment;

	/* Dark whatever the type does, so a moving effect costs nothing in silence. */
	if (factor <= 0) {
		for (size_t i = 0; i < layout->count; i++)
			pixels[i] = COLOR_BLACK;
		return end;
	}

	heard.levels = levels_of(moment);
	usec_t next = effect->type->render(effect, layout, &heard, pixels);

	if (factor < 1)
		for (size_t i = 0; i < layout->count; i++)
			pixels[i] = color_scale(pixels[i], factor);
	return MIN(next, end);
}

#include "daemon/engine/render/playback.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "daemon/engine/offload/compile.h"

struct request request_copy(const struct request *request)
{
	return (struct request){ xstrdup(request->target), xstrdup(request->effect),
		                 props_copy(&request->keys) };
}

void request_clear(struct request *copy)
{
	free((char *)copy->target);
	free((char *)copy->effect);
	props_clear(&copy->keys);
	*copy = (struct request){ 0 };
}

/* Positions count only if every LED has one. */
static void lay_out(struct playback *playback, const struct board *board)
{
	const struct effect *effect = &playback->config.effect;
	CLEANUP(free) struct point *points = NEW(struct point, playback->leds.count);
	bool placed = true;

	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct position *position = &board->leds[playback->leds.items[i]].position;

		points[i] = (struct point){ position->x, position->y };
		placed &= position->is_set;
	}
	layout_init(&playback->layout, placed ? points : NULL, playback->leds.count, effect->direction,
	            effect->type->wants_grid);
}

static void find_chips(struct playback *playback, const struct board *board)
{
	bool seen[CONFIG_MAX_CHIPS] = { false };

	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t chip = board->leds[playback->leds.items[i]].chip;

		if (!seen[chip])
			*APPEND(playback->chips, playback->chip_count) = chip;
		seen[chip] = true;
	}
}

/* Completes a show whose look has been made. */
static void set_up(struct playback *playback, const struct board *board, enum effect_use use,
                   const struct led_list *leds)
{
	playback->leds = (struct led_list){ xmemdup(leds->items, leds->count * sizeof(*leds->items)),
		                        leds->count };
	playback->is_layer = use == USE_LAYER || use == USE_PIXELS;
	playback->pixels = NEW(struct color, leds->count);
	playback->drawn = use == USE_PIXELS ? NEW(struct color, leds->count) : NULL;
	playback->exposed_leds = memset(NEW(bool, leds->count), true, leds->count);
	playback->alpha = (struct ramp){ .to = (float)playback->config.layer.opacity };
	lay_out(playback, board);
	find_chips(playback, board);
	(void)playback_render(playback, 0);
}

int playback_new(const struct board *board, const struct request *request, enum effect_use use,
             const struct led_list *leds, struct playback **ret, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *playback = NEW(struct playback, 1);
	int r = board_make_config(board, request->effect, &request->keys, use, &playback->config, problem);

	if (r < 0)
		return r;
	set_up(playback, board, use, leds);
	r = fit_check_demands(board, playback, problem);
	if (r < 0)
		return r;
	*ret = TAKE(playback);
	return 0;
}

/* Makes the look again without the keys that its refused first attempt had no use for. */
static int retry_look(const struct board *board, const struct request *request, enum effect_use use,
                      struct effect_config *config, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props useful = { 0 };

	for (size_t i = 0; i < request->keys.count; i++) {
		const struct prop *prop = &request->keys.items[i];

		if (!keys_find(effect_keys, prop->key) || !effect_config_ignores(config, prop->key))
			props_set(&useful, prop);
	}
	effect_config_clear(config);
	return board_make_config(board, request->effect, &useful, use, config, problem);
}

int playback_rebuild(const struct board *board, const struct request *request, enum effect_use use,
                 const struct led_list *leds, struct playback **ret, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *playback = NEW(struct playback, 1);
	struct effect *effect = &playback->config.effect;
	int r = board_make_config(board, request->effect, &request->keys, use, &playback->config, problem);

	if (r == -EINVAL)
		r = retry_look(board, request, use, &playback->config, problem);
	if (r < 0)
		return r;
	set_up(playback, board, use, leds);
	if (effect->modulate == MODULATE_LINE_IN && fit_check_demands(board, playback, problem) < 0)
		effect->modulate = MODULATE_NONE;
	*ret = TAKE(playback);
	return 0;
}

int playback_from_board(const struct board *board, const struct placed_effect *source, enum effect_use use,
                    struct playback **ret, struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	struct request request = { source->target, source->effect, source->keys };

	(void)target_resolve_present(board, source->target, &leds);
	return playback_new(board, &request, use, &leds, ret, problem);
}

void playback_free(struct playback *playback)
{
	if (!playback)
		return;
	effect_config_clear(&playback->config);
	led_list_clear(&playback->leds);
	layout_clear(&playback->layout);
	free(playback->chips);
	free(playback->drawn);
	free(playback->pixels);
	free(playback->fade_from);
	free(playback->exposed_leds);
	free(playback->handover.offload_reason);
	free(playback);
}

void playback_start(struct playback *playback, usec_t now, const struct levels *levels)
{
	playback->start = now;
	playback->first_beat = levels->beats;
	playback->moment = (struct moment){ .levels = levels };
}

void playback_continue(struct playback *playback, const struct playback *previous)
{
	playback->start = previous->start;
	playback->first_beat = previous->first_beat;
	playback->moment = previous->moment;
	playback->lit = previous->lit;
	playback->motion = previous->motion;
	playback->alpha = previous->alpha;
	playback->handover = previous->handover;
	playback->handover.offload_reason = NULL;
	if (previous->fade_from && previous->leds.count == playback->leds.count) {
		playback->fade_from =
			xmemdup(previous->fade_from, playback->leds.count * sizeof(struct color));
		playback->fade = previous->fade;
	}
}

usec_t playback_time(const struct playback *playback, usec_t now)
{
	const struct handover *handover = &playback->handover;

	if (!handover->on_chip)
		return now - playback->start;
	return handover->origin + (usec_t)((double)(now - handover->since) * handover->rate);
}

usec_t playback_when(const struct playback *playback, usec_t time)
{
	const struct handover *handover = &playback->handover;

	if (time == USEC_NEVER)
		return USEC_NEVER;
	if (!handover->on_chip)
		return playback->start + time;
	return handover->since + (usec_t)ceil((double)(time - handover->origin) / handover->rate) +
	       1;
}

static uint32_t beats_so_far(const struct playback *playback)
{
	return playback->moment.levels ? playback->moment.levels->beats - playback->first_beat : 0;
}

bool playback_is_out_of_beats(const struct playback *playback)
{
	return effect_counts_beats(&playback->config.effect) &&
	       effect_is_finished(&playback->config.effect, &playback->layout,
	                          &(struct moment){ .beats = beats_so_far(playback) });
}

usec_t playback_render(struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	struct moment *moment = &playback->moment;

	if (playback->drawn) {
		for (size_t i = 0; i < playback->leds.count; i++)
			playback->pixels[i] = color_scale(playback->drawn[i], (float)effect->brightness);
		return USEC_NEVER;
	}
	moment->time = playback_time(playback, now);
	moment->beats = beats_so_far(playback);
	effect_listen(effect, moment);

	usec_t next = effect_render(effect, &playback->layout, moment, playback->pixels);

	playback->animated = next < effect_length(effect, &playback->layout) || moment->stop_after > 0;
	playback->finished = effect_is_finished(effect, &playback->layout, moment);
	return playback_when(playback, next);
}

float ramp_at(const struct ramp *ramp, usec_t now)
{
	if (now >= ramp->end)
		return ramp->to;

	float done = (float)(now - ramp->start) / (float)(ramp->end - ramp->start);

	return ramp->from + (ramp->to - ramp->from) * done;
}

struct color playback_pixel(const struct playback *playback, size_t index, usec_t now)
{
	if (!playback->fade_from)
		return playback->pixels[index];
	return color_mix(playback->fade_from[index], playback->pixels[index], ramp_at(&playback->fade, now));
}

void playback_fade_from(struct playback *playback, const struct color *picture, usec_t now)
{
	free(playback->fade_from);
	playback->fade_from = NEW(struct color, playback->leds.count);
	for (size_t i = 0; i < playback->leds.count; i++)
		playback->fade_from[i] = picture[playback->leds.items[i]];
	playback->fade = (struct ramp){ 0, 1, now, now + playback->config.layer.fade };
}

void playback_fade_to(struct playback *playback, float to, usec_t now)
{
	if (to != playback->alpha.to)
		playback->alpha = (struct ramp){ ramp_at(&playback->alpha, now), to, now,
			                     now + playback->config.layer.fade };
}

bool playback_is_fading(const struct playback *playback, usec_t now)
{
	return now < playback->alpha.end || now < playback->fade.end;
}

bool playback_moves(const struct playback *playback, usec_t now)
{
	return playback->animated || playback_is_fading(playback, now) ||
	       (!playback->finished && effect_follows_sound(&playback->config.effect));
}

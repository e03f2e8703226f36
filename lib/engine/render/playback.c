#include "lib/engine/render/playback.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/board/sections/effect.h"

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

float ramp_at(const struct ramp *ramp, usec_t now)
{
	if (now >= ramp->end)
		return ramp->to;

	float done = (float)(now - ramp->start) / (float)(ramp->end - ramp->start);

	return ramp->from + (ramp->to - ramp->from) * done;
}

const char *motion_name(enum motion motion)
{
	static const char *const names[] = { "static", "chip", "software" };

	return names[motion];
}

/* Positions count only if every LED has one. */
static void lay_out(struct playback *playback, const struct board *board)
{
	CLEANUP(free) struct point *points = NEW(struct point, playback->leds.count);
	bool placed = true;

	for (size_t i = 0; i < playback->leds.count; i++) {
		const struct position *position = &board->leds[playback->leds.items[i]].position;

		points[i] = (struct point){ position->x, position->y };
		placed &= position->is_set;
	}
	effect_lay_out(&playback->config.effect, &playback->layout, placed ? points : NULL,
	               playback->leds.count);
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

int playback_new(const struct board *board, const struct request *request, enum effect_use use,
                 const struct led_list *leds, struct playback **ret, struct problem *problem)
{
	CLEANUP(playback_free) struct playback *playback = NEW(struct playback, 1);
	int r = board_make_config(board, request->effect, &request->keys, use, &playback->config,
	                          problem);

	if (r < 0)
		return r;
	playback->leds =
		(struct led_list){ xmemdup(leds->items, leds->count * sizeof(*leds->items)),
		                   leds->count };
	playback->is_layer = use == USE_LAYER || use == USE_PIXELS;
	playback->pixels = NEW(struct color, leds->count);
	playback->drawn = use == USE_PIXELS ? NEW(struct color, leds->count) : NULL;
	playback->visible.leds = memset(NEW(bool, leds->count), true, leds->count);
	playback->alpha = (struct ramp){ .to = (float)playback->config.layer.opacity };
	lay_out(playback, board);
	find_chips(playback, board);
	if (effect_follows_sound(&playback->config.effect))
		playback->flash_guard =
			flash_guard_new(board, &playback->leds, playback->visible.leds);
	playback->progress = playback_render(playback, 0);
	*ret = TAKE(playback);
	return 0;
}

int playback_rebuild(const struct board *board, const struct request *request, enum effect_use use,
                     const struct led_list *leds, struct playback **ret, struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config refused = { 0 };
	CLEAR_WITH(props_clear) struct props useful = { 0 };
	int r = playback_new(board, request, use, leds, ret, problem);

	if (r != -EINVAL ||
	    board_make_config(board, request->effect, &request->keys, use, &refused, problem) >= 0)
		return r;
	for (size_t i = 0; i < request->keys.count; i++) {
		const struct prop *prop = &request->keys.items[i];

		if (!keys_find(effect_keys(NULL), prop->key) ||
		    !effect_config_ignores(&refused, prop->key))
			props_set(&useful, prop);
	}
	return playback_new(board, &(struct request){ request->target, request->effect, useful },
	                    use, leds, ret, problem);
}

int playback_from_board(const struct board *board, const struct placed_effect *source,
                        enum effect_use use, struct playback **ret, struct problem *problem)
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
	flash_guard_free(playback->flash_guard);
	free(playback->chips);
	free(playback->drawn);
	free(playback->pixels);
	free(playback->fade_from);
	free(playback->visible.leds);
	free(playback->offload.reason);
	free(playback);
}

/* With `sync`, effects in beats share the music's clock, and the others the host's. */
static void follow_music(struct playback *playback, usec_t now)
{
	const struct effect *effect = &playback->config.effect;
	const struct music *music = effect->in_beats ? playback->music : NULL;

	if (effect->sync)
		playback->beat_clock = music ? music->clock : (struct beat_clock){ 0 };
	else
		beat_clock_follow(&playback->beat_clock, playback->start,
		                  music ? &music->levels : NULL, now);
}

void playback_start(struct playback *playback, usec_t now, const struct music *music)
{
	const struct levels *levels = &music->levels;
	const struct effect *effect = &playback->config.effect;
	usec_t cycle = effect_cycle(effect);

	playback->start = now;
	playback->music = music;
	playback->beat_clock =
		effect->sync && effect->in_beats ? music->clock : (struct beat_clock){ 0 };
	playback->first_beat = effect_count_beats(effect, levels);
	playback->moment = (struct moment){ .levels = levels };
	/* An endless effect has run since the clock began. A counted one waits for a whole turn. */
	if (effect->sync && effect->repeat == 0)
		playback->start = playback->first_beat = 0;
	else if (effect->sync && cycle != USEC_NEVER)
		playback->start = (beat_clock_time(&playback->beat_clock, 0, now) + cycle - 1) /
		                  cycle * cycle;
}

static uint32_t beats_so_far(const struct playback *playback)
{
	const struct levels *levels = playback->moment.levels;

	return levels ? effect_count_beats(&playback->config.effect, levels) - playback->first_beat
	              : 0;
}

void playback_count_on(struct playback *playback, const struct playback *previous)
{
	playback->first_beat =
		effect_count_beats(&playback->config.effect, moment_levels(&previous->moment)) -
		beats_so_far(previous);
}

void playback_continue(struct playback *playback, const struct playback *previous)
{
	playback->start = previous->start;
	playback->chip_clock = previous->chip_clock;
	playback->beat_clock = previous->beat_clock;
	playback->music = previous->music;
	playback_count_on(playback, previous);
	playback->moment = previous->moment;
	playback->visible.lit = previous->visible.lit;
	playback->alpha = previous->alpha;
	playback->offload = previous->offload;
	playback->offload.reason = NULL;
	if (playback->flash_guard && previous->flash_guard)
		flash_guard_continue(playback->flash_guard, previous->flash_guard);
	if (previous->fade_from && previous->leds.count == playback->leds.count) {
		playback->fade_from =
			xmemdup(previous->fade_from, playback->leds.count * sizeof(struct color));
		playback->fade = previous->fade;
	}
}

usec_t playback_time(const struct playback *playback, usec_t now)
{
	const struct chip_clock *clock = &playback->chip_clock;

	if (!clock->runs)
		return beat_clock_time(&playback->beat_clock, playback->start, now);
	return clock->origin + (usec_t)((double)(now - clock->since) * clock->rate);
}

usec_t playback_when(const struct playback *playback, usec_t time)
{
	const struct chip_clock *clock = &playback->chip_clock;

	if (time == USEC_NEVER)
		return USEC_NEVER;
	if (!clock->runs)
		return beat_clock_when(&playback->beat_clock, playback->start, time);
	return clock->since + (usec_t)ceil((double)(time - clock->origin) / clock->rate) + 1;
}

usec_t playback_end(const struct playback *playback)
{
	return playback_when(playback, effect_length(&playback->config.effect, &playback->layout));
}

bool playback_is_out_of_beats(const struct playback *playback)
{
	return effect_counts_beats(&playback->config.effect) &&
	       effect_is_finished(&playback->config.effect, &playback->layout,
	                          &(struct moment){ .beats = beats_so_far(playback) });
}

void playback_follow_chip(struct playback *playback, usec_t origin, double rate, usec_t now)
{
	playback->chip_clock = (struct chip_clock){ true, origin, now, rate };
	playback->moment.stop_after = 0;
}

void playback_follow_host(struct playback *playback, usec_t now)
{
	if (playback->chip_clock.runs || playback->moment.stop_after > 0)
		playback->next_render = now;
	if (playback->chip_clock.runs && !playback->config.effect.sync)
		playback->start = beat_clock_time(&playback->beat_clock, 0, now) -
		                  playback_time(playback, now);
	playback->chip_clock.runs = false;
	playback->moment.stop_after = 0;
}

void playback_stop_after(struct playback *playback, unsigned breaths)
{
	playback->moment.stop_after = breaths;
}

/* Brings `moment` to `now`, and renders it. */
static struct progress render(const struct playback *playback, struct moment *moment, usec_t now,
                              struct color *pixels)
{
	const struct effect *effect = &playback->config.effect;

	if (playback->drawn) {
		for (size_t i = 0; i < playback->leds.count; i++)
			pixels[i] = color_scale(playback->drawn[i], (float)effect->brightness);
		return (struct progress){ .next_change = USEC_NEVER };
	}
	moment->time = playback_time(playback, now);
	moment->beats = beats_so_far(playback);
	effect_listen(effect, moment);

	usec_t next = effect_render(effect, &playback->layout, moment, pixels);

	return (struct progress){
		.next_change = playback_when(playback, next),
		.animated =
			next < effect_length(effect, &playback->layout) || moment->stop_after > 0,
		.finished = effect_is_finished(effect, &playback->layout, moment),
	};
}

struct progress playback_render(struct playback *playback, usec_t now)
{
	follow_music(playback, now);
	return render(playback, &playback->moment, now, playback->pixels);
}

static struct color faded(const struct playback *playback, size_t index, struct color pixel,
                          usec_t now)
{
	if (!playback->fade_from)
		return pixel;
	return color_mix(playback->fade_from[index], pixel, ramp_at(&playback->fade, now));
}

void playback_peek(const struct playback *playback, usec_t now, struct color *pixels)
{
	struct moment moment = playback->moment;

	(void)render(playback, &moment, now, pixels);
	for (size_t i = 0; i < playback->leds.count; i++)
		pixels[i] = faded(playback, i, pixels[i], now);
}

void playback_paint(const struct playback *playback, usec_t now, struct color *picture)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, playback->leds.count);

	playback_peek(playback, now, pixels);
	for (size_t i = 0; i < playback->leds.count; i++)
		picture[playback->leds.items[i]] = pixels[i];
}

struct color playback_pixel(const struct playback *playback, size_t index, usec_t now)
{
	return faded(playback, index, playback->pixels[index], now);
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

void playback_cut_fades(struct playback *playback)
{
	playback->alpha.end = playback->fade.end = 0;
}

bool playback_has_clear(const struct playback *playback)
{
	for (size_t i = 0; playback->fade_from && i < playback->leds.count; i++)
		if (playback->fade_from[i].clear > 0)
			return true;
	return effect_has_clear(&playback->config.effect);
}

bool playback_is_fading(const struct playback *playback, usec_t now)
{
	return now < playback->alpha.end || now < playback->fade.end;
}

bool playback_moves(const struct playback *playback, usec_t now)
{
	return playback->progress.animated || playback_is_fading(playback, now) ||
	       playback_follows_sound(playback);
}

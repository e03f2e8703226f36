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
static void lay_out(struct show *show, const struct board *board)
{
	const struct effect *effect = &show->look.effect;
	CLEANUP(free) struct point *points = NEW(struct point, show->leds.count);
	bool placed = true;

	for (size_t i = 0; i < show->leds.count; i++) {
		const struct position *position = &board->leds[show->leds.items[i]].position;

		points[i] = (struct point){ position->x, position->y };
		placed &= position->is_set;
	}
	layout_init(&show->layout, placed ? points : NULL, show->leds.count, effect->direction,
	            effect->type->wants_grid);
}

static void find_chips(struct show *show, const struct board *board)
{
	bool seen[CONFIG_MAX_CHIPS] = { false };

	for (size_t i = 0; i < show->leds.count; i++) {
		size_t chip = board->leds[show->leds.items[i]].chip;

		if (!seen[chip])
			*APPEND(show->chips, show->chip_count) = chip;
		seen[chip] = true;
	}
}

/* Completes a show whose look has been made. */
static void set_up(struct show *show, const struct board *board, enum look_use use,
                   const struct led_list *leds)
{
	show->leds = (struct led_list){ xmemdup(leds->items, leds->count * sizeof(*leds->items)),
		                        leds->count };
	show->is_layer = use == LOOK_LAYER || use == LOOK_PIXELS;
	show->pixels = NEW(struct color, leds->count);
	show->drawn = use == LOOK_PIXELS ? NEW(struct color, leds->count) : NULL;
	show->exposed_leds = memset(NEW(bool, leds->count), true, leds->count);
	show->alpha = (struct ramp){ .to = (float)show->look.layer.opacity };
	lay_out(show, board);
	find_chips(show, board);
	(void)show_render(show, 0);
}

int show_new(const struct board *board, const struct request *request, enum look_use use,
             const struct led_list *leds, struct show **ret, struct problem *problem)
{
	CLEANUP(show_free) struct show *show = NEW(struct show, 1);
	int r = board_make_look(board, request->effect, &request->keys, use, &show->look, problem);

	if (r < 0)
		return r;
	set_up(show, board, use, leds);
	r = fit_check_demands(board, show, problem);
	if (r < 0)
		return r;
	*ret = TAKE(show);
	return 0;
}

/* Makes the look again without the keys that its refused first attempt had no use for. */
static int retry_look(const struct board *board, const struct request *request, enum look_use use,
                      struct look *look, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props useful = { 0 };

	for (size_t i = 0; i < request->keys.count; i++) {
		const struct prop *prop = &request->keys.items[i];

		if (!keys_find(look_keys, prop->key) || !look_ignores(look, prop->key))
			props_set(&useful, prop);
	}
	look_clear(look);
	return board_make_look(board, request->effect, &useful, use, look, problem);
}

int show_rebuild(const struct board *board, const struct request *request, enum look_use use,
                 const struct led_list *leds, struct show **ret, struct problem *problem)
{
	CLEANUP(show_free) struct show *show = NEW(struct show, 1);
	struct effect *effect = &show->look.effect;
	int r = board_make_look(board, request->effect, &request->keys, use, &show->look, problem);

	if (r == -EINVAL)
		r = retry_look(board, request, use, &show->look, problem);
	if (r < 0)
		return r;
	set_up(show, board, use, leds);
	if (effect->modulate == MODULATE_LINE_IN && fit_check_demands(board, show, problem) < 0)
		effect->modulate = MODULATE_NONE;
	*ret = TAKE(show);
	return 0;
}

int show_from_board(const struct board *board, const struct board_show *source, enum look_use use,
                    struct show **ret, struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	struct request request = { source->target, source->effect, source->keys };

	(void)target_resolve_present(board, source->target, &leds);
	return show_new(board, &request, use, &leds, ret, problem);
}

void show_free(struct show *show)
{
	if (!show)
		return;
	look_clear(&show->look);
	led_list_clear(&show->leds);
	layout_clear(&show->layout);
	free(show->chips);
	free(show->drawn);
	free(show->pixels);
	free(show->fade_from);
	free(show->exposed_leds);
	free(show->handover.obstacle);
	free(show);
}

void show_start(struct show *show, usec_t now, const struct levels *levels)
{
	show->start = now;
	show->first_beat = levels->beats;
	show->moment = (struct moment){ .levels = levels };
}

void show_continue(struct show *show, const struct show *previous)
{
	show->start = previous->start;
	show->first_beat = previous->first_beat;
	show->moment = previous->moment;
	show->lit = previous->lit;
	show->motion = previous->motion;
	show->alpha = previous->alpha;
	show->handover = previous->handover;
	show->handover.obstacle = NULL;
	if (previous->fade_from && previous->leds.count == show->leds.count) {
		show->fade_from =
			xmemdup(previous->fade_from, show->leds.count * sizeof(struct color));
		show->fade = previous->fade;
	}
}

usec_t show_time(const struct show *show, usec_t now)
{
	const struct handover *handover = &show->handover;

	if (!handover->on_chip)
		return now - show->start;
	return handover->origin + (usec_t)((double)(now - handover->since) * handover->rate);
}

usec_t show_when(const struct show *show, usec_t time)
{
	const struct handover *handover = &show->handover;

	if (time == USEC_NEVER)
		return USEC_NEVER;
	if (!handover->on_chip)
		return show->start + time;
	return handover->since + (usec_t)ceil((double)(time - handover->origin) / handover->rate) +
	       1;
}

static uint32_t beats_so_far(const struct show *show)
{
	return show->moment.levels ? show->moment.levels->beats - show->first_beat : 0;
}

bool show_is_out_of_beats(const struct show *show)
{
	return effect_counts_beats(&show->look.effect) &&
	       effect_is_finished(&show->look.effect, &show->layout,
	                          &(struct moment){ .beats = beats_so_far(show) });
}

usec_t show_render(struct show *show, usec_t now)
{
	const struct effect *effect = &show->look.effect;
	struct moment *moment = &show->moment;

	if (show->drawn) {
		for (size_t i = 0; i < show->leds.count; i++)
			show->pixels[i] = color_scale(show->drawn[i], (float)effect->brightness);
		return USEC_NEVER;
	}
	moment->time = show_time(show, now);
	moment->beats = beats_so_far(show);
	effect_listen(effect, moment);

	usec_t next = effect_render(effect, &show->layout, moment, show->pixels);

	show->animated = next < effect_length(effect, &show->layout) || moment->stop_after > 0;
	show->finished = effect_is_finished(effect, &show->layout, moment);
	return show_when(show, next);
}

float ramp_at(const struct ramp *ramp, usec_t now)
{
	if (now >= ramp->end)
		return ramp->to;

	float done = (float)(now - ramp->start) / (float)(ramp->end - ramp->start);

	return ramp->from + (ramp->to - ramp->from) * done;
}

struct color show_pixel(const struct show *show, size_t index, usec_t now)
{
	if (!show->fade_from)
		return show->pixels[index];
	return color_mix(show->fade_from[index], show->pixels[index], ramp_at(&show->fade, now));
}

void show_fade_from(struct show *show, const struct color *picture, usec_t now)
{
	free(show->fade_from);
	show->fade_from = NEW(struct color, show->leds.count);
	for (size_t i = 0; i < show->leds.count; i++)
		show->fade_from[i] = picture[show->leds.items[i]];
	show->fade = (struct ramp){ 0, 1, now, now + show->look.layer.fade };
}

void show_fade_to(struct show *show, float to, usec_t now)
{
	if (to != show->alpha.to)
		show->alpha = (struct ramp){ ramp_at(&show->alpha, now), to, now,
			                     now + show->look.layer.fade };
}

bool show_is_fading(const struct show *show, usec_t now)
{
	return now < show->alpha.end || now < show->fade.end;
}

bool show_moves(const struct show *show, usec_t now)
{
	return show->animated || show_is_fading(show, now) ||
	       (!show->finished && effect_follows_sound(&show->look.effect));
}

/* Which shows can be seen, and the picture that they make together. */
#include <string.h>

#include "daemon/engine/internal.h"

enum cover {
	COVER_NONE,
	COVER_PARTLY,
	COVER_OPAQUE
};

/*
 * A fade that begins while its chips are off has no light to start from. The old colour must not
 * show when they come on, so a base fades in from black, and a layer that fades out is gone at
 * once.
 */
static void fade_from_dark(struct engine *engine, struct playback *playback, usec_t now)
{
	bool base_begins = playback->fade_from && playback->fade.start >= engine->planned;
	bool layer_ends = now < playback->alpha.end && playback->alpha.to == 0 &&
	                  playback->alpha.start >= engine->planned;
	bool all_off = true;

	if (playback->lit || !(base_begins || layer_ends))
		return;
	for (size_t i = 0; i < playback->leds.count; i++) {
		bool off = !engine->outputs[engine->board->leds[playback->leds.items[i]].chip].on;

		if (off && base_begins)
			playback->fade_from[i] = COLOR_BLACK;
		all_off &= off;
	}
	if (all_off && layer_ends) {
		playback->alpha.end = now;
		engine_plan_by(engine, now);
	}
}

/* Looks at one show, from the top down. A base has only the LEDs that are still its own. */
static void expose(struct engine *engine, struct playback *playback, const struct base *base,
                   uint8_t *covers, usec_t now)
{
	fade_from_dark(engine, playback, now);

	const struct effect *effect = &playback->config.effect;
	bool fading_through = now < playback->alpha.end;
	bool present = playback->alpha.to > 0 || fading_through;
	enum cover cover = playback->alpha.to >= 1 && !fading_through ? COVER_OPAQUE : COVER_PARTLY;
	bool could_be_seen = false;

	playback->was_lit = playback->lit;
	playback->exposed = playback->overlaid = false;
	for (size_t i = 0; i < playback->leds.count; i++) {
		size_t led = playback->leds.items[i];
		bool own = !base || engine->base_of[led] == base;
		bool open = own && covers[led] != COVER_OPAQUE;

		playback->exposed_leds[i] = open && present;
		playback->exposed |= open && present;
		playback->overlaid |= own && covers[led] != COVER_NONE;
		could_be_seen |= open && engine->outputs[engine->board->leds[led].chip].on;
		if (open && present && !base)
			covers[led] = (uint8_t)cover;
	}
	playback->lit = could_be_seen && present;
	if (could_be_seen && (playback->config.layer.silence > 0 ||
	                      (present && !playback->finished && effect_follows_sound(effect))))
		engine->wants_levels = true;

	if (now >= playback->fade.end)
		free(TAKE(playback->fade_from));
	else
		engine_plan_by(engine, playback->fade.end);
	if (playback->exposed)
		*APPEND(engine->stack, engine->stack_count) = playback;
}

static void hide(struct playback *playback)
{
	playback->lit = playback->exposed = false;
}

void compose_expose(struct engine *engine, usec_t now)
{
	CLEANUP(free) uint8_t *covers = NEW(uint8_t, engine->board->led_count);

	engine->stack_count = 0;
	engine->wants_levels = false;
	for (size_t i = 0; i < engine->parked_count; i++)
		expose(engine, engine->parked[i], NULL, covers, now);
	for (size_t i = engine->layer_count; i-- > 0;) {
		if (engine->mode == ENGINE_RUNNING)
			expose(engine, engine->layers[i]->playback, NULL, covers, now);
		else
			hide(engine->layers[i]->playback);
	}
	for (size_t i = 0; i < engine->base_count; i++) {
		struct base *base = engine->bases[i];

		if (base->playback && engine->mode != ENGINE_PARKED_ON_CUE)
			expose(engine, base->playback, base, covers, now);
		else if (base->playback)
			hide(base->playback);
	}

	for (size_t low = 0, high = engine->stack_count; low + 1 < high; low++, high--) {
		struct playback *playback = engine->stack[low];

		engine->stack[low] = engine->stack[high - 1];
		engine->stack[high - 1] = playback;
	}
}

void compose_picture(struct engine *engine, usec_t now)
{
	memset(engine->picture, 0, engine->board->led_count * sizeof(struct color));
	for (size_t i = 0; i < engine->stack_count; i++) {
		const struct playback *playback = engine->stack[i];
		float alpha = ramp_at(&playback->alpha, now);

		for (size_t led = 0; led < playback->leds.count; led++) {
			struct color *pixel = &engine->picture[playback->leds.items[led]];

			if (playback->exposed_leds[led])
				*pixel = color_mix(*pixel, playback_pixel(playback, led, now), alpha);
		}
	}
}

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
static void fade_from_dark(struct engine *engine, struct show *show, usec_t now)
{
	bool base_begins = show->fade_from && show->fade.start >= engine->planned;
	bool layer_ends = now < show->alpha.end && show->alpha.to == 0 &&
	                  show->alpha.start >= engine->planned;
	bool all_off = true;

	if (show->lit || !(base_begins || layer_ends))
		return;
	for (size_t i = 0; i < show->leds.count; i++) {
		bool off = !engine->outputs[engine->board->leds[show->leds.items[i]].chip].on;

		if (off && base_begins)
			show->fade_from[i] = COLOR_BLACK;
		all_off &= off;
	}
	if (all_off && layer_ends) {
		show->alpha.end = now;
		engine_plan_by(engine, now);
	}
}

/* Looks at one show, from the top down. A base has only the LEDs that are still its own. */
static void expose(struct engine *engine, struct show *show, const struct base *base,
                   uint8_t *covers, usec_t now)
{
	fade_from_dark(engine, show, now);

	const struct effect *effect = &show->look.effect;
	bool fading_through = now < show->alpha.end;
	bool present = show->alpha.to > 0 || fading_through;
	enum cover cover = show->alpha.to >= 1 && !fading_through ? COVER_OPAQUE : COVER_PARTLY;
	bool could_be_seen = false;

	show->was_lit = show->lit;
	show->exposed = show->overlaid = false;
	for (size_t i = 0; i < show->leds.count; i++) {
		size_t led = show->leds.items[i];
		bool own = !base || engine->base_of[led] == base;
		bool open = own && covers[led] != COVER_OPAQUE;

		show->exposed_leds[i] = open && present;
		show->exposed |= open && present;
		show->overlaid |= own && covers[led] != COVER_NONE;
		could_be_seen |= open && engine->outputs[engine->board->leds[led].chip].on;
		if (open && present && !base)
			covers[led] = (uint8_t)cover;
	}
	show->lit = could_be_seen && present;
	if (could_be_seen && (show->look.layer.silence > 0 ||
	                      (present && !show->finished && effect_follows_sound(effect))))
		engine->wants_levels = true;

	if (now >= show->fade.end)
		free(TAKE(show->fade_from));
	else
		engine_plan_by(engine, show->fade.end);
	if (show->exposed)
		*APPEND(engine->stack, engine->stack_count) = show;
}

static void hide(struct show *show)
{
	show->lit = show->exposed = false;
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
			expose(engine, engine->layers[i]->show, NULL, covers, now);
		else
			hide(engine->layers[i]->show);
	}
	for (size_t i = 0; i < engine->base_count; i++) {
		struct base *base = engine->bases[i];

		if (base->show && engine->mode != ENGINE_PARKED_ON_CUE)
			expose(engine, base->show, base, covers, now);
		else if (base->show)
			hide(base->show);
	}

	for (size_t low = 0, high = engine->stack_count; low + 1 < high; low++, high--) {
		struct show *show = engine->stack[low];

		engine->stack[low] = engine->stack[high - 1];
		engine->stack[high - 1] = show;
	}
}

void compose_picture(struct engine *engine, usec_t now)
{
	memset(engine->picture, 0, engine->board->led_count * sizeof(struct color));
	for (size_t i = 0; i < engine->stack_count; i++) {
		const struct show *show = engine->stack[i];
		float alpha = ramp_at(&show->alpha, now);

		for (size_t led = 0; led < show->leds.count; led++) {
			struct color *pixel = &engine->picture[show->leds.items[led]];

			if (show->exposed_leds[led])
				*pixel = color_mix(*pixel, show_pixel(show, led, now), alpha);
		}
	}
}

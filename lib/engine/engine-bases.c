/* The calls of engine.h that concern bases. */
#include "lib/board/sections/daemon.h"
#include "lib/engine/engine-private.h"
#include "lib/engine/stack/adjust.h"
#include "lib/engine/stack/set-bases.h"

static int set_bases(struct engine *engine, size_t chip, const struct request *requests,
                     size_t count, bool afresh, usec_t fade, usec_t now, struct problem *problem)
{
	CLEANUP(free) struct checked_call *checked = NEW(struct checked_call, count);
	CLEANUP(free) struct base_call *calls = NEW(struct base_call, count);
	int r = 0;

	for (size_t i = 0; i < count && r >= 0; i++)
		r = call_check(&engine->offload.surroundings, chip, &requests[i], USE_BASE, NULL,
		               &checked[i], problem);
	for (size_t i = 0; i < count && r >= 0; i++) {
		const char *effect =
			board_find_effect(engine->board, requests[i].effect, problem)->name;

		bases_default_fade(engine->board, checked[i].playback, &requests[i].keys, fade);
		calls[i] = (struct base_call){ { checked[i].target, effect, requests[i].keys },
			                       TAKE(checked[i].playback) };
	}
	if (r >= 0)
		r = bases_set(&engine->stack.bases, calls, count, afresh, now, problem);
	if (r >= 0)
		engine_note_changes(engine, ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED);
	for (size_t i = 0; i < count; i++)
		checked_call_clear(&checked[i]);
	return r;
}

int engine_set_base(struct engine *engine, size_t chip, const struct request *request, usec_t now,
                    struct problem *problem)
{
	return set_bases(engine, chip, request, 1, false, FADE_DEFAULT, now, problem);
}

int engine_set_bases(struct engine *engine, const struct request *requests, size_t count,
                     bool afresh, usec_t fade, usec_t now, struct problem *problem)
{
	struct bases *bases = &engine->stack.bases;
	usec_t time = fade == FADE_DEFAULT ? board_daemon(engine->board)->fade : fade;
	CLEANUP(free) struct color *shown = afresh && time > 0 ? bases_draw(bases, now) : NULL;
	int r = set_bases(engine, NO_CHIP, requests, count, afresh, fade, now, problem);

	if (r >= 0 && shown)
		bases_fade_defaults(bases, shown, time, now);
	return r;
}

int engine_adjust(struct engine *engine, size_t chip, const char *target, const struct props *keys,
                  usec_t now, struct problem *problem)
{
	CLEAR_WITH(led_list_clear) struct led_list leds = { 0 };
	int r = target_resolve(engine->board, chip, target, &leds, problem);

	if (r >= 0)
		r = adjust_bases(&engine->stack.bases, &leds, keys, now, problem);
	if (r >= 0)
		engine_note_changes(engine, ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED);
	return r;
}

int engine_fill_zone(struct engine *engine, size_t zone, const struct props *keys, usec_t now,
                     struct problem *problem)
{
	int r = adjust_zone_keys(&engine->stack.bases, engine->board->zones[zone].base.name, keys,
	                         now, problem);

	if (engine->stack.bases.changed)
		engine_note_changes(engine, ENGINE_CHANGED_BASES);
	return r;
}

const struct zone_adjustment *engine_zone_adjustments(const struct engine *engine, size_t *count)
{
	*count = engine->stack.bases.adjustment_count;
	return engine->stack.bases.adjustments;
}

void engine_restore_adjustment(struct engine *engine, const char *zone, const struct props *keys,
                               usec_t now)
{
	adjust_restore(&engine->stack.bases, zone, keys, now);
	engine_note_changes(engine, ENGINE_CHANGED_BASES);
}

void engine_forget_adjustments(struct engine *engine, usec_t now)
{
	adjust_reset(&engine->stack.bases, now);
	engine_note_changes(engine, ENGINE_CHANGED_BASES | ENGINE_CHANGED_SAVED);
}

void engine_finish_restored_base(struct engine *engine)
{
	struct base *base = engine->stack.bases.items[engine->stack.bases.count - 1];

	base->finished = true;
	if (base->playback)
		base->playback->moment.is_over = true;
}

int engine_restore_base(struct engine *engine, const struct request *request, const char *chips,
                        usec_t now, struct problem *problem)
{
	engine_note_changes(engine, ENGINE_CHANGED_BASES);
	return bases_restore(&engine->stack.bases, request, chips, now, problem);
}

const struct base *const *engine_bases(const struct engine *engine, size_t *count)
{
	*count = engine->stack.bases.count;
	return (const struct base *const *)engine->stack.bases.items;
}

const struct base *engine_base_of(const struct engine *engine, size_t led)
{
	return engine->stack.bases.by_led[led];
}

struct color *engine_base_picture(const struct engine *engine, usec_t now)
{
	return bases_draw(&engine->stack.bases, now);
}

#include "lib/engine/stack/dimmers.h"

#include <math.h>

/* From off to full. More steps than these would not show, even with the current's help. */
#define VISIBLE_STEPS 2048

static void aim(struct dimmer *dimmer, const struct controls *master, const struct controls *own,
                bool always, usec_t fade, usec_t now)
{
	float level = master->power && own->power
	                      ? (float)(master->brightness * own->brightness) / 1e4F
	                      : 0;
	float lasting = (float)(master->lit_brightness * own->lit_brightness) / 1e4F;

	if (!always && level == dimmer->level.to && lasting == dimmer->lasting.to)
		return;
	dimmer->level = (struct ramp){ ramp_at(&dimmer->level, now), level, now, now + fade };
	dimmer->lasting = (struct ramp){ ramp_at(&dimmer->lasting, now), lasting, now, now + fade };
	if (dimmer->level.from == level && dimmer->lasting.from == lasting)
		dimmer->level.end = dimmer->lasting.end = now;
}

void dimmers_follow(struct dimmers *dimmers, const struct user_settings_list *list,
                    const struct user_settings *changed, usec_t fade, usec_t now)
{
	struct controls master = user_settings_controls(list, NULL);
	bool sets_power = changed && changed->power != SETTING_UNSET;

	for (size_t i = 0; i < dimmers->board->chip_count; i++) {
		const struct board_chip *chip = &dimmers->board->chips[i];

		dimmers->controls[i] = user_settings_controls(list, chip);
		aim(&dimmers->items[i], &master, &dimmers->controls[i],
		    sets_power && (!*changed->chip || text_equal(changed->chip, chip->name)), fade,
		    now);
	}
}

void dimmers_set_board(struct dimmers *dimmers, const struct board *board,
                       const struct user_settings_list *list)
{
	CLEANUP(free) struct dimmer *old = dimmers->items;

	dimmers->items = NEW(struct dimmer, board->chip_count);
	for (size_t i = 0; i < board->chip_count && old; i++) {
		size_t twin = board_find_chip(dimmers->board, board->chips[i].name);

		if (twin != NO_CHIP)
			dimmers->items[i] = old[twin];
	}
	dimmers->board = board;
	dimmers_follow(dimmers, list, NULL, 0, 0);
}

usec_t dimmers_plan(struct dimmers *dimmers, bool cut, usec_t now)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < dimmers->board->chip_count; i++) {
		struct dimmer *dimmer = &dimmers->items[i];

		if (cut)
			dimmer->level.end = dimmer->lasting.end = 0;
		dimmer->fades = now < dimmer->level.end;
		dimmer->is_on = dimmer->level.to > 0 || (dimmer->fades && dimmer->level.from > 0);
		dimmer->is_fully_on =
			dimmer->level.to > 0 &&
			(!dimmer->fades || dimmer->level.from >= dimmer->lasting.from);
		if (dimmer->fades)
			next = MIN(next, dimmer->level.end);
	}
	return next;
}

usec_t dimmer_step_time(const struct dimmer *dimmer)
{
	float distance = fmaxf(fabsf(dimmer->level.to - dimmer->level.from),
	                       fabsf(dimmer->lasting.to - dimmer->lasting.from));
	float highest = fmaxf(dimmer->lasting.to, dimmer->lasting.from);

	return (dimmer->level.end - dimmer->level.start) /
	       MAX(lrintf(VISIBLE_STEPS * distance / highest), 1);
}

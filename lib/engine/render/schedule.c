#include "lib/engine/render/schedule.h"

usec_t next_on_grid(usec_t fps, usec_t now)
{
	return ((now * fps / USEC_PER_SEC + 1) * USEC_PER_SEC + fps - 1) / fps;
}

static bool runs_in_software(const struct playback *playback)
{
	return playback->visible.lit && !playback->chip_clock.runs;
}

/* A step of an effect keeps its exact time, unless that would outrun the frame rate. */
static void set_next_render(struct playback *playback, unsigned fps, usec_t now, usec_t next)
{
	if (playback_is_fading(playback, now))
		next = now;
	playback->rendered = now;
	playback->next_render =
		next - now >= USEC_PER_SEC / fps ? next : MAX(next, next_on_grid(fps, now));
}

void schedule_render_all(const struct playback_list *visible, unsigned fps, usec_t now)
{
	for (size_t i = 0; i < visible->count; i++) {
		struct playback *playback = visible->items[i];

		playback->progress = playback_render(playback, now);
		set_next_render(playback, fps, now, playback->progress.next_change);
	}
}

bool schedule_render_due(const struct playback_list *visible, unsigned fps, usec_t time)
{
	for (size_t i = 0; i < visible->count; i++) {
		struct playback *playback = visible->items[i];

		if (!runs_in_software(playback) || playback->next_render > time)
			continue;

		struct progress progress = playback_render(playback, time);

		if (progress.animated != playback->progress.animated ||
		    progress.finished != playback->progress.finished)
			return false;
		set_next_render(playback, fps, time, progress.next_change);
	}
	return true;
}

usec_t schedule_next_frame(const struct playback_list *visible)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < visible->count; i++)
		if (runs_in_software(visible->items[i]))
			next = MIN(next, visible->items[i]->next_render);
	return next;
}

void schedule_sound_frame(const struct playback_list *visible, usec_t time)
{
	for (size_t i = 0; i < visible->count; i++)
		if (playback_follows_sound(visible->items[i]))
			visible->items[i]->next_render = MIN(visible->items[i]->next_render, time);
}

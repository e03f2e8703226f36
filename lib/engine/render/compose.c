#include "lib/engine/render/compose.h"

#include <string.h>

/* Blends `pixels` into the picture. If NULL, uses the pixels that the playback rendered last. */
static void lay_over(struct color *picture, const struct playback *playback,
                     const struct color *pixels, usec_t now)
{
	float alpha = ramp_at(&playback->alpha, now);

	for (size_t i = 0; i < playback->leds.count; i++) {
		struct color *below = &picture[playback->leds.items[i]];

		if (playback->visible.leds[i])
			*below = color_over(*below,
			                    pixels ? pixels[i] : playback_pixel(playback, i, now),
			                    alpha);
	}
}

/* Keeps the flash limit, and asks for a frame at the time when what was held back may show. */
static void guard_flashes(struct playback *playback, struct color *picture, usec_t now)
{
	if (!playback->flash_guard || now == USEC_NEVER)
		return;

	usec_t release = flash_guard_apply(playback->flash_guard, picture, now);

	playback->next_render = MIN(playback->next_render, release);
}

void compose(const struct playback_list *visible, usec_t now, struct color *picture,
             size_t led_count)
{
	memset(picture, 0, led_count * sizeof(*picture));
	for (size_t i = 0; i < visible->count; i++) {
		lay_over(picture, visible->items[i], NULL, now);
		guard_flashes(visible->items[i], picture, now);
	}
}

void compose_peek(const struct playback_list *visible, usec_t now, struct color *picture,
                  size_t led_count)
{
	CLEANUP(free) struct color *pixels = NEW(struct color, led_count);

	memset(picture, 0, led_count * sizeof(*picture));
	for (size_t i = 0; i < visible->count; i++) {
		playback_peek(visible->items[i], now, pixels);
		lay_over(picture, visible->items[i], pixels, now);
		if (visible->items[i]->flash_guard)
			flash_guard_peek(visible->items[i]->flash_guard, picture, now);
	}
}

struct color *picture_move_to(const struct board *board, const struct board *before,
                              const struct color *picture)
{
	struct color *moved = NEW(struct color, board->led_count);

	for (size_t i = 0; i < before->led_count; i++) {
		const struct name *led = names_find(&board->targets, before->leds[i].name);

		if (led && led->kind == TARGET_LED)
			moved[led->index] = picture[i];
	}
	return moved;
}

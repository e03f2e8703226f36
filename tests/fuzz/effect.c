/* The arguments of a call: a line each for the target, the effect and every KEY=VALUE. */
#include <string.h>

#include "lib/board/sections/effect.h"
#include "tests/fuzz/player.h"

static void read_keys(char *lines, struct props *keys)
{
	for (char *value; (value = strsep(&lines, "\n"));) {
		char *key = text_trim(strsep(&value, "="));

		reader_normalize_key(key);
		if (value)
			props_set(keys, &(struct prop){ .key = key, .value = text_trim(value) });
	}
}

static void render(const struct effect *effect)
{
	static const usec_t times[] = { 0, 1, 333333, 61 * USEC_PER_SEC,
		                        USEC_PER_SEC * 86400 * 3650 };
	CLEAR_WITH(layout_clear) struct layout layout;
	struct levels levels = { .level = 1, .bass = 0.5F, .beat = 1, .sound = true };
	struct color pixels[5];

	effect_lay_out(effect, &layout, NULL, ARRAY_SIZE(pixels));
	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		struct moment moment = { .time = times[i],
			                 .levels = &levels,
			                 .beats = (uint32_t)times[i] };

		effect_listen(effect, &moment);
		REQUIRE(effect_render(effect, &layout, &moment, pixels) >= times[i]);
		require_colors(pixels, ARRAY_SIZE(pixels));
	}
}

static bool make_config(const struct request *request, enum effect_use use)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct problem problem = { "" };

	if (board_make_config(fixture_board(), request->effect, &request->keys, use, &config,
	                      &problem) < 0) {
		require_explanation(&problem);
		return false;
	}
	if (use != USE_PIXELS)
		render(&config.effect);
	return true;
}

static void play(const struct request *request)
{
	CLEAR_WITH(player_clear) struct player player;
	struct problem problem = { "" };

	player_start(&player, fixture_board());
	if (engine_set_base(player.engine, NO_CHIP, request, 0, &problem) >= 0)
		require_round_trip(&player);
	else if (engine_play(player.engine, "layer", NO_CHIP, request, NULL,
	                     &(struct actor){ .client = ":1.1" }, 0, &problem) < 0)
		require_explanation(&problem);
	player_run(&player);
}

bool fuzz_effect(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = fixture_text(bytes, size);
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	char *lines = text;
	const char *target = strsep(&lines, "\n"), *effect = strsep(&lines, "\n");

	if (!effect)
		return false;
	read_keys(lines, &keys);

	struct request request = { target, effect, keys };

	(void)make_config(&request, USE_PIXELS);
	if (!make_config(&request, USE_LAYER))
		return false;
	play(&request);
	return true;
}

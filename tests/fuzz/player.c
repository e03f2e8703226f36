#include "tests/fuzz/player.h"

#include <string.h>

#include "daemon/state/format.h"
#include "lib/board/sections/input.h"

static void on_scene(void *userdata, size_t chip, const struct chip_scene *scene UNUSED,
                     bool resend_all UNUSED)
{
	const struct player *player = userdata;

	REQUIRE(chip < player->board->chip_count);
}

static void on_layer_ended(void *userdata UNUSED, const char *name, const char *reason UNUSED)
{
	REQUIRE(text_is_printable(name));
}

void player_start(struct player *player, const struct board *board)
{
	static const struct engine_events events = { on_scene, on_layer_ended, NULL };

	*player = (struct player){ .board = board };
	player->engine = engine_new(board, &events, player, 0);
	player->rules = rules_new(board, player->engine);
	player->scenes = scenes_new(board, player->engine, player->rules);
}

void player_clear(struct player *player)
{
	saved_inputs_clear(&player->inputs);
	scenes_free(player->scenes);
	rules_free(player->rules);
	engine_free(player->engine);
}

static bool has_same_address(void *board, size_t before, const struct board_chip *chip)
{
	return ((const struct board *)board)->chips[before].settings.address ==
	       chip->settings.address;
}

void player_reload(struct player *player, const struct board *board)
{
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff =
		board_diff_make(player->board, board, has_same_address, (void *)player->board);

	player->board = board;
	engine_set_board(player->engine, &diff, player->now);
	rules_set_board(player->rules, board, player->now);
	scenes_set_board(player->scenes, board);
	saved_inputs_apply(&player->inputs, board, player->rules);
}

static bool take_saved_changes(struct player *player)
{
	bool of_inputs = rules_take_changes(player->rules) & RULES_CHANGED_SAVED;
	bool of_scenes = scenes_take_changes(player->scenes) & SCENES_CHANGED_SAVED;
	bool of_engine = engine_take_changes(player->engine) & ENGINE_CHANGED_SAVED;

	if (of_inputs)
		saved_inputs_capture(&player->inputs, player->board, player->rules);
	return of_inputs || of_scenes || of_engine;
}

bool player_step(struct player *player, usec_t time)
{
	usec_t now = player->now += time;

	/* Asking to run again at once would have the daemon spin. */
	do {
		REQUIRE(rules_step(player->rules, now) > now);
	} while (scenes_step(player->scenes, now));
	REQUIRE(engine_step(player->engine, now) > now);

	CLEANUP(free) struct color *picture = engine_picture(player->engine, now);

	require_colors(picture, player->board->led_count);
	return take_saved_changes(player);
}

void player_run(struct player *player)
{
	static const usec_t times[] = { 0, 16667, 683333, 4300000, USEC_PER_SEC * 86400 * 400 };

	for (uint32_t step = 0; step < ARRAY_SIZE(times); step++) {
		struct levels levels = { .beats = step, .sound = step % 2 };

		for (size_t i = 0; i < LEVELS_VALUE_COUNT && levels.sound; i++)
			levels_set(&levels, i, (float)((i + step) % 4) / 3);
		levels.tempo = levels.sound ? (float)(70 + 30 * step) : 0;
		engine_set_levels(player->engine, &levels, player->now + times[step]);
		(void)player_step(player, times[step]);
	}
}

int player_set_input(struct player *player, size_t input, const char *text, struct problem *problem)
{
	const struct input *item = &board_inputs(player->board)->items[input];

	if (!item->has_source)
		return rules_set_input(player->rules, input, text, problem);
	if (item->kind == INPUT_EVENT) {
		rules_fire_event(player->rules, input, player->now);
		return 0;
	}
	rules_report(player->rules, input, *text ? text : NULL, *text ? "" : "it is missing", false,
	             player->now);
	if (board_input_sections(player->board)->sources[item->whole].kind == SOURCE_TIME)
		scenes_report_time(player->scenes, input,
		                   text_equal(text, "yes") ? 1 + player->now / USEC_PER_SEC : 0);
	return 0;
}

static struct state_owners owners_of(const struct player *player)
{
	return (struct state_owners){ player->engine, (struct saved_inputs *)&player->inputs,
		                      player->scenes };
}

char *player_save(const struct player *player)
{
	struct state_owners owners = owners_of(player);

	return state_format(&owners);
}

int player_restore(struct player *player, const char *bytes, size_t size, struct problem *problem)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	struct state_owners owners = owners_of(player);
	int r = state_restore(&owners, "state", bytes, size, player->now, &report, problem);

	require_printable(&report);
	saved_inputs_apply(&player->inputs, player->board, player->rules);
	return r;
}

void require_round_trip(const struct player *player)
{
	CLEAR_WITH(player_clear) struct player twin;
	CLEANUP(free) char *saved = player_save(player);
	struct problem problem;

	player_start(&twin, player->board);
	REQUIRE(player_restore(&twin, saved, strlen(saved), &problem) >= 0);

	CLEANUP(free) char *again = player_save(&twin);

	require_same_text(saved, again);
}

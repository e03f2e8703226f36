/* Configuration files, from bytes to a running board. A line "%%" starts the next file. */
#include <string.h>

#include "lib/board/sections/cue.h"
#include "lib/board/sections/input.h"
#include "lib/engine/dry-run.h"
#include "tests/fuzz/player.h"

#define NEXT_FILE "\n%%\n"

static void add_files(struct document *document, const char *bytes, size_t size,
                      struct report *report)
{
	static const char shipped[] = "[effect solid]\ntype = solid\n";
	const char *end = bytes + size;

	document_add_text(document, "shipped.ini", shipped, strlen(shipped), report);
	for (unsigned number = 1;; number++) {
		const char *cut =
			memmem(bytes, (size_t)(end - bytes), NEXT_FILE, strlen(NEXT_FILE));
		CLEANUP(free) char *name = xasprintf("%u.ini", number);

		document_add_text(document, name, bytes, (size_t)((cut ?: end) - bytes), report);
		if (!cut)
			return;
		bytes = cut + strlen(NEXT_FILE);
	}
}

static void start_cues(struct player *player)
{
	for (size_t i = 0; i < board_cues(player->board)->count; i++) {
		struct problem problem = { "" };

		if (engine_start_cue(player->engine, board_cues(player->board)->items[i].name,
		                     &(struct props){ 0 }, &(struct actor){ .admin = true },
		                     player->now, &problem) < 0)
			require_explanation(&problem);
	}
}

static void set_inputs(struct player *player)
{
	static const char *const texts[] = { "", "yes", "red", "40" };
	const struct inputs *inputs = board_inputs(player->board);

	for (size_t turn = 0; inputs->count > 0 && turn < ARRAY_SIZE(texts); turn++) {
		for (size_t i = 0; i < inputs->count; i++) {
			const struct input *input = &inputs->items[i];
			const char *text = input->values ? input->values[turn % input->value_count]
			                                 : texts[turn];
			struct problem problem = { "" };

			if (player_set_input(player, i, text, &problem) < 0)
				require_explanation(&problem);
		}
		(void)player_step(player, USEC_PER_SEC);
	}
}

static void apply_scenes(struct player *player)
{
	for (size_t i = 0; i < board_scenes(player->board)->count; i++) {
		struct problem problem = { "" };

		if (scenes_apply(player->scenes, board_scenes(player->board)->items[i].name,
		                 &(struct props){ 0 }, player->now, &problem) < 0)
			require_explanation(&problem);
		(void)player_step(player, USEC_PER_MSEC);
	}
}

static void run_board(const struct board *board)
{
	CLEAR_WITH(player_clear) struct player player;

	player_start(&player, board);
	(void)player_step(&player, 0);
	set_inputs(&player);
	apply_scenes(&player);
	start_cues(&player);
	player_reload(&player, board);
	player_run(&player);
	require_round_trip(&player);
}

bool fuzz_config(const uint8_t *bytes, size_t size)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(board_free) struct board *board = NULL;
	struct document document = { 0 };

	add_files(&document, (const char *)bytes, size, &report);

	int r = board_build(&document, &report, &board);

	if (r >= 0)
		r = dry_run_check_board(board, &report);
	REQUIRE((r < 0) == (report.errors > 0));
	require_printable(&report);
	if (r < 0)
		return false;

	/* sd-bus would refuse to send anything else. */
	for (size_t i = 0; i < board->chip_count; i++)
		REQUIRE(text_is_printable(board->chips[i].name) &&
		        text_is_utf8(board->chips[i].bus));
	for (size_t i = 0; i < board->led_count; i++)
		REQUIRE(text_is_printable(board->leds[i].name));
	run_board(board);
	return true;
}

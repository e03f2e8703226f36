/* A state file. Whatever is restored from it must show, and be saved without loss. */
#include "tests/fuzz/player.h"

static void apply_saved_scenes(struct player *player)
{
	for (size_t i = 0; i < player->scenes->saved.count; i++) {
		struct problem problem = { "" };

		if (scenes_apply(player->scenes, player->scenes->saved.items[i].name,
		                 &(struct props){ 0 }, player->now, &problem) < 0)
			require_explanation(&problem);
		(void)player_step(player, USEC_PER_MSEC);
	}
}

bool fuzz_state(const uint8_t *bytes, size_t size)
{
	CLEAR_WITH(player_clear) struct player player;
	struct problem problem = { "" };

	player_start(&player, fixture_board());

	CLEANUP(free) char *empty = player_save(&player);

	if (player_restore(&player, (const char *)bytes, size, &problem) < 0) {
		CLEANUP(free) char *after = player_save(&player);

		require_explanation(&problem);
		require_same_text(empty, after);
		return false;
	}
	require_round_trip(&player);
	player_run(&player);
	apply_saved_scenes(&player);
	require_round_trip(&player);
	return true;
}

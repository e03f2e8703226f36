/* The life of a daemon: a line for each call or event, as a verb, its words and then any keys. */
#include <errno.h>
#include <string.h>

#include "lib/board/sections/input.h"
#include "lib/value/words.h"
#include "tests/fuzz/player.h"

#define MAX_LINES 40 /* a longer input finds no more, and takes longer */
#define MAX_WORDS 3
#define LONGEST_WAIT (400.0 * 86400 * USEC_PER_SEC)

struct call {
	struct player *player;
	char *words[MAX_WORDS];
	struct props keys;
	usec_t now;
	struct problem problem;
};

static const struct actor user = { .client = ":1.1" };

static int set_effect(struct call *call)
{
	struct request request = { call->words[0], call->words[1], call->keys };

	return engine_set_base(call->player->engine, NO_CHIP, &request, call->now, &call->problem);
}

static int adjust(struct call *call)
{
	return engine_adjust(call->player->engine, NO_CHIP, call->words[0], &call->keys, call->now,
	                     &call->problem);
}

static int play(struct call *call)
{
	struct request request = { call->words[1], call->words[2], call->keys };

	return engine_play(call->player->engine, call->words[0], NO_CHIP, &request, NULL, &user,
	                   call->now, &call->problem);
}

static int start_cue(struct call *call)
{
	return engine_start_cue(call->player->engine, call->words[0], &call->keys, &user, call->now,
	                        &call->problem);
}

static int stop(struct call *call)
{
	return engine_stop(call->player->engine, call->words[0], &user, call->now, &call->problem);
}

static int set_input(struct call *call)
{
	size_t input =
		inputs_find(board_inputs(call->player->board), call->words[0], &call->problem);

	if (input == NO_INPUT)
		return -ENODATA;
	return player_set_input(call->player, input, call->words[1], &call->problem);
}

static int apply_scene(struct call *call)
{
	return scenes_apply(call->player->scenes, call->words[0], &call->keys, call->now,
	                    &call->problem);
}

static int save_scene(struct call *call)
{
	return scenes_save(call->player->scenes, call->words[0], &call->problem);
}

static int delete_scene(struct call *call)
{
	return scenes_delete(call->player->scenes, call->words[0], &call->problem);
}

static int reset(struct call *call)
{
	engine_reset(call->player->engine, call->now);
	rules_reset_inputs(call->player->rules);
	return 0;
}

static int reload(struct call *call)
{
	bool is_first = call->player->board == fixture_board();

	player_reload(call->player, is_first ? fixture_edited_board() : fixture_board());
	return 0;
}

static int suspend(struct call *call)
{
	engine_standby(call->player->engine, STAYS_SLEEP, "sleep", call->now);
	return 0;
}

static int resume(struct call *call)
{
	engine_wake(call->player->engine);
	return 0;
}

static int pass_time(struct call *call)
{
	double time;
	int r = value_parse(call->words[0], UNIT_TIME, &time, &call->problem);

	if (r >= 0)
		call->player->now += (usec_t)CLAMP(time, 0, LONGEST_WAIT);
	return r;
}

static const struct verb {
	const char *name;
	size_t word_count;
	int (*run)(struct call *call);
} verbs[] = {
	{ "effect", 2, set_effect }, { "adjust", 1, adjust },   { "play", 3, play },
	{ "cue", 1, start_cue },     { "stop", 1, stop },       { "set", 2, set_input },
	{ "scene", 1, apply_scene }, { "save", 1, save_scene }, { "delete", 1, delete_scene },
	{ "reset", 0, reset },       { "reload", 0, reload },   { "suspend", 0, suspend },
	{ "resume", 0, resume },     { "wait", 1, pass_time },
};

/* NULL if the line is no call. */
static const struct verb *read_call(char *line, struct call *call)
{
	const struct verb *verb = NULL;
	struct problem unused;
	char *word;

	if (words_take(&line, &word, &unused) <= 0)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		if (strcmp(word, verbs[i].name) == 0)
			verb = &verbs[i];
	for (size_t i = 0; verb && i < verb->word_count; i++)
		if (words_take(&line, &call->words[i], &unused) <= 0)
			return NULL;
	while (words_take(&line, &word, &unused) > 0)
		if (words_add_key(&call->keys, word, (struct origin){ 0 }, &unused) < 0)
			return NULL;
	return verb;
}

static void call_clear(struct call *call)
{
	props_clear(&call->keys);
}

/* Returns whether the line was a call that succeeded. */
static bool run_line(struct player *player, char *line)
{
	CLEAR_WITH(call_clear) struct call call = { player, .now = player->now };
	const struct verb *verb = read_call(line, &call);

	if (!verb)
		return false;

	CLEANUP(free) char *before = player_save(player);
	int r = verb->run(&call);

	if (r < 0) {
		CLEANUP(free) char *refused = player_save(player);

		require_explanation(&call.problem);
		require_same_text(before, refused);
	}
	/*
	 * A change that nobody reports would be lost in a power cut. A reload only renews each
	 * base's list of chips, as the next start would.
	 */
	if (!player_step(player, USEC_PER_MSEC) && verb->run != reload) {
		CLEANUP(free) char *after = player_save(player);

		require_same_text(before, after);
	}
	return r >= 0;
}

bool fuzz_calls(const uint8_t *bytes, size_t size)
{
	CLEANUP(free) char *text = fixture_text(bytes, size);
	CLEAR_WITH(player_clear) struct player player;
	char *lines = text;
	bool accepted = text;

	player_start(&player, fixture_board());
	(void)player_step(&player, 0);
	for (size_t count = 0; lines && *lines && count < MAX_LINES; count++)
		accepted &= run_line(&player, strsep(&lines, "\n"));
	require_round_trip(&player);
	player_run(&player);
	return accepted;
}

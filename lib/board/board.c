#include "lib/board/board.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>

#include "build-config.h"
#include "lib/board/builder.h"
#include "lib/board/target.h"

/* How far below the top of the build folder a program may lie. */
#define BUILD_DEPTH 4

/* Meson keeps a program's objects in NAME.p beside it, and never installs that folder. */
static bool is_in_build_folder(const char *program)
{
	CLEANUP(free) char *objects = xasprintf("%s.p/", program);

	return access(objects, F_OK) == 0;
}

/* The build leaves a link to the effects at its top, so no program has the source's path in it. */
const char *board_shipped_effects(void)
{
	static char found[PATH_MAX];
	CLEANUP(free) char *program = realpath("/proc/self/exe", NULL);
	char *folder = program && is_in_build_folder(program) ? program : NULL;

	for (int i = 0; folder && i < BUILD_DEPTH; i++) {
		folder = dirname(folder);

		CLEANUP(free) char *link = xasprintf("%s/isled-effects", folder);

		if (realpath(link, found))
			return found;
	}
	return ISLED_EFFECTS_DIR;
}

static void read_settings(const struct builder *builder, enum section_kind kind,
                          const struct key *keys, void *settings)
{
	const struct section_list *list = builder_sections(builder, kind);

	if (list->count > 0)
		(void)keys_apply(keys, &list->items->keys, list->items->origin, settings,
		                 builder->report);
	else
		keys_set_defaults(keys, settings);
}

static void spell_source(struct audio_settings *audio)
{
	static const char *const keywords[] = { AUDIO_DEFAULT_MONITOR, AUDIO_NO_SOURCE };

	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (text_equal(audio->source, keywords[i]))
			text_format(audio->source, sizeof(audio->source), "%s", keywords[i]);
}

int board_build(struct document *document, struct report *report, struct board **ret)
{
	CLEANUP(board_free) struct board *board = NEW(struct board, 1);
	struct builder builder = { .board = board, .report = report };

	document_finish(document);
	board->document = *document;
	*document = (struct document){ 0 };

	read_settings(&builder, SECTION_DAEMON, daemon_keys, &board->daemon);
	read_settings(&builder, SECTION_AUDIO, audio_keys, &board->audio);
	spell_source(&board->audio);
	build_chips(&builder);
	build_leds(&builder);
	build_zones(&builder);
	build_effects(&builder);
	if (report->errors == 0)
		note_doubts(&builder);
	free(builder.chips);
	if (report->errors > 0)
		return -EBADMSG;
	*ret = TAKE(board);
	return 0;
}

int board_load(const char *file, struct report *report, struct board **ret)
{
	static const char *const beside[] = { "effects", "conf.d" };
	struct document document = { 0 };

	document_add_folder(&document, board_shipped_effects(), report);
	if (file) {
		CLEANUP(free) char *copy = xstrdup(file);
		const char *parent = dirname(copy);

		document_add_file(&document, file, report);
		for (size_t i = 0; i < ARRAY_SIZE(beside); i++) {
			CLEANUP(free) char *folder = xasprintf("%s/%s", parent, beside[i]);

			document_add_folder(&document, folder, report);
		}
	}
	return board_build(&document, report, ret);
}

void board_free(struct board *board)
{
	if (!board)
		return;
	for (size_t i = 0; i < board->zone_count; i++) {
		props_clear(&board->zones[i].base.keys);
		led_list_clear(&board->zones[i].leds);
	}
	for (size_t i = 0; i < board->effect_count; i++)
		props_clear(&board->effects[i].keys);
	for (size_t i = 0; i < board->cue_count; i++)
		props_clear(&board->cues[i].keys);
	free(board->chips);
	free(board->leds);
	free(board->zones);
	free(board->effects);
	free(board->cues);
	names_clear(&board->targets);
	document_clear(&board->document);
	free(board);
}

size_t board_find_chip(const struct board *board, const char *name)
{
	const struct name *found = names_find(&board->targets, name);

	return found && found->kind == TARGET_CHIP ? found->index : NO_CHIP;
}

const struct board_effect *board_find_effect(const struct board *board, const char *name,
                                             struct problem *problem)
{
	const struct name *found =
		document_find(&board->document, SECTION_EFFECT, name, false, problem);

	return found ? &board->effects[found->index] : NULL;
}

bool board_effect_is_same(const struct board *before, const struct board *after, const char *name)
{
	struct problem unused;
	const struct board_effect *was = board_find_effect(before, name, &unused);
	const struct board_effect *is = board_find_effect(after, name, &unused);

	return was && is && props_equal(&was->keys, &is->keys, "description");
}

const struct placed_effect *board_find_cue(const struct board *board, const char *name,
                                           struct problem *problem)
{
	const struct name *found =
		document_find(&board->document, SECTION_CUE, name, false, problem);

	return found ? &board->cues[found->index] : NULL;
}

bool board_effect_is_moving_solid(const struct board_effect *effect)
{
	return text_equal(effect->name, "solid") &&
	       (!text_equal(props_get(&effect->keys, "type") ?: "", "solid") ||
	        props_find(&effect->keys, "modulate") || props_find(&effect->keys, "repeat"));
}

static bool asks_only_for_color(const struct props *keys)
{
	for (size_t i = 0; i < keys->count; i++)
		if (is_effect_key(keys->items[i].key) &&
		    choice_find("color|colors|brightness|description", keys->items[i].key) < 0)
			return false;
	return props_find(keys, "color") || props_find(keys, "colors");
}

const struct props *board_inherited_keys(const struct board_effect *effect,
                                         const struct props *keys)
{
	static struct prop type = { .key = "type", .value = "solid" };
	static const struct props still = { &type, 1 };

	return board_effect_is_moving_solid(effect) && asks_only_for_color(keys) ? &still
	                                                                         : &effect->keys;
}

int board_make_config(const struct board *board, const char *effect, const struct props *keys,
                      enum effect_use use, struct effect_config *config, struct problem *problem)
{
	static const struct board_effect pixels = { .name = "" };
	CLEAR_WITH(report_clear) struct report report = { 0 };
	const struct board_effect *found =
		use == USE_PIXELS ? &pixels : board_find_effect(board, effect, problem);

	*config = (struct effect_config){ 0 };
	if (!found)
		return -ENOENT;

	int r = effect_config_parse(board_inherited_keys(found, keys), keys, use,
	                            (struct origin){ 0 }, config, &report);

	return r < 0 ? problem_set(problem, r, "%s", report.findings[0].text) : 0;
}

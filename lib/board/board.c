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

/*
 * The folder of the shipped effects. A program in its build folder gets that of the source, by a
 * link there, so that no program contains the source's path.
 */
static const char *board_shipped_effects(void)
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

/* Reads the shipped effects, palettes and boards. */
static void board_add_shipped(struct document *document, struct report *report)
{
	static const char *const beside[] = { "palettes", "boards/by-name" };
	CLEANUP(free) char *effects = xstrdup(board_shipped_effects());

	document_add_folder(document, effects, report);

	/* The others lie beside the effects, in the source as in an installation. */
	const char *parent = dirname(effects);

	for (size_t i = 0; i < ARRAY_SIZE(beside); i++) {
		CLEANUP(free) char *folder = xasprintf("%s/%s", parent, beside[i]);

		document_add_folder(document, folder, report);
	}
	document->next_rank = 1;
}

int board_build(struct document *document, struct report *report, struct board **ret)
{
	CLEANUP(board_free) struct board *board = NEW(struct board, 1);
	struct builder builder = { .board = board, .report = report };

	document_finish(document);
	board->document = *document;
	*document = (struct document){ 0 };

	struct section_list *first = board->document.lists;
	struct section_list *end = first + board->document.list_count;

	for (struct section_list *list = first; list < end; list++) {
		list->data = xcalloc(1, list->type->data_size);
		if (list->type->build)
			list->type->build(&builder, list);
	}
	for (struct section_list *list = first; list < end; list++)
		if (list->type->link)
			list->type->link(&builder, list);
	for (struct section_list *list = first; list < end && report->errors == 0; list++)
		if (list->type->add_notes)
			list->type->add_notes(&builder, list);
	names_clear(&builder.broken_chips);
	names_clear(&builder.broken_leds);
	if (report->errors > 0)
		return -EBADMSG;
	*ret = TAKE(board);
	return 0;
}

int board_load(const char *file, struct report *report, struct board **ret)
{
	static const char *const beside[] = { "effects", "conf.d" };
	struct document document = { 0 };

	board_add_shipped(&document, report);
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
		placed_effect_clear(&board->zones[i].base);
		led_list_clear(&board->zones[i].leds);
	}
	for (size_t i = 0; i < board->chip_count; i++)
		chip_settings_clear(&board->chips[i].settings);
	free(board->chips);
	free(board->leds);
	free(board->zones);
	names_clear(&board->targets);
	document_clear(&board->document);
	free(board);
}

void board_print(struct board_printer *printer)
{
	const struct document *document = &printer->board->document;

	for (size_t i = 0; i < document->list_count; i++)
		if (document->lists[i].type->print)
			document->lists[i].type->print(printer, &document->lists[i]);
}

#include "lib/board/sections/scene.h"

#include <errno.h>
#include <math.h>

#include "lib/board/sections/input.h"
#include "lib/board/sections/scene-circles.h"
#include "lib/board/sections/scene-words.h"

#define MAX_SCENES 256
#define MAX_BASES 256
#define MAX_SCENE_LEDS 1000000

/* What the key table fills. */
struct scene_keys {
	const char *description, *when, *base, *set;
	struct brightness_steps brightness;
	enum scene_power power;
	usec_t fade;
};

static int parse_steps(const struct key *key UNUSED, const char *text, void *field,
                       struct problem *problem)
{
	struct brightness_steps steps = { 0 };
	double fraction;

	for (const char *rest = list_skip_separators(text); *rest;
	     rest = list_skip_separators(rest)) {
		const char *word = rest;

		if (!value_scan(&rest, UNIT_FRACTION, false, &fraction) || fraction < 0 ||
		    fraction > 1)
			return problem_set(problem, -EINVAL,
			                   "'%s' is not a brightness from 0%% to 100%%",
			                   EXCERPT(word));
		if (steps.count == SCENE_MAX_STEPS)
			return problem_set(problem, -E2BIG,
			                   "there are more than the limit of %d steps",
			                   SCENE_MAX_STEPS);
		/* A trace of light is not off. */
		steps.percents[steps.count++] = (unsigned)MAX(lround(fraction * 100), fraction > 0);
	}
	*(struct brightness_steps *)field = steps;
	return 0;
}

/* clang-format off */
static const struct key_type
	key_base  = { key_borrow_text, KEY_IS_LIST | KEY_TAKES_COLORS | KEY_HAS_QUOTES, .description = "a target, an effect and its keys" },
	key_set   = { key_borrow_text, KEY_IS_LIST | KEY_TAKES_COLORS | KEY_HAS_QUOTES, .description = "a list of NAME=VALUE" },
	key_steps = { parse_steps,                                 .description = "a list of fractions" };

#define FIELD(member) .offset = offsetof(struct scene_keys, member)
static const struct key keys[] = {
	{ "description", &key_text,      FIELD(description) },
	{ "when",        &key_condition, FIELD(when) },
	{ "base-N",      &key_base,      FIELD(base) },
	{ "set",         &key_set,       FIELD(set) },
	{ "brightness",  &key_steps,     FIELD(brightness) },
	{ "power",       &key_word,      FIELD(power), "keep", .choices = "keep|on|off|toggle" },
	{ "fade",        &key_time,      FIELD(fade),  RANGE(UNIT_TIME, "0", "24h") },
	{ 0 },
};
/* clang-format on */

static int compare_bases(const void *a, const void *b)
{
	return (int)((const struct scene_base *)a)->number -
	       (int)((const struct scene_base *)b)->number;
}

static void add_bases(struct builder *builder, const struct section *section,
                      struct board_scene *scene, struct quota *leds)
{
	for (size_t i = 0; i < section->keys.count; i++) {
		const struct prop *prop = &section->keys.items[i];
		unsigned number = key_number("base-N", prop->key);

		if (number > MAX_BASES)
			report_error(builder->report, prop->origin,
			             "%s is past the limit of %d bases", prop->key, MAX_BASES);
		else if (number > 0)
			scene_add_base(builder, scene, prop, leds);
	}
	if (scene->bases)
		qsort(scene->bases, scene->base_count, sizeof(*scene->bases), compare_bases);
}

static void link_scenes(struct builder *builder, struct section_list *list)
{
	struct quota leds = { "the scenes", "LEDs", .limit = MAX_SCENE_LEDS };
	struct board_scenes *scenes = list->data;

	*scenes = (struct board_scenes){ NEW(struct board_scene, list->count), list->count };
	for (size_t i = 0; i < list->count; i++) {
		const struct section *section = &list->items[i];
		struct board_scene *scene = &scenes->items[i];
		struct scene_keys given = { 0 };

		(void)keys_apply(keys, &section->keys, section->origin, &given, builder->report);
		*scene = (struct board_scene){
			.name = section->name,
			.description = given.description,
			.when = given.when,
			.fade = props_get(&section->keys, "fade"),
			.brightness = given.brightness,
			.power = given.power,
		};
		add_bases(builder, section, scene, &leds);
		if (given.set)
			scene_add_assignments(builder, scene, props_find(&section->keys, "set"));
		scene->condition = builder_parse_condition(builder, section, true);
	}
	scene_check_circles(builder, list);
}

static void add_notes(struct builder *builder, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct board_scene *scene = &board_scenes(builder->board)->items[i];

		if (scene->base_count + scene->assignment_count + scene->brightness.count == 0 &&
		    scene->power == SCENE_POWER_KEEP)
			report_note(builder->report, list->items[i].origin,
			            "'%s' sets nothing; give it base-1, set, brightness or power",
			            scene->name);
	}
}

static void print_base(const struct scene_base *base, FILE *out)
{
	(void)fprintf(out, "  base-%u: effect %s on %s\n", base->number, base->effect,
	              base->target);
	for (size_t i = 0; i < base->keys.count; i++)
		(void)fprintf(out, "    %s = %s\n", base->keys.items[i].key,
		              base->keys.items[i].value);
}

static void print(struct board_printer *printer, const struct section_list *list)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct board_scene *scene = &board_scenes(printer->board)->items[i];

		(void)fprintf(printer->out, "scene %s:\n", scene->name);
		for (const struct key *key = keys; key->name; key++)
			section_print_key(&list->items[i].keys, key, printer->out);
		for (size_t base = 0; base < scene->base_count; base++)
			print_base(&scene->bases[base], printer->out);
	}
}

static void clear(struct section_list *list)
{
	struct board_scenes *scenes = list->data;

	for (size_t i = 0; i < scenes->count; i++) {
		struct board_scene *scene = &scenes->items[i];

		for (size_t base = 0; base < scene->base_count; base++)
			props_clear(&scene->bases[base].keys);
		for (size_t string = 0; string < scene->string_count; string++)
			free(scene->strings[string]);
		free(scene->strings);
		free(scene->bases);
		free(scene->assignments);
		condition_free(scene->condition);
	}
	free(scenes->items);
}

const struct section_type scene_section = {
	.word = "scene",
	.limit = MAX_SCENES,
	.data_size = sizeof(struct board_scenes),
	.keys = keys,
	.link = link_scenes,
	.add_notes = add_notes,
	.print = print,
	.clear = clear,
};

const struct board_scene *board_find_scene(const struct board *board, const char *name)
{
	const struct name *found =
		names_find(&document_list(&board->document, "scene")->names, name);

	return found ? &board_scenes(board)->items[found->index] : NULL;
}

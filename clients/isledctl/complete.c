#include "clients/isledctl/complete.h"

#include <string.h>

#include "build-config.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/snapshot.h"
#include "lib/board/board.h"
#include "lib/board/sections/effect.h"
#include "lib/board/sections/palette.h"

#define COMMON_COLORS \
	"off white red orange gold yellow lime green teal cyan blue indigo purple magenta pink " \
	"2700K 4000K 6500K"
#define LAYER_KEYS "priority= duration= fade= opacity= silence="

/* The word being typed: what is settled ("ring," or "color="), and the part to complete. */
struct partial {
	const char *word;
	int settled;
};

static void offer(const struct partial *partial, const char *candidate, const char *description)
{
	CLEANUP(free) char *note = xstrdup(description);

	text_sanitize(note);
	if (text_after(candidate, partial->word + partial->settled) && text_is_printable(candidate))
		printf("%.*s%s%s%s\n", partial->settled, partial->word, candidate,
		       note[0] ? "\t" : "", note);
}

static void offer_words(const struct partial *partial, const char *words)
{
	CLEANUP(free) char *copy = xstrdup(words);

	for (char *rest = copy; rest;)
		offer(partial, strsep(&rest, " "), "");
}

static void offer_records(const struct partial *partial, json_object *board, const char *kind,
                          const char *description_key)
{
	JSON_FOR_EACH(record, json_field(board, kind))
		offer(partial, json_text(record, "name"), json_text(record, description_key));
}

static void offer_commands(const struct partial *partial)
{
	for (const struct command *command = commands; command->name; command++)
		offer(partial, command->name, command->summary);
}

static void offer_options(const struct partial *partial, const struct command_option *options)
{
	for (size_t i = 0; i < COMMAND_MAX_OPTIONS && options[i].name; i++) {
		CLEANUP(free) char *spelling = xasprintf("--%s", options[i].name);

		offer(partial, spelling, options[i].help);
	}
}

static void settle(struct partial *partial, char separator)
{
	const char *last = strrchr(partial->word, separator);

	partial->settled = last ? (int)(last + 1 - partial->word) : 0;
}

static void offer_targets(struct partial *partial, json_object *board)
{
	settle(partial, ',');
	offer(partial, "all", "");
	offer_records(partial, board, "zones", "");
	offer_records(partial, board, "chips", "model");

	/* The numbered LEDs would bury the rest, so they wait for their dot. */
	JSON_FOR_EACH(led, json_field(board, "leds"))
		if (!strchr(json_text(led, "name"), '.') ||
		    strchr(partial->word + partial->settled, '.'))
			offer(partial, json_text(led, "name"), "");
}

static void offer_effect_keys(struct partial *partial, json_object *board, const char *name)
{
	json_object *effect = json_find(json_field(board, "effects"), name);

	JSON_FOR_EACH(key, json_field(effect, "keys")) {
		CLEANUP(free) char *spelling = xasprintf("%s=", json_object_get_string(key));

		offer(partial, spelling,
		      json_text(json_field(effect, "values"), json_object_get_string(key)));
	}
}

static void offer_base_keys(struct partial *partial, json_object *board, const char *target)
{
	json_object *bases = json_field(board, "bases"), *own = json_find(bases, target);

	JSON_FOR_EACH(base, bases)
		if (!own || base == own)
			offer_effect_keys(partial, board, json_text(base, "effect"));
}

/* `name` is the argument before the keys, and `meaning` is what it stands for. */
static void offer_keys(struct partial *partial, json_object *board, const char *name,
                       enum meaning meaning)
{
	if (meaning == WORD_TARGET)
		offer_base_keys(partial, board, name);
	else if (meaning == WORD_CUE)
		offer_effect_keys(partial, board,
		                  json_text(json_find(json_field(board, "cues"), name), "effect"));
	else
		offer_effect_keys(partial, board, name);
}

static void offer_input_values(const struct partial *partial, json_object *input)
{
	JSON_FOR_EACH(value, json_field(input, "values"))
		offer(partial, json_object_get_string(value), "");
	if (choice_find("yes|no", json_text(input, "value")) >= 0 &&
	    json_length(json_field(input, "values")) == 0)
		offer_words(partial, "yes no");
}

static void offer_pins(const struct partial *partial, json_object *board, const char *before)
{
	json_object *chip = json_find(json_field(board, "chips"), before);

	if (!chip)
		offer_words(partial, "high low");
	JSON_FOR_EACH(channel, json_field(chip, "inputs"))
		offer(partial, json_object_get_string(channel), "input");
	JSON_FOR_EACH(channel, json_field(chip, "outputs"))
		offer(partial, json_object_get_string(channel), "output");
}

static json_object *describe_palettes(const struct palettes *palettes)
{
	json_object *records = json_object_new_array();

	for (size_t i = 0; i < palettes->count; i++) {
		json_object *record = json_object_new_object();

		json_set_text(record, "name", palettes->items[i].name);
		json_set_text(record, "description", palettes->items[i].description ?: "");
		json_object_array_add(records, record);
	}
	return records;
}

/* The effects and palettes that `render` would find, in the shape that a snapshot has them. */
static json_object *describe_effects(const char *file)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(board_free) struct board *board = NULL;
	json_object *snapshot = json_object_new_object(), *effects = json_object_new_array();

	json_object_object_add(snapshot, "effects", effects);
	if (board_load(file, &report, &board) < 0)
		return snapshot;
	json_object_object_add(snapshot, "palettes", describe_palettes(board_palettes(board)));
	for (size_t i = 0; i < board_effects(board)->count; i++) {
		CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
		const char *name = board_effects(board)->items[i].name;
		struct problem problem;

		if (board_make_config(board, name, &(struct props){ 0 }, USE_ZONE, &config,
		                      &problem) < 0)
			continue;

		json_object *effect = json_object_new_object(), *keys = json_object_new_array();

		for (const struct key *key = effect_keys(config.effect.type); key->name; key++)
			if (effect_config_takes(&config, key))
				json_object_array_add(
					keys, json_object_new_string(key_spell(key, 1).text));
		json_set_text(effect, "name", name);
		json_set_text(effect, "description", config.description ?: "");
		json_object_object_add(effect, "keys", keys);
		json_object_array_add(effects, effect);
	}
	return snapshot;
}

/* Keys and layers run on to the end of the line, so `*place` becomes that of the first one. */
static enum meaning word_at(const struct command *command, size_t *place)
{
	for (size_t i = 0; i < COMMAND_MAX_WORDS; i++) {
		enum meaning word = command->words[i];

		if (i == *place || word == WORD_KEYS || word == WORD_LAYER_KEYS ||
		    word == WORD_LAYERS) {
			*place = i;
			return word;
		}
	}
	return WORD_NONE;
}

static void offer_argument(struct partial *partial, const struct invocation *invocation)
{
	CLEAR_WITH(client_close)
	struct client client = { .session = invocation->session, .patient = true };
	CLEANUP(json_object_put) json_object *board = NULL;
	const struct command *command = invocation->command;
	size_t place = invocation->count;
	enum meaning word = word_at(command, &place);
	const char *before = place > 0 ? invocation->arguments[place - 1] : "";

	if (!command->standalone)
		(void)snapshot_fetch(&client, &board);
	else if (command->words[0] == WORD_EFFECT)
		board = describe_effects(invocation_option(invocation, "file"));
	if (command->takes_fade && !invocation->fade && invocation->count >= command->min_arguments)
		offer(partial, "fade=", "");
	switch (word) {
	case WORD_NONE:
		break;
	case WORD_CHIP:
		offer_records(partial, board, "chips", "model");
		break;
	case WORD_CHOICE:
		offer_words(partial, command->choices);
		break;
	case WORD_COLOR:
		offer_words(partial, COMMON_COLORS);
		break;
	case WORD_COMMAND:
		offer_commands(partial);
		break;
	case WORD_CUE:
		offer_records(partial, board, "cues", "description");
		break;
	case WORD_EFFECT:
		offer_records(partial, board, "effects", "description");
		break;
	case WORD_INPUT:
		offer_records(partial, board, "inputs", "value");
		break;
	case WORD_INPUT_VALUE:
		offer_input_values(partial, json_find(json_field(board, "inputs"), before));
		break;
	case WORD_KEYS:
	case WORD_LAYER_KEYS:
		if (text_after(partial->word, "color=")) {
			settle(partial, '=');
			offer_words(partial, COMMON_COLORS);
			break;
		}
		if (text_after(partial->word, "colors=")) {
			settle(partial, '=');
			offer_records(partial, board, "palettes", "description");
			break;
		}
		offer_keys(partial, board, before, command->words[place - 1]);
		if (!command->standalone)
			offer_words(partial, word == WORD_LAYER_KEYS ? LAYER_KEYS : "fade=");
		break;
	case WORD_LAYER:
	case WORD_LAYERS:
		offer_records(partial, board, "layers", "effect");
		break;
	case WORD_PIN:
		if (text_equal(invocation->arguments[0], "set") ||
		    (text_equal(invocation->arguments[0], "get") && place == 2))
			offer_pins(partial, board, before);
		break;
	case WORD_SCENE:
		offer_records(partial, board, "scenes", "description");
		break;
	case WORD_TARGET:
		offer_targets(partial, board);
		break;
	}
}

/* The value of one of render's options. Each of these names a section of the board. */
static void offer_option_value(struct partial *partial, const char *option, const char *file)
{
	static const struct {
		const char *option, *section, *suffix;
	} kinds[] = {
		{ "--cue", "cue", "" },     { "--scene", "scene", "" }, { "--set", "input", "=" },
		{ "--target", "zone", "" }, { "--target", "chip", "" },
	};
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(board_free) struct board *board = NULL;

	settle(partial, ',');
	if (strcmp(option, "--layout") == 0)
		offer_words(partial, "one ring 17x7");
	if (board_load(file ?: ISLED_CONFIG_FILE, &report, &board) < 0)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const struct section_list *list = document_list(&board->document, kinds[i].section);

		for (size_t j = 0; j < list->count && strcmp(option, kinds[i].option) == 0; j++) {
			CLEANUP(free)
			char *word = xasprintf("%s%s", list->items[j].name, kinds[i].suffix);

			offer(partial, word, "");
		}
	}
}

int complete(char **words)
{
	CLEAR_WITH(invocation_clear) struct invocation invocation = { .commands = commands };
	struct problem problem;
	char **last = words;

	if (!*last)
		return 0;
	while (last[1])
		last++;

	struct partial partial = { .word = TAKE(*last) };
	const char *option = NULL;

	if (last > words && choice_find("--cue|--scene|--set|--target|--layout", last[-1]) >= 0)
		option = TAKE(last[-1]);
	if (invocation_parse(&invocation, words, &problem) < 0 || invocation.program)
		return 0;
	if (option) {
		if (invocation.command && invocation.command->run == run_render)
			offer_option_value(&partial, option,
			                   invocation_option(&invocation, "file"));
	} else if (partial.word[0] == '-') {
		offer_options(&partial, global_options);
		if (invocation.command)
			offer_options(&partial, invocation.command->options);
	} else if (invocation.command) {
		offer_argument(&partial, &invocation);
	} else {
		offer_commands(&partial);
	}
	return 0;
}

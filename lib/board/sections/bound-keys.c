#include "lib/board/sections/bound-keys.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"
#include "lib/board/sections/key-filler.h"
#include "lib/board/sections/palette.h"
#include "lib/effects/step-key.h"

/* Inputs in one key that get stand-ins of their own. Any more share the first one's. */
#define MAX_OTHERS 3
/* The stand-ins below, and the key's default. */
#define PICKS (ARRAY_SIZE(stand_ins) + 1)

/* An input whose value is on trial. Every other input has a stand-in. */
struct trial {
	size_t input;
	const struct input_value *value;
	size_t others[MAX_OTHERS], other_count;
	struct input_value stand_ins[MAX_OTHERS];
};

/* Between them, these suit every key. */
static const char *const stand_ins[] = { "white", "100%", "1s", "1", "50%", "100" };

static bool is_on_trial(const struct trial *trial, size_t input)
{
	return trial->value && trial->input == input;
}

/* `other_count` if the input is not among them. */
static size_t find_other(const struct trial *trial, size_t input)
{
	size_t other = 0;

	while (other < trial->other_count && trial->others[other] != input)
		other++;
	return other;
}

static const struct input_value *look_up_trial(const void *userdata, size_t input)
{
	const struct trial *trial = userdata;
	size_t other = find_other(trial, input);

	if (is_on_trial(trial, input))
		return trial->value;
	return &trial->stand_ins[other < trial->other_count ? other : 0];
}

/* A step counts a mistake for each of its keys. */
static size_t count_mistakes(const struct board *board, const char *name, const char *text,
                             enum effect_use use)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEAR_WITH(step_clear_words) struct step step = { 0 };
	struct prop prop = { name, .value = text };
	struct problem unused;

	if (key_number("step-N", name) == 0)
		effect_config_check_values(board_palettes(board), &(struct props){ &prop, 1 }, use,
		                           &report);
	else if (key_step.parse(NULL, text, &step, &unused) >= 0)
		effect_config_check_values(board_palettes(board), &step.keys, USE_STEP, &report);
	else
		return SIZE_MAX;
	return report.errors;
}

/* Gives the first inputs in the text, apart from the one on trial, a stand-in each. */
static void find_others(const struct board *board, const char *text, struct trial *trial)
{
	struct reference reference;

	trial->other_count = 0;
	for (; trial->other_count < MAX_OTHERS &&
	       reference_find(text, board_inputs(board), &reference);
	     text = reference.end)
		if (!is_on_trial(trial, reference.input) &&
		    find_other(trial, reference.input) == trial->other_count)
			trial->others[trial->other_count++] = reference.input;
}

/* The digits of `mix` pick a stand-in for each of the others. False if the key lacks one. */
static bool pick_stand_ins(const struct key *key, size_t mix, struct trial *trial)
{
	struct problem unused;

	for (size_t i = 0; i < trial->other_count; i++, mix /= PICKS) {
		const char *text = mix % PICKS < ARRAY_SIZE(stand_ins) ? stand_ins[mix % PICKS]
		                                                       : key->fallback;

		if (!text || input_parse(&(struct input){ .name = "" }, text, &trial->stand_ins[i],
		                         &unused) < 0)
			return false;
	}
	return true;
}

/*
 * Fills a key with the value on trial, and with stand-ins. NULL if none makes the key valid. A step
 * gets those that suit it best, so that a mistake in one of its keys is not blamed on another.
 */
static char *fill_with_stand_ins(const struct board *board, const struct prop *prop,
                                 enum effect_use use, struct trial *trial)
{
	const struct key *key = find_bindable_key(prop->key);
	size_t mixes = 1, fewest = key->type == &key_step ? SIZE_MAX : 1;
	struct problem unused;
	char *best = NULL;

	find_others(board, prop->value, trial);
	for (size_t i = 0; i < trial->other_count; i++)
		mixes *= PICKS;
	for (size_t mix = 0; mix < mixes && fewest > 0; mix++) {
		CLEANUP(free) char *text = NULL;

		if (!pick_stand_ins(key, mix, trial) ||
		    fill_prop(&(struct filler){ board, look_up_trial, trial }, prop, &text,
		              &unused) < 0)
			continue;

		size_t mistakes = count_mistakes(board, prop->key, text, use);

		if (mistakes < fewest) {
			fewest = mistakes;
			free(best);
			best = TAKE(text);
		}
	}
	return best;
}

/* If no value makes the key valid, the text itself, so that the usual check says what is wrong. */
static const char *find_stand_in(struct builder *builder, const struct prop *prop,
                                 enum effect_use use)
{
	char *text = fill_with_stand_ins(builder->board, prop, use, &(struct trial){ 0 });

	return text ? builder_keep(builder, text) : prop->value;
}

/* Reports a `$NAME` that names no input, in a key that cannot take it as text. */
static bool names_unknown_input(struct builder *builder, const struct key *key,
                                const struct prop *prop)
{
	const struct inputs *inputs = board_inputs(builder->board);
	struct reference reference;

	if ((key->type->traits & KEY_IS_TEXT) || key->type == &key_step)
		return false;
	for (const char *dollar = prop->value; (dollar = strchr(dollar, '$')); dollar++) {
		const char *start = dollar + 1 + (dollar[1] == '{');
		CLEANUP(free) char *name = xstrndup(start, input_name_length(start));

		if (*name &&
		    !(reference_find(dollar, inputs, &reference) && reference.start == dollar))
			return !builder_refer(builder, "input", name, prop->origin);
	}
	return false;
}

/* Gives `keys` the stand-in wherever it has this very prop. Without one, it takes the prop out. */
static void replace(struct props *keys, const struct prop *prop, const char *stand_in)
{
	if (props_get(keys, prop->key) != prop->value)
		return;
	if (stand_in)
		props_set(keys, &(struct prop){ prop->key, stand_in, prop->origin });
	else
		props_remove(keys, prop->key);
}

static struct props share(const struct props *props)
{
	struct props copy = { 0 };

	for (size_t i = 0; i < props->count; i++)
		*APPEND(copy.items, copy.count) = props->items[i];
	return copy;
}

struct section section_with_stand_ins(struct builder *builder, const struct section *section,
                                      enum effect_use use, struct props *bound)
{
	struct section copy = *section;

	copy.earlier = share(&section->earlier);
	copy.latest = share(&section->latest);
	copy.keys = share(&section->keys);
	for (size_t i = 0; i < section->keys.count; i++) {
		const struct prop *prop = &section->keys.items[i];
		const struct key *key =
			strchr(prop->value, '$') ? find_bindable_key(prop->key) : NULL;
		const char *stand_in = NULL;
		struct reference unused;

		if (!key)
			continue;
		if (!names_unknown_input(builder, key, prop)) {
			if (!reference_find(prop->value, board_inputs(builder->board), &unused))
				continue;
			stand_in = find_stand_in(builder, prop, use);
			props_set(bound, prop);
		}
		replace(&copy.earlier, prop, stand_in);
		replace(&copy.latest, prop, stand_in);
		replace(&copy.keys, prop, stand_in);
	}
	return copy;
}

void section_copy_clear(struct section *section)
{
	props_clear(&section->earlier);
	props_clear(&section->latest);
	props_clear(&section->keys);
}

static void try_value(struct builder *builder, const struct placed_effect *placed,
                      enum effect_use use, size_t index, const char *text, struct origin origin)
{
	const struct input *input = &board_inputs(builder->board)->items[index];
	struct input_value value;
	struct problem problem;

	if (text && builder->report->errors == 0 &&
	    builder_count_effect_keys(builder, props_size(&placed->keys), origin) &&
	    input_parse(input, text, &value, &problem) >= 0 &&
	    bound_keys_check(builder->board, placed, use, index, &value, &problem) < 0)
		report_error(builder->report, origin, "'%s' can be '%s', and then: %s", input->name,
		             EXCERPT(text), problem.text);
}

static void link_input(struct builder *builder, struct placed_effect *placed, enum effect_use use,
                       size_t index, struct origin origin)
{
	const struct input *input = &board_inputs(builder->board)->items[index];

	for (size_t i = 0; i < placed->input_count; i++)
		if (placed->inputs[i] == index)
			return;
	*APPEND(placed->inputs, placed->input_count) = index;
	if (input->kind == INPUT_EVENT)
		report_error(builder->report, origin, "'%s' is an event, and has no value",
		             input->name);
	/* A condition may keep the cue from ever meeting some of the values. */
	if (placed->when && condition_uses(placed->when, index))
		return;
	try_value(builder, placed, use, index, input->fallback, origin);
	for (size_t i = 0; i < input->value_count; i++)
		try_value(builder, placed, use, index, input->values[i], origin);
}

static void link_modulator(struct builder *builder, struct placed_effect *placed,
                           enum effect_use use)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	struct problem unused;

	if (placed->effect && builder->report->errors == 0 &&
	    board_inputs(builder->board)->count > 0 &&
	    board_make_config(builder->board, placed->effect, &placed->keys, use, &config,
	                      &unused) >= 0 &&
	    config.effect.modulate == MODULATE_INPUT)
		link_input(builder, placed, use, config.effect.input, placed->origin);
}

void bound_keys_link(struct builder *builder, struct placed_effect *placed, enum effect_use use)
{
	struct reference reference;

	for (size_t i = placed->bound.count; i-- > 0;)
		if (!props_find(&placed->keys, placed->bound.items[i].key))
			props_remove(&placed->bound, placed->bound.items[i].key);
	for (size_t i = 0; i < placed->bound.count; i++)
		for (const char *text = placed->bound.items[i].value;
		     reference_find(text, board_inputs(builder->board), &reference);
		     text = reference.end)
			link_input(builder, placed, use, reference.input,
			           placed->bound.items[i].origin);
	link_modulator(builder, placed, use);
}

/* Lays texts over the placed effect's keys, frees them, and gives the result as a copy. */
static struct props merge_texts(const struct placed_effect *placed, char **texts)
{
	CLEAR_WITH(props_clear) struct props keys = share(&placed->keys);

	for (size_t i = 0; i < placed->bound.count; i++)
		if (texts[i])
			props_set(&keys,
			          &(struct prop){ placed->bound.items[i].key, .value = texts[i] });

	struct props copy = props_copy(&keys);

	for (size_t i = 0; i < placed->bound.count; i++)
		free(texts[i]);
	return copy;
}

int bound_keys_fill(const struct board *board, const struct placed_effect *placed,
                    reference_lookup_fn lookup, const void *userdata, struct props *ret,
                    struct problem *problem)
{
	CLEANUP(free) char **texts = NEW(char *, placed->bound.count);
	int r = 0;

	for (size_t i = 0; i < placed->bound.count && r >= 0; i++)
		r = fill_prop(&(struct filler){ board, lookup, userdata }, &placed->bound.items[i],
		              &texts[i], problem);
	*ret = merge_texts(placed, texts);
	if (r < 0)
		props_clear(ret);
	return r;
}

int bound_keys_check(const struct board *board, const struct placed_effect *placed,
                     enum effect_use use, size_t input, const struct input_value *value,
                     struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	CLEANUP(free) char **texts = NEW(char *, placed->bound.count);
	struct trial trial = { input, .value = value };
	struct trial alone = { input, value, .stand_ins = { *value } };
	int r = 0;

	for (size_t i = 0; i < placed->bound.count && r >= 0 && value->known; i++) {
		const struct prop *prop = &placed->bound.items[i];

		texts[i] = fill_with_stand_ins(board, prop, use, &trial);
		/* The text that the key refuses gives the best message. */
		if (!texts[i])
			r = fill_prop(&(struct filler){ board, look_up_trial, &alone }, prop,
			              &texts[i], problem);
	}

	CLEAR_WITH(props_clear) struct props keys = merge_texts(placed, texts);

	if (r >= 0)
		r = board_make_config(board, placed->effect, &keys, use, &config, problem);
	if (r >= 0 && config.effect.modulate == MODULATE_INPUT && config.effect.input == input &&
	    value->known && isnan(input_fraction(&board_inputs(board)->items[input], value)))
		return problem_set(problem, -EINVAL, "modulate: '%s' is not a number, yes or no",
		                   EXCERPT(value->text));
	return r;
}

#include "lib/board/sections/bound-keys.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"

/* One input's value on trial, with the rest unknown; or with NO_INPUT, the same value for all. */
struct trial {
	size_t input;
	struct input_value value;
};

static const struct input_value *look_up_trial(const void *userdata, size_t input)
{
	static const struct input_value unknown = { .number = NAN };
	const struct trial *trial = userdata;

	return trial->input == NO_INPUT || trial->input == input ? &trial->value : &unknown;
}

/* NULL if the key is not one in which `$NAME` counts. */
static const struct key *find_bindable_key(const char *name)
{
	return choice_find("type|based-on|description", name) < 0
	               ? keys_find(effect_keys(NULL), name)
	               : NULL;
}

static bool key_takes(const char *name, const char *text, enum effect_use use)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };

	effect_config_check_values(&(struct props){ &(struct prop){ name, .value = text }, 1 }, use,
	                           &report);
	return report.errors == 0;
}

/* If no value makes the key valid, the text itself, so that the usual check says what is wrong. */
static const char *find_stand_in(struct builder *builder, const struct key *key,
                                 const struct prop *prop, enum effect_use use)
{
	const char *const candidates[] = {
		"white", "100%", "1s", "1", key->fallback, "50%", "100"
	};
	struct problem unused;

	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++) {
		struct trial trial = { .input = NO_INPUT };
		CLEANUP(free) char *text = NULL;

		if (candidates[i] &&
		    input_parse(&(struct input){ .name = "" }, candidates[i], &trial.value,
		                &unused) >= 0 &&
		    references_fill(key, prop->value, board_inputs(builder->board), look_up_trial,
		                    &trial, &text, &unused) >= 0 &&
		    key_takes(prop->key, text, use))
			return builder_keep(builder, TAKE(text));
	}
	return prop->value;
}

/* Reports a `$NAME` that names no input, in a key that cannot take it as text. */
static bool names_unknown_input(struct builder *builder, const struct key *key,
                                const struct prop *prop)
{
	const struct inputs *inputs = board_inputs(builder->board);
	struct reference reference;

	if (key->type->traits & KEY_IS_TEXT)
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
			stand_in = find_stand_in(builder, key, prop, use);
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
	struct trial trial = { .input = index };
	struct problem problem;

	if (text && builder->report->errors == 0 &&
	    builder_count_effect_keys(builder, props_size(&placed->keys), origin) &&
	    input_parse(input, text, &trial.value, &problem) >= 0 &&
	    bound_keys_check(builder->board, placed, use, look_up_trial, &trial, &problem) < 0)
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
}

int bound_keys_fill(const struct board *board, const struct placed_effect *placed,
                    reference_lookup_fn lookup, const void *userdata, bool skip_unknown,
                    struct props *ret, struct problem *problem)
{
	CLEAR_WITH(props_clear) struct props keys = share(&placed->keys);
	CLEANUP(free) char **texts = NEW(char *, placed->bound.count);
	int r = 0;

	for (size_t i = 0; i < placed->bound.count && r >= 0; i++) {
		const struct prop *prop = &placed->bound.items[i];

		r = references_fill(find_bindable_key(prop->key), prop->value, board_inputs(board),
		                    lookup, userdata, &texts[i], problem);
		if (r >= 0)
			props_set(&keys, &(struct prop){ prop->key, .value = texts[i] });
		else if (r == -ENODATA && skip_unknown)
			r = 0;
	}
	if (r >= 0)
		*ret = props_copy(&keys);
	for (size_t i = 0; i < placed->bound.count; i++)
		free(texts[i]);
	return r;
}

int bound_keys_check(const struct board *board, const struct placed_effect *placed,
                     enum effect_use use, reference_lookup_fn lookup, const void *userdata,
                     struct problem *problem)
{
	CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	int r = bound_keys_fill(board, placed, lookup, userdata, true, &keys, problem);

	return r < 0 ? r : board_make_config(board, placed->effect, &keys, use, &config, problem);
}

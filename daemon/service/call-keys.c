#include "daemon/service/call-keys.h"

#include <errno.h>
#include <string.h>

#include "lib/effects/effect-keys.h"
#include "lib/util/memory.h"

#define MAX_KEYS 320
#define MAX_KEY_BYTES 64

void call_keys_clear(struct call_keys *keys)
{
	for (size_t i = 0; i < keys->string_count; i++)
		free(keys->strings[i]);
	free(keys->strings);
	props_clear(&keys->props);
}

static char *keep_trimmed(struct call_keys *keys, const char *text)
{
	return text_trim(*APPEND(keys->strings, keys->string_count) = xstrdup(text));
}

int call_keys_add(struct call_keys *keys, const char *name, const char *value,
                  struct problem *problem)
{
	if (keys->props.count == MAX_KEYS)
		return problem_set(problem, -E2BIG, "there are more than the limit of %d keys",
		                   MAX_KEYS);
	if (strlen(name) > MAX_KEY_BYTES)
		return problem_set(problem, -E2BIG,
		                   "the key '%.64s…' is longer than the limit of %d bytes", name,
		                   MAX_KEY_BYTES);
	if (strlen(value) > READER_MAX_LINE)
		return problem_set(problem, -E2BIG,
		                   "the value of '%s' is longer than the limit of %d KiB", name,
		                   READER_MAX_LINE >> 10);

	char *key = keep_trimmed(keys, name);

	reader_normalize_key(key);
	if (props_find(&keys->props, key))
		return problem_set(problem, -EINVAL, "'%s' is given twice; keep one", key);
	props_set(&keys->props, &(struct prop){ .key = key, .value = keep_trimmed(keys, value) });
	return 0;
}

int call_keys_read(sd_bus_message *call, struct call_keys *keys, struct problem *problem)
{
	const char *name, *value;
	int r = sd_bus_message_enter_container(call, 'a', "{ss}");

	while (r >= 0 && (r = sd_bus_message_read(call, "{ss}", &name, &value)) > 0)
		r = call_keys_add(keys, name, value, problem);
	return r;
}

int call_read_fade(sd_bus_message *call, usec_t *fade, struct problem *problem)
{
	CLEAR_WITH(call_keys_clear) struct call_keys keys = { 0 };
	struct effect_config config = { .layer.fade = *fade };
	int r = call_keys_read(call, &keys, problem);

	for (size_t i = 0; i < keys.props.count && r >= 0; i++) {
		const struct prop *prop = &keys.props.items[i];

		if (strcmp(prop->key, "fade") != 0)
			return problem_set(problem, -EINVAL,
			                   "unknown key '%s'; this takes only fade",
			                   EXCERPT(prop->key));
		r = key_parse(keys_find(effect_keys(NULL), "fade"), prop->value, &config, problem);
	}
	*fade = config.layer.fade;
	return r;
}

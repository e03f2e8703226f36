#include "clients/applet/lights/library.h"

#include <errno.h>

#include "lib/effects/steps.h"
#include "lib/util/memory.h"

/* The records own most of the texts. */
struct library {
	GArray *effects, *palette_records;
	struct props *keys; /* by effect */
	struct palettes palettes;
};

static void read_keys(struct props *keys, const struct record *effect)
{
	g_autoptr(GVariantIter) values = NULL;
	const char *key, *value;

	props_set(keys, &(struct prop){ .key = "type", .value = record_text(effect, "type") });
	g_variant_lookup(effect->fields, "values", "a{ss}", &values);
	while (values && g_variant_iter_loop(values, "{&s&s}", &key, &value))
		props_set(keys, &(struct prop){ .key = key, .value = value });
}

static struct library *library_new(GArray *effects, GArray *palettes)
{
	struct library *library = g_new(struct library, 1);

	*library = (struct library){
		.effects = g_array_ref(effects),
		.palette_records = g_array_ref(palettes),
		.keys = g_new0(struct props, effects->len),
		.palettes = { g_new0(struct named_palette, palettes->len), palettes->len },
	};
	for (size_t i = 0; i < effects->len; i++)
		read_keys(&library->keys[i], records_at(effects, i));
	for (size_t i = 0; i < palettes->len; i++) {
		g_autofree const char **colors = record_words(records_at(palettes, i), "colors");

		library->palettes.items[i].name = records_at(palettes, i)->name;
		library->palettes.items[i].colors = g_strjoinv(" ", (char **)colors);
	}
	return library;
}

void library_free(struct library *library)
{
	for (size_t i = 0; i < library->effects->len; i++)
		props_clear(&library->keys[i]);
	for (size_t i = 0; i < library->palettes.count; i++)
		g_free((char *)library->palettes.items[i].colors);
	g_free(library->keys);
	g_free(library->palettes.items);
	g_array_unref(library->effects);
	g_array_unref(library->palette_records);
	g_free(library);
}

bool library_update(struct library **library, GArray *effects, GArray *palettes)
{
	if (*library && (*library)->effects == effects && (*library)->palette_records == palettes)
		return false;
	g_clear_pointer(library, library_free);
	*library = library_new(effects, palettes);
	return true;
}

static int find_keys(const void *data, const char *name, const struct props *given G_GNUC_UNUSED,
                     const struct props **ret, struct problem *problem)
{
	const struct library *library = data;
	const struct record *effect = records_find(library->effects, name);

	if (!effect)
		return problem_set(problem, -ENOENT, "unknown effect");
	*ret = &library->keys[effect - records_at(library->effects, 0)];
	return 0;
}

bool library_make(const struct library *library, const char *effect, const struct props *given,
                  struct effect_config *config)
{
	struct step_library steps = { &library->palettes, find_keys, library };
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEAR_WITH(props_clear) struct props keys = { 0 };
	struct origin nowhere = { 0 };
	struct problem unused;
	const struct props *own = NULL;

	if (find_keys(library, effect, given, &own, &unused) < 0)
		return false;

	/* As inherited keys, which may be without a use. */
	effect_config_override(&keys, own);
	effect_config_override(&keys, given);
	return effect_config_parse(&library->palettes, &keys, &(struct props){ 0 }, USE_BASE,
	                           nowhere, config, &report) >= 0 &&
	       steps_link(&steps, config, &nowhere, &unused) >= 0;
}

#include "clients/applet/stage/selection.h"

#include "lib/value/value.h"

struct _Selection {
	GObject parent;
	Remote *remote;
	GArray *leds, *groups;
	GArray *zones, *chips; /* what the groups were made from */
	GVariant *listed;      /* the groups, to compare */
	GHashTable *names;     /* of the chosen LEDs; empty for all */
	char *group;           /* its name, or NULL */
	char *target, *label;
};

G_DEFINE_TYPE(Selection, selection, G_TYPE_OBJECT)

static bool has_just(const struct record *group, GHashTable *names)
{
	g_autofree const char **leds = record_words(group, "leds");
	size_t count = 0;

	while (leds[count] && g_hash_table_contains(names, leds[count]))
		count++;
	return count > 0 && !leds[count] && count == g_hash_table_size(names);
}

/* Whether "bar.8" follows "bar.7" in a range. With leading zeros it might not. */
static bool follows(const char *name, const char *before)
{
	struct range range;

	if (!range_parse(before, &range) || range.first != range.last)
		return false;

	g_autofree char *own = g_strdup_printf("%s%u", range.prefix.text, range.last);
	g_autofree char *next = g_strdup_printf("%s%u", range.prefix.text, range.last + 1);

	return g_str_equal(own, before) && g_str_equal(next, name);
}

/* With ranges, since a target has a limit and people read it in `isledctl status`. */
static char *spell_target(Selection *selection)
{
	g_autoptr(GPtrArray) chosen = g_ptr_array_new();
	GString *target = g_string_new(NULL);

	for (size_t i = 0; i < selection->leds->len; i++)
		if (selection_holds(selection, records_at(selection->leds, i)->name))
			g_ptr_array_add(chosen, (void *)records_at(selection->leds, i)->name);
	for (size_t first = 0, last; first < chosen->len; first = last + 1) {
		struct range range;

		for (last = first; last + 1 < chosen->len &&
		                   follows(chosen->pdata[last + 1], chosen->pdata[last]);)
			last++;
		g_string_append_printf(target, "%s%s", first > 0 ? " " : "",
		                       (char *)chosen->pdata[first]);
		if (last > first && range_parse(chosen->pdata[last], &range))
			g_string_append_printf(target, "..%u", range.last);
	}
	return g_string_free(target, FALSE);
}

/* A group's own name is the better target, since it has the order in which effects run. */
static void describe(Selection *selection, const struct record *group)
{
	size_t count = g_hash_table_size(selection->names);

	if (!group && count == selection->leds->len)
		g_hash_table_remove_all(selection->names);
	for (size_t i = 0; !group && i < selection->groups->len; i++)
		if (has_just(records_at(selection->groups, i), selection->names))
			group = records_at(selection->groups, i);
	g_free(selection->group);
	g_free(selection->target);
	g_free(selection->label);
	selection->group = group ? g_strdup(group->name) : NULL;
	if (selection_is_all(selection)) {
		selection->target = g_strdup("all");
		selection->label = g_strdup("all LEDs");
	} else {
		selection->target = group ? g_strdup(group->name) : spell_target(selection);
		selection->label = group || count == 1 ? g_strdup(selection->target)
		                                       : g_strdup_printf("%zu LEDs", count);
	}
	g_signal_emit_by_name(selection, "changed");
}

static void set_names(Selection *selection, const char *const *names)
{
	g_hash_table_remove_all(selection->names);
	for (size_t i = 0; names && names[i]; i++)
		g_hash_table_add(selection->names, g_strdup(names[i]));
}

void selection_choose_names(Selection *selection, const char *const *names)
{
	set_names(selection, names);
	describe(selection, NULL);
}

void selection_choose(Selection *selection, const bool *chosen)
{
	set_names(selection, NULL);
	for (size_t i = 0; i < selection->leds->len; i++)
		if (chosen[i])
			g_hash_table_add(selection->names,
			                 g_strdup(records_at(selection->leds, i)->name));
	describe(selection, NULL);
}

void selection_choose_group(Selection *selection, const struct record *group)
{
	g_autofree const char **names = group ? record_words(group, "leds") : NULL;

	set_names(selection, names);
	describe(selection, group);
}

static void add_groups(GVariantBuilder *groups, const GArray *records, const char *field,
                       const char *note)
{
	for (size_t i = 0; i < records->len; i++) {
		const struct record *record = records_at(records, i);
		g_autofree const char **leds = record_words(record, field);
		g_autofree char *label = g_strconcat(record->name, note, NULL);

		if (*leds)
			g_variant_builder_add_parsed(groups,
			                             "(%s, {'leds': <%^as>, 'label': <%s>})",
			                             record->name, leds, label);
	}
}

static GVariant *list_groups(Remote *remote)
{
	GVariantBuilder groups;

	g_variant_builder_init(&groups, G_VARIANT_TYPE("a(sa{sv})"));
	add_groups(&groups, remote_list(remote, "Zones"), "leds", "");
	if (remote_list(remote, "Chips")->len > 1)
		add_groups(&groups, remote_list(remote, "Chips"), "Leds", " (chip)");
	return g_variant_builder_end(&groups);
}

static bool update_groups(Selection *selection)
{
	bool zones = records_update(&selection->zones, remote_list(selection->remote, "Zones"));
	bool chips = records_update(&selection->chips, remote_list(selection->remote, "Chips"));

	if ((!zones && !chips) ||
	    !variant_update(&selection->listed, list_groups(selection->remote)))
		return false;
	g_array_unref(selection->groups);
	selection->groups = records_unpack(selection->listed);
	return true;
}

static void refresh(Selection *selection)
{
	GArray *leds = remote_list(selection->remote, "Leds");

	if (leds->len == 0)
		return;

	bool other_leds = records_update(&selection->leds, leds);

	if (!update_groups(selection) && !other_leds)
		return;
	if (selection_group(selection)) {
		selection_choose_group(selection, selection_group(selection));
		return;
	}

	g_autofree bool *chosen = g_new0(bool, leds->len);

	for (size_t i = 0; i < leds->len; i++)
		chosen[i] = selection_holds(selection, records_at(leds, i)->name);
	selection_choose(selection, chosen);
}

GArray *selection_leds(Selection *selection)
{
	return selection->leds;
}

GArray *selection_groups(Selection *selection)
{
	return selection->groups;
}

bool selection_holds(Selection *selection, const char *led)
{
	return selection_is_all(selection) || g_hash_table_contains(selection->names, led);
}

size_t selection_count(Selection *selection)
{
	return g_hash_table_size(selection->names) ?: selection->leds->len;
}

bool selection_is_all(Selection *selection)
{
	return g_hash_table_size(selection->names) == 0;
}

const struct record *selection_group(Selection *selection)
{
	return records_find(selection->groups, selection->group);
}

const char *selection_target(Selection *selection)
{
	return selection->target;
}

const char *selection_label(Selection *selection)
{
	return selection->label;
}

static void selection_finalize(GObject *object)
{
	Selection *selection = APPLET_SELECTION(object);

	g_array_unref(selection->leds);
	g_array_unref(selection->groups);
	g_clear_pointer(&selection->zones, g_array_unref);
	g_clear_pointer(&selection->chips, g_array_unref);
	g_clear_pointer(&selection->listed, g_variant_unref);
	g_hash_table_unref(selection->names);
	g_free(selection->group);
	g_free(selection->target);
	g_free(selection->label);
	G_OBJECT_CLASS(selection_parent_class)->finalize(object);
}

static void selection_class_init(SelectionClass *class)
{
	G_OBJECT_CLASS(class)->finalize = selection_finalize;
	g_signal_new("changed", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
	             G_TYPE_NONE, 0);
}

static void selection_init(Selection *selection)
{
	selection->leds = records_unpack(NULL);
	selection->groups = records_unpack(NULL);
	selection->names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

Selection *selection_new(Remote *remote)
{
	Selection *selection = g_object_new(selection_get_type(), NULL);

	selection->remote = remote;
	describe(selection, NULL);
	g_signal_connect_object(remote, "refresh", G_CALLBACK(refresh), selection,
	                        G_CONNECT_SWAPPED);
	return selection;
}

#include "clients/applet/tray/entries.h"

#include "clients/applet/sleep-timer.h"

static const unsigned brightness_steps[] = { 100, 75, 50, 25, 10 };

struct list {
	GPtrArray *entries;
	GActionGroup *actions;
	const char *submenu; /* the key of the one being filled, or NULL */
};

static struct entry *add(struct list *list, const char *key, const char *label)
{
	struct entry *entry = g_new(struct entry, 1);

	*entry = (struct entry){ .key = g_strdup(key),
		                 .parent = list->submenu,
		                 .label = g_strdup(label),
		                 .enabled = true };
	g_ptr_array_add(list->entries, entry);
	return entry;
}

static struct entry *add_action(struct list *list, const char *label, const char *action,
                                GVariant *parameter)
{
	g_autoptr(GVariant) target = parameter ? g_variant_ref_sink(parameter) : NULL;
	g_autofree char *key = g_action_print_detailed_name(action, target);
	struct entry *entry = add(list, key, label);

	entry->enabled = g_action_group_get_action_enabled(list->actions, action);
	return entry;
}

static void add_radio(struct list *list, const char *label, const char *action, unsigned value,
                      unsigned present)
{
	struct entry *entry = add_action(list, label, action, g_variant_new_uint32(value));

	entry->toggle = "radio";
	entry->on = value == present;
}

static void open_submenu(struct list *list, const char *key, const char *label, bool enabled)
{
	list->submenu = NULL;

	struct entry *entry = add(list, key, label);

	entry->is_submenu = true;
	entry->enabled = enabled;
	list->submenu = key;
}

static void add_names(struct list *list, const char *label, const char *action,
                      const GArray *records)
{
	open_submenu(list, action, label, records->len > 0);
	for (size_t i = 0; i < records->len; i++) {
		const char *name = records_at(records, i)->name;
		g_autoptr(GString) plain = g_string_new(name);

		g_string_replace(plain, "_", "__", 0); /* one would mark a shortcut */
		add_action(list, plain->str, action, g_variant_new_string(name));
	}
}

static void add_brightness(struct list *list, Remote *remote)
{
	open_submenu(list, "brightness", "_Brightness", remote_has_daemon(remote));
	for (size_t i = 0; i < G_N_ELEMENTS(brightness_steps); i++) {
		g_autofree char *label = g_strdup_printf("%u%%", brightness_steps[i]);

		add_radio(list, label, "brightness", brightness_steps[i],
		          remote_brightness(remote));
	}
}

static void add_sleep_timer(struct list *list)
{
	GAction *timer = g_action_map_lookup_action(G_ACTION_MAP(list->actions), "sleep");
	g_autoptr(GVariant) seconds = g_action_get_state(timer);

	open_submenu(list, "sleep", sleep_timer_label(timer) ?: "Sleep _Timer", true);
	for (const struct sleep_choice *choice = sleep_choices; choice->label; choice++)
		add_radio(list, choice->label, "sleep", choice->seconds,
		          g_variant_get_uint32(seconds));
}

static void add_separator(struct list *list, const char *key)
{
	list->submenu = NULL;
	add(list, key, NULL);
}

GPtrArray *entries_list(Remote *remote, GActionGroup *actions)
{
	struct list list = { g_ptr_array_new_with_free_func(entry_free), actions, NULL };

	add_action(&list, "_Open", "open", NULL);
	add_separator(&list, "before the lights");

	struct entry *power = add_action(&list, "_Power", "power", NULL);

	power->toggle = "checkmark";
	power->on = remote_power(remote);
	add_brightness(&list, remote);
	add_names(&list, "_Scenes", "scene", remote_list(remote, "Scenes"));
	add_names(&list, "_Effects", "effect", remote_list(remote, "Effects"));
	add_sleep_timer(&list);
	add_separator(&list, "after the lights");
	add_action(&list, "_Undo", "undo", NULL);
	add_action(&list, "_Quit", "quit", NULL);
	return list.entries;
}

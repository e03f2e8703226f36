#include "clients/applet/actions.h"

static void switch_power(Remote *remote, GVariant *unused G_GNUC_UNUSED)
{
	remote_set_power(remote, !remote_power(remote), NULL);
}

static void set_brightness(Remote *remote, GVariant *percent)
{
	remote_set_brightness(remote, MIN(g_variant_get_uint32(percent), 100));
}

static void apply_scene(Remote *remote, GVariant *name)
{
	g_autofree char *title =
		g_strdup_printf("the scene “%s”", g_variant_get_string(name, NULL));

	remote_change(remote, CHANGE_STEP, title, "ApplyScene",
	              g_variant_new("(@sa{ss})", name, NULL));
}

static void set_effect(Remote *remote, GVariant *name)
{
	g_autofree char *title =
		g_strconcat(g_variant_get_string(name, NULL), " on all LEDs", NULL);

	remote_change(remote, CHANGE_STEP, title, "SetEffect",
	              g_variant_new("(s@sa{ss})", "all", name, NULL));
}

static void restore_defaults(Remote *remote, GVariant *unused G_GNUC_UNUSED)
{
	remote_change(remote, CHANGE_STEP, "going back to the defaults", "RollBack",
	              g_variant_new("(ua{ss})", 0, NULL));
}

static void undo(Remote *remote, GVariant *unused G_GNUC_UNUSED)
{
	remote_change(remote, CHANGE_UNDO, NULL, NULL, NULL);
}

static void redo(Remote *remote, GVariant *unused G_GNUC_UNUSED)
{
	remote_change(remote, CHANGE_REDO, NULL, NULL, NULL);
}

/* A change that is under way may add a step. */
static bool can_undo(Remote *remote)
{
	return remote_next_title(remote, CHANGE_UNDO) || remote_is_changing(remote);
}

static bool can_redo(Remote *remote)
{
	return remote_next_title(remote, CHANGE_REDO);
}

static const struct {
	const char *name, *parameter;
	void (*run)(Remote *remote, GVariant *parameter);
	bool (*can_run)(Remote *remote);
} actions[] = {
	{ "power", NULL, switch_power, remote_has_daemon },
	{ "brightness", "u", set_brightness, remote_has_daemon },
	{ "scene", "s", apply_scene, remote_has_daemon },
	{ "effect", "s", set_effect, remote_has_daemon },
	{ "defaults", NULL, restore_defaults, remote_has_daemon },
	{ "undo", NULL, undo, can_undo },
	{ "redo", NULL, redo, can_redo },
};

static void enable(Remote *remote, GActionMap *map)
{
	for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
		g_simple_action_set_enabled(
			G_SIMPLE_ACTION(g_action_map_lookup_action(map, actions[i].name)),
			actions[i].can_run(remote));
}

void actions_add(GActionMap *map, Remote *remote)
{
	for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
		g_autoptr(GSimpleAction) action = g_simple_action_new(
			actions[i].name, (const GVariantType *)actions[i].parameter);

		g_signal_connect_object(action, "activate", G_CALLBACK(actions[i].run), remote,
		                        G_CONNECT_SWAPPED);
		g_action_map_add_action(map, G_ACTION(action));
	}
	g_signal_connect_object(remote, "changed", G_CALLBACK(enable), map, 0);
	enable(remote, map);
}

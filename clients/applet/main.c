/* isled-applet: a window and a tray icon for isledd. */
#include <glib-unix.h>
#include <locale.h>

#include "build-config.h"
#include "clients/applet/actions.h"
#include "clients/applet/autostart.h"
#include "clients/applet/names.h"
#include "clients/applet/sleep-timer.h"
#include "clients/applet/tray/tray.h"
#include "clients/applet/window/theme.h"
#include "clients/applet/window/window.h"
#include "lib/util/log.h"

#define EXIT_USAGE 2
#define TRAY_WAIT_MSEC 4000 /* the panel may be restarting, or start after us at login */

struct applet {
	gboolean session, hidden, version;
	GtkApplication *application;
	Remote *remote;
	GtkWindow *window;
	struct tray *tray;
	unsigned tray_wait;
	GAction *sleep_timer;
	bool hosted;    /* a panel shows the icon */
	bool lingering; /* closed with no icon, and there only for the sleep timer */
};

static void open_window(struct applet *applet)
{
	g_clear_handle_id(&applet->tray_wait, g_source_remove);
	applet->lingering = false;
	gtk_window_present(applet->window);
}

static void on_no_tray(void *data)
{
	struct applet *applet = data;

	applet->tray_wait = 0;
	open_window(applet);
}

static void await_tray(struct applet *applet)
{
	applet->tray_wait = g_timeout_add_once(TRAY_WAIT_MSEC, on_no_tray, applet);
}

static void quit(struct applet *applet)
{
	g_application_quit(G_APPLICATION(applet->application));
}

static gboolean on_signal(void *applet)
{
	quit(applet);
	return G_SOURCE_CONTINUE;
}

static void quit_if_done(struct applet *applet)
{
	if (applet->lingering && !sleep_timer_label(applet->sleep_timer) &&
	    !remote_is_changing(applet->remote))
		quit(applet);
}

static gboolean on_close(struct applet *applet)
{
	gtk_widget_set_visible(GTK_WIDGET(applet->window), FALSE);
	applet->lingering = !applet->hosted;
	quit_if_done(applet);
	return GDK_EVENT_STOP;
}

/* The window may stay hidden only while the icon can bring it back. */
static void on_tray(void *data, bool hosted)
{
	struct applet *applet = data;

	g_clear_handle_id(&applet->tray_wait, g_source_remove);
	applet->hosted = hosted;
	applet->lingering = false;
	if (!hosted && !gtk_widget_get_visible(GTK_WIDGET(applet->window)))
		await_tray(applet);
}

/* The tray has nowhere to show why the daemon refused. */
static void on_answered(struct applet *applet, const char *refusal)
{
	if (refusal && !mirror_is_watched(remote_mirror(applet->remote)))
		open_window(applet);
}

static void on_autostart(struct applet *applet, GVariant *on, GSimpleAction *action)
{
	const char *id = g_application_get_application_id(G_APPLICATION(applet->application));
	const char *command =
		applet->session ? "isled-applet --hidden --session" : "isled-applet --hidden";
	g_autoptr(GError) error = NULL;

	if (autostart_set(id, command, g_variant_get_boolean(on), &error))
		g_simple_action_set_state(action, on);
	window_show_refusal(applet->window, error ? error->message : NULL);
}

static void add_action(struct applet *applet, GSimpleAction *action, const char *signal,
                       GCallback run)
{
	g_signal_connect_swapped(action, signal, run, applet);
	g_action_map_add_action(G_ACTION_MAP(applet->application), G_ACTION(action));
	g_object_unref(action);
}

static void add_actions(struct applet *applet)
{
	static const char *const keys[][4] = {
		{ "app.quit", "<Control>q" },
		{ "window.close", "<Control>w" },
		{ "app.undo", "<Control>z" },
		{ "app.redo", "<Control><Shift>z", "<Control>y" },
	};
	GtkApplication *application = applet->application;
	bool starts = autostart_is_on(g_application_get_application_id(G_APPLICATION(application)));

	actions_add(G_ACTION_MAP(application), applet->remote);
	applet->sleep_timer = sleep_timer_new(applet->remote);
	g_action_map_add_action(G_ACTION_MAP(application), applet->sleep_timer);
	add_action(applet, g_simple_action_new("open", NULL), "activate", G_CALLBACK(open_window));
	add_action(applet, g_simple_action_new("quit", NULL), "activate", G_CALLBACK(quit));
	add_action(applet,
	           g_simple_action_new_stateful("autostart", NULL, g_variant_new_boolean(starts)),
	           "change-state", G_CALLBACK(on_autostart));
	for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
		gtk_application_set_accels_for_action(application, keys[i][0], &keys[i][1]);
}

static void on_startup(struct applet *applet)
{
	GtkApplication *application = applet->application;
	GDBusConnection *session = g_application_get_dbus_connection(G_APPLICATION(application));

	theme_start(session);
	applet->remote = remote_new(applet->session ? G_BUS_TYPE_SESSION : G_BUS_TYPE_SYSTEM);
	add_actions(applet);
	applet->window = window_new(application, applet->remote, applet->sleep_timer);
	g_signal_connect_swapped(applet->window, "close-request", G_CALLBACK(on_close), applet);
	g_signal_connect_swapped(applet->remote, "answered", G_CALLBACK(on_answered), applet);
	g_signal_connect_swapped(applet->remote, "changed", G_CALLBACK(quit_if_done), applet);
	if (session)
		applet->tray = tray_new(session, applet->remote, G_ACTION_GROUP(application),
		                        on_tray, applet);
}

/* At the start, and whenever the program is run again. */
static void on_activate(struct applet *applet)
{
	if (applet->hidden)
		await_tray(applet);
	else
		open_window(applet);
	applet->hidden = FALSE;
}

static void on_shutdown(struct applet *applet)
{
	g_clear_handle_id(&applet->tray_wait, g_source_remove);
	g_clear_pointer(&applet->tray, tray_free);
	g_signal_handlers_disconnect_by_data(applet->remote, applet);
	gtk_window_destroy(applet->window);
	g_action_map_remove_action(G_ACTION_MAP(applet->application), "sleep");
	g_clear_object(&applet->sleep_timer);
	g_clear_object(&applet->remote);
}

static bool parse_options(struct applet *applet, int argc, char **argv)
{
	const GOptionEntry entries[] = {
		{ "session", 0, 0, G_OPTION_ARG_NONE, &applet->session,
		  "Look for the daemon on the session bus", NULL },
		{ "hidden", 0, 0, G_OPTION_ARG_NONE, &applet->hidden,
		  "Start with only the tray icon", NULL },
		{ "version", 0, 0, G_OPTION_ARG_NONE, &applet->version, "Show the version", NULL },
		{ 0 },
	};
	g_autoptr(GOptionContext) context = g_option_context_new(NULL);
	g_autoptr(GError) error = NULL;

	g_option_context_set_summary(context,
	                             "A window and a tray icon for the LEDs that isledd drives.");
	g_option_context_add_main_entries(context, entries, NULL);
	if (!g_option_context_parse(context, &argc, &argv, &error))
		log_error("%s; see isled-applet --help", error->message);
	else if (argc > 1)
		log_error("Unexpected argument '%s'; see isled-applet --help", argv[1]);
	return !error && argc <= 1;
}

int main(int argc, char **argv)
{
	struct applet applet = { 0 };

	(void)setlocale(LC_ALL, "");
	log_setup(false);
	if (!parse_options(&applet, argc, argv))
		return EXIT_USAGE;
	if (applet.version) {
		g_print("isled-applet %s\n", ISLED_VERSION);
		return EXIT_SUCCESS;
	}
	if (!gtk_init_check()) {
		log_error("Cannot open a display. In a terminal, 'isledctl watch' shows the LEDs");
		return EXIT_FAILURE;
	}

	/* One applet may run for each bus. */
	g_autoptr(GtkApplication) application = gtk_application_new(
		applet.session ? APPLET_ID ".Session" : APPLET_ID, G_APPLICATION_DEFAULT_FLAGS);

	applet.application = application;
	g_set_application_name(APPLET_TITLE);
	g_application_set_resource_base_path(G_APPLICATION(application), APPLET_RESOURCES);
	g_signal_connect_swapped(application, "startup", G_CALLBACK(on_startup), &applet);
	g_signal_connect_swapped(application, "activate", G_CALLBACK(on_activate), &applet);
	g_signal_connect_swapped(application, "shutdown", G_CALLBACK(on_shutdown), &applet);
	g_unix_signal_add(SIGTERM, on_signal, &applet);
	g_unix_signal_add(SIGINT, on_signal, &applet);
	return g_application_run(G_APPLICATION(application), 0, NULL);
}

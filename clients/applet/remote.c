#include "clients/applet/remote.h"

#include <string.h>

#include "protocol/dbus/names.h"

#define SET_PROPERTY "org.freedesktop.DBus.Properties.Set"

/* The daemon announces its lists a little after it answers. Until then they would undo an edit. */
#define SETTLE_MSEC 150
#define RETRY_MSEC 2000

struct change {
	const char *method;
	char *subject; /* a property, a target or a layer */
	GVariant *arguments;
};

struct _Remote {
	GObject parent;
	GBusType bus;
	unsigned name_watch, announcement, settling, retry;
	GCancellable *cancellable; /* of all that was asked of the present daemon */
	GDBusObjectManager *objects;
	IsledManager *manager;
	struct trouble trouble;
	GQueue changes; /* the head has been sent */
	bool watched;
	bool failed; /* the daemon is there, but could not be read */
};

G_DEFINE_TYPE(Remote, remote, G_TYPE_OBJECT)

static void change_free(void *data)
{
	struct change *change = data;

	g_free(change->subject);
	g_variant_unref(change->arguments);
	g_free(change);
}

static void reconnect(void *data);

static void announce(void *data)
{
	Remote *remote = data;

	remote->announcement = 0;
	if (!remote->watched)
		g_clear_handle_id(&remote->retry, g_source_remove);
	else if (remote->failed && !remote->retry)
		remote->retry = g_timeout_add_once(RETRY_MSEC, reconnect, remote);
	g_signal_emit_by_name(remote, "changed");
	if (remote->watched && g_queue_is_empty(&remote->changes) && !remote->settling)
		g_signal_emit_by_name(remote, "refresh");
}

/* Merges a run of changes into one signal. A timeout, since a busy preview starves idle sources. */
static void announce_soon(Remote *remote)
{
	if (remote->announcement)
		return;
	remote->announcement = g_timeout_add_once(0, announce, remote);
}

static void set_trouble(Remote *remote, const char *headline, const char *advice)
{
	g_free(remote->trouble.advice);
	remote->trouble = (struct trouble){ headline, g_strdup(advice) };
	announce_soon(remote);
}

static void forget_daemon(Remote *remote)
{
	g_cancellable_cancel(remote->cancellable);
	g_clear_object(&remote->cancellable);
	g_clear_handle_id(&remote->retry, g_source_remove);
	g_queue_clear_full(&remote->changes, change_free);
	if (remote->objects)
		g_signal_handlers_disconnect_by_data(remote->objects, remote);
	g_clear_object(&remote->manager);
	g_clear_object(&remote->objects);
	remote->failed = false;
}

static void fail_to_connect(Remote *remote, GError *error)
{
	bool denied = g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED);

	if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
		return;
	g_dbus_error_strip_remote_error(error);
	remote->failed = true;
	set_trouble(remote, denied ? "No permission to see the LEDs" : "isledd does not answer",
	            error->message);
}

static void on_manager(GObject *source G_GNUC_UNUSED, GAsyncResult *result, void *data)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(IsledManager) manager = isled_manager_proxy_new_finish(result, &error);
	Remote *remote = data;

	if (!manager) {
		fail_to_connect(remote, error);
	} else if (!isled_manager_get_leds(manager)) {
		remote->failed = true;
		set_trouble(remote, "isledd does not answer", "It did not describe its LEDs.");
	} else {
		remote->manager = g_steal_pointer(&manager);
		g_signal_connect_object(remote->manager, "g-properties-changed",
		                        G_CALLBACK(announce_soon), remote, G_CONNECT_SWAPPED);
		set_trouble(remote, NULL, NULL);
	}
}

static void on_objects(GObject *source G_GNUC_UNUSED, GAsyncResult *result, void *data)
{
	static const char *const signals[] = { "object-added", "object-removed",
		                               "interface-proxy-properties-changed" };
	g_autoptr(GError) error = NULL;
	GDBusObjectManager *objects = isled_object_manager_client_new_finish(result, &error);
	Remote *remote = data;

	if (!objects) {
		fail_to_connect(remote, error);
		return;
	}
	remote->objects = objects;
	for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
		g_signal_connect_swapped(objects, signals[i], G_CALLBACK(announce_soon), remote);

	GDBusObjectManagerClient *client = G_DBUS_OBJECT_MANAGER_CLIENT(objects);

	isled_manager_proxy_new(g_dbus_object_manager_client_get_connection(client),
	                        G_DBUS_PROXY_FLAGS_GET_INVALIDATED_PROPERTIES,
	                        g_dbus_object_manager_client_get_name(client), ISLED_MANAGER_PATH,
	                        remote->cancellable, on_manager, remote);
}

/* The proxies are tied to the unique name, so they never mix two daemons or start one. */
static void on_appeared(GDBusConnection *connection, const char *name G_GNUC_UNUSED,
                        const char *owner, void *data)
{
	Remote *remote = data;

	remote->cancellable = g_cancellable_new();
	isled_object_manager_client_new(connection, G_DBUS_OBJECT_MANAGER_CLIENT_FLAGS_NONE, owner,
	                                ISLED_MANAGER_PATH, remote->cancellable, on_objects,
	                                remote);
}

static void on_vanished(GDBusConnection *connection, const char *name G_GNUC_UNUSED, void *data)
{
	Remote *remote = data;
	bool session = remote->bus == G_BUS_TYPE_SESSION;

	forget_daemon(remote);
	if (!connection)
		set_trouble(remote, "D-Bus is out of reach",
		            session ? "The applet could not connect to the session bus."
		                    : "The applet could not connect to the system bus.");
	else
		set_trouble(
			remote, "isledd is not running",
			session ? "Start it with “isledd --session”, and the LEDs will appear here."
				: "Start it with “sudo systemctl start isled”, and the LEDs will "
				  "appear here. If it stops again, “journalctl -u isled” says why.");
}

static void watch_name(Remote *remote)
{
	remote->name_watch =
		g_bus_watch_name(remote->bus, ISLED_BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
	                         on_appeared, on_vanished, remote, NULL);
}

/* Nothing announces that a daemon has stopped hanging, or that the bus's policy has changed. */
static void reconnect(void *data)
{
	Remote *remote = data;

	remote->retry = 0;
	g_bus_unwatch_name(remote->name_watch);
	forget_daemon(remote);
	watch_name(remote);
}

static void on_settled(void *data)
{
	Remote *remote = data;

	remote->settling = 0;
	announce_soon(remote);
}

static void send_next(Remote *remote);

static void on_answer(GObject *source, GAsyncResult *result, void *data)
{
	g_autoptr(GError) error = NULL;
	GVariant *reply = g_dbus_proxy_call_finish(G_DBUS_PROXY(source), result, &error);
	Remote *remote = data;

	if (reply)
		g_variant_unref(reply);
	if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
		return;
	change_free(g_queue_pop_head(&remote->changes));
	send_next(remote);
	if (error)
		g_dbus_error_strip_remote_error(error);
	g_signal_emit_by_name(remote, "answered", error ? error->message : NULL);
	g_clear_handle_id(&remote->settling, g_source_remove);
	remote->settling = g_timeout_add_once(SETTLE_MSEC, on_settled, remote);
	announce_soon(remote);
}

static void send_next(Remote *remote)
{
	const struct change *change = g_queue_peek_head(&remote->changes);

	if (change)
		g_dbus_proxy_call(G_DBUS_PROXY(remote->manager), change->method, change->arguments,
		                  G_DBUS_CALL_FLAGS_NONE, -1, remote->cancellable, on_answer,
		                  remote);
}

static void queue_change(Remote *remote, const char *method, const char *subject,
                         GVariant *arguments)
{
	const struct change *last = g_queue_peek_tail(&remote->changes);
	struct change *change = g_new(struct change, 1);

	*change = (struct change){ method, g_strdup(subject), g_variant_ref_sink(arguments) };
	if (!remote->manager) {
		change_free(change);
		return;
	}
	if (remote->changes.length > 1 && g_str_equal(last->method, method) &&
	    g_str_equal(last->subject, subject))
		change_free(g_queue_pop_tail(&remote->changes));
	g_queue_push_tail(&remote->changes, change);
	if (remote->changes.length == 1)
		send_next(remote);
}

static void set_property(Remote *remote, const char *name, GVariant *value)
{
	queue_change(remote, SET_PROPERTY, name,
	             g_variant_new("(ssv)", ISLED_MANAGER_INTERFACE, name, value));
}

void remote_set_power(Remote *remote, bool on)
{
	set_property(remote, "Power", g_variant_new_boolean(on));
}

void remote_set_brightness(Remote *remote, unsigned percent)
{
	set_property(remote, "Brightness", g_variant_new_uint32(percent));
}

void remote_set_effect(Remote *remote, const char *target, const char *effect, GVariant *keys)
{
	queue_change(remote, "SetEffect", target,
	             g_variant_new("(ss@a{ss})", target, effect, keys));
}

void remote_stop_layer(Remote *remote, const char *layer)
{
	queue_change(remote, "Stop", layer, g_variant_new("(s)", layer));
}

/* The last value that is on its way, or else the daemon's. */
static GVariant *coming_value(Remote *remote, const char *property)
{
	for (const GList *each = remote->changes.tail; each; each = each->prev) {
		const struct change *change = each->data;
		GVariant *value;

		if (g_str_equal(change->method, SET_PROPERTY) &&
		    g_str_equal(change->subject, property)) {
			g_variant_get_child(change->arguments, 2, "v", &value);
			return value;
		}
	}
	return remote->manager
	               ? g_dbus_proxy_get_cached_property(G_DBUS_PROXY(remote->manager), property)
	               : NULL;
}

bool remote_power(Remote *remote)
{
	g_autoptr(GVariant) value = coming_value(remote, "Power");

	return value && g_variant_get_boolean(value);
}

unsigned remote_brightness(Remote *remote)
{
	g_autoptr(GVariant) value = coming_value(remote, "Brightness");

	return value ? g_variant_get_uint32(value) : 0;
}

IsledManager *remote_manager(Remote *remote)
{
	return remote->manager;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(isled_controller_get_name(*(IsledController *const *)a) ?: "",
	                  isled_controller_get_name(*(IsledController *const *)b) ?: "");
}

GPtrArray *remote_controllers(Remote *remote)
{
	GPtrArray *controllers = g_ptr_array_new_with_free_func(g_object_unref);
	GList *objects =
		remote->manager ? g_dbus_object_manager_get_objects(remote->objects) : NULL;

	for (const GList *each = objects; each; each = each->next)
		if (isled_object_peek_controller(each->data))
			g_ptr_array_add(controllers, isled_object_get_controller(each->data));
	g_list_free_full(objects, g_object_unref);
	g_ptr_array_sort(controllers, compare_names);
	return controllers;
}

const struct trouble *remote_trouble(Remote *remote)
{
	return &remote->trouble;
}

void remote_set_watched(Remote *remote, bool watched)
{
	if (remote->watched != watched)
		announce_soon(remote);
	remote->watched = watched;
}

bool remote_is_watched(Remote *remote)
{
	return remote->watched;
}

static void remote_finalize(GObject *object)
{
	Remote *remote = APPLET_REMOTE(object);

	g_bus_unwatch_name(remote->name_watch);
	forget_daemon(remote);
	g_clear_handle_id(&remote->announcement, g_source_remove);
	g_clear_handle_id(&remote->settling, g_source_remove);
	g_free(remote->trouble.advice);
	G_OBJECT_CLASS(remote_parent_class)->finalize(object);
}

static void remote_class_init(RemoteClass *class)
{
	GType type = G_TYPE_FROM_CLASS(class);

	G_OBJECT_CLASS(class)->finalize = remote_finalize;
	g_signal_new("changed", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
	g_signal_new("refresh", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
	g_signal_new("answered", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
	             G_TYPE_STRING);
}

static void remote_init(Remote *remote)
{
	g_queue_init(&remote->changes);
}

Remote *remote_new(GBusType bus)
{
	Remote *remote = g_object_new(remote_get_type(), NULL);

	remote->bus = bus;
	watch_name(remote);
	return remote;
}

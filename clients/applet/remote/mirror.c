#include "clients/applet/remote/mirror.h"

#include <string.h>

#include "clients/applet/remote/chips.h"
#include "protocol/dbus/names.h"

#define PROPERTIES "org.freedesktop.DBus.Properties"
#define OBJECT_MANAGER "org.freedesktop.DBus.ObjectManager"
#define RETRY_MSEC 2000

static const char *const tray_properties[] = { "Power", "Brightness", "Scenes", "Effects" };

struct property {
	GVariant *value;
	GArray *records; /* NULL unless it is a list */
};

struct mirror {
	GBusType bus_type;
	unsigned name_watch, retry;
	void (*changed)(void *data);
	void *data;
	struct trouble trouble;
	bool watched;
	GArray *no_records;

	/* All of these belong to the present daemon. */
	GDBusConnection *bus;
	char *owner; /* its unique name, so that calls never mix two daemons or start one */
	GCancellable *cancellable;
	GHashTable *properties;
	unsigned subscriptions[G_N_ELEMENTS(tray_properties)];
	unsigned awaited; /* answers, before we have caught up */
	bool reading_chips, chips_are_stale;
	bool failed; /* it is there, but could not be read */
};

/* A Get that is under way. */
struct reading {
	struct mirror *mirror;
	const char *property;
	bool awaited;
};

static void property_free(void *data)
{
	struct property *property = data;

	g_variant_unref(property->value);
	g_clear_pointer(&property->records, g_array_unref);
	g_free(property);
}

static void store(struct mirror *mirror, const char *name, GVariant *value)
{
	GVariant *known = mirror_value(mirror, name);

	if (known && g_variant_equal(known, value))
		return;

	struct property *property = g_new0(struct property, 1);

	property->value = g_variant_ref(value);
	if (g_variant_is_of_type(value, G_VARIANT_TYPE("a(sa{sv})")))
		property->records = records_unpack(value);
	g_hash_table_insert(mirror->properties, g_strdup(name), property);
}

static void store_all(struct mirror *mirror, GVariant *tuple, size_t index)
{
	g_autoptr(GVariantIter) values = NULL;
	const char *name;
	GVariant *value;

	g_variant_get_child(tuple, index, "a{sv}", &values);
	while (g_variant_iter_loop(values, "{&sv}", &name, &value))
		store(mirror, name, value);
}

static void set_trouble(struct mirror *mirror, const char *headline, const char *advice)
{
	g_free(mirror->trouble.advice);
	mirror->trouble = (struct trouble){ headline, g_strdup(advice) };
	mirror->changed(mirror->data);
}

bool mirror_finish(GObject *source, GAsyncResult *result, GVariant **reply, GError **error)
{
	g_autoptr(GError) failure = NULL;

	*reply = g_dbus_connection_call_finish(G_DBUS_CONNECTION(source), result, &failure);
	if (g_error_matches(failure, G_IO_ERROR, G_IO_ERROR_CANCELLED))
		return false;
	if (failure) {
		g_dbus_error_strip_remote_error(failure);
		g_propagate_error(error, g_steal_pointer(&failure));
	}
	return true;
}

void mirror_call(struct mirror *mirror, const char *method, GVariant *arguments,
                 GCancellable *cancellable, GAsyncReadyCallback callback, void *data)
{
	g_dbus_connection_call(mirror->bus, mirror->owner, ISLED_MANAGER_PATH,
	                       ISLED_MANAGER_INTERFACE, method, arguments, NULL,
	                       G_DBUS_CALL_FLAGS_NONE, -1, cancellable, callback, data);
}

static void ask(struct mirror *mirror, const char *interface, const char *method,
                GVariant *arguments, const char *results, GAsyncReadyCallback callback, void *data)
{
	g_dbus_connection_call(mirror->bus, mirror->owner, ISLED_MANAGER_PATH, interface, method,
	                       arguments, G_VARIANT_TYPE(results), G_DBUS_CALL_FLAGS_NONE, -1,
	                       mirror->cancellable, callback, data);
}

static void on_property(GObject *source, GAsyncResult *result, void *data)
{
	g_autofree struct reading *reading = data;
	g_autoptr(GVariant) reply = NULL;
	g_autoptr(GVariant) value = NULL;
	struct mirror *mirror = reading->mirror;

	if (!mirror_finish(source, result, &reply, NULL))
		return;
	if (reply) {
		g_variant_get(reply, "(v)", &value);
		store(mirror, reading->property, value);
	}
	mirror->awaited -= reading->awaited;
	mirror->changed(mirror->data);
}

static void read_property(struct mirror *mirror, const char *name, bool awaited)
{
	struct reading *reading = g_new(struct reading, 1);

	*reading = (struct reading){ mirror, g_intern_string(name), awaited };
	mirror->awaited += awaited;
	ask(mirror, PROPERTIES, "Get", g_variant_new("(ss)", ISLED_MANAGER_INTERFACE, name), "(v)",
	    on_property, reading);
}

static void read_chips(struct mirror *mirror);

static void on_chips(GObject *source, GAsyncResult *result, void *data)
{
	g_autoptr(GVariant) reply = NULL;
	struct mirror *mirror = data;

	if (!mirror_finish(source, result, &reply, NULL))
		return;
	if (reply) {
		g_autoptr(GVariant) chips = chips_from_objects(reply);

		store(mirror, "Chips", chips);
	}
	mirror->reading_chips = false;
	if (mirror->chips_are_stale)
		read_chips(mirror);
	mirror->changed(mirror->data);
}

static void read_chips(struct mirror *mirror)
{
	mirror->chips_are_stale = mirror->reading_chips;
	if (!mirror->reading_chips)
		ask(mirror, OBJECT_MANAGER, "GetManagedObjects", NULL, "(a{oa{sa{sv}}})", on_chips,
		    mirror);
	mirror->reading_chips = true;
}

static void read_all(struct mirror *mirror);

/* Nothing announces that a daemon has stopped hanging, or that the bus's policy has changed. */
static void retry(void *data)
{
	struct mirror *mirror = data;

	mirror->retry = 0;
	read_all(mirror);
}

static void on_all(GObject *source, GAsyncResult *result, void *data)
{
	g_autoptr(GVariant) reply = NULL;
	g_autoptr(GError) error = NULL;
	struct mirror *mirror = data;

	if (!mirror_finish(source, result, &reply, &error))
		return;
	mirror->awaited--;
	mirror->failed = error;
	if (!error) {
		store_all(mirror, reply, 0);
		set_trouble(mirror, NULL, NULL);
		return;
	}
	if (mirror->watched && !mirror->retry)
		mirror->retry = g_timeout_add_once(RETRY_MSEC, retry, mirror);
	/* isledd lets anyone read, so a denial is the bus's, whose message is a dump of the call.
	 */
	if (g_error_matches(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED))
		set_trouble(mirror, "No permission to see the LEDs",
		            "The policy of D-Bus keeps this user from isledd. Ask an administrator "
		            "to check org.isled.conf and the other files in dbus-1/system.d.");
	else
		set_trouble(mirror, "isledd does not answer", error->message);
}

static void read_all(struct mirror *mirror)
{
	read_chips(mirror);
	mirror->awaited++;
	ask(mirror, PROPERTIES, "GetAll", g_variant_new("(s)", ISLED_MANAGER_INTERFACE), "(a{sv})",
	    on_all, mirror);
}

static void on_signal(GDBusConnection *bus G_GNUC_UNUSED, const char *sender G_GNUC_UNUSED,
                      const char *path, const char *interface G_GNUC_UNUSED,
                      const char *member G_GNUC_UNUSED, GVariant *arguments, void *data)
{
	struct mirror *mirror = data;
	g_autofree const char **invalidated = NULL;
	const char *name;

	if (g_variant_is_of_type(arguments, G_VARIANT_TYPE("(s)"))) { /* PropertyChanged */
		g_variant_get(arguments, "(&s)", &name);
		read_property(mirror, name, false);
	} else if (g_variant_is_of_type(arguments, G_VARIANT_TYPE("(sa{sv}as)")) &&
	           g_str_equal(path, ISLED_MANAGER_PATH)) {
		store_all(mirror, arguments, 1);
		g_variant_get_child(arguments, 2, "^a&s", &invalidated);
		for (size_t i = 0; invalidated[i]; i++)
			read_property(mirror, invalidated[i], false);
		mirror->changed(mirror->data);
	} else {
		read_chips(mirror);
	}
}

static unsigned subscribe(struct mirror *mirror, const char *interface, const char *member,
                          const char *argument)
{
	return g_dbus_connection_signal_subscribe(mirror->bus, mirror->owner, interface, member,
	                                          NULL, argument, G_DBUS_SIGNAL_FLAGS_NONE,
	                                          on_signal, mirror, NULL);
}

static void stop_following(struct mirror *mirror)
{
	g_clear_handle_id(&mirror->retry, g_source_remove);
	for (size_t i = 0; i < G_N_ELEMENTS(mirror->subscriptions); i++)
		if (mirror->subscriptions[i])
			g_dbus_connection_signal_unsubscribe(mirror->bus, mirror->subscriptions[i]);
	memset(mirror->subscriptions, 0, sizeof(mirror->subscriptions));
}

/* Reading comes second, so that no change falls between the two. */
static void follow(struct mirror *mirror)
{
	stop_following(mirror);
	if (mirror->watched) {
		mirror->subscriptions[0] = subscribe(mirror, PROPERTIES, NULL, NULL);
		mirror->subscriptions[1] = subscribe(mirror, OBJECT_MANAGER, NULL, NULL);
	}
	for (size_t i = 0; !mirror->watched && i < G_N_ELEMENTS(tray_properties); i++)
		mirror->subscriptions[i] = subscribe(mirror, ISLED_MANAGER_INTERFACE,
		                                     "PropertyChanged", tray_properties[i]);
	read_all(mirror);
}

static void forget_daemon(struct mirror *mirror)
{
	stop_following(mirror);
	g_cancellable_cancel(mirror->cancellable);
	g_clear_object(&mirror->cancellable);
	g_clear_object(&mirror->bus);
	g_clear_pointer(&mirror->owner, g_free);
	g_hash_table_remove_all(mirror->properties);
	mirror->awaited = 0;
	mirror->reading_chips = mirror->failed = false;
}

static void on_appeared(GDBusConnection *bus, const char *name G_GNUC_UNUSED, const char *owner,
                        void *data)
{
	struct mirror *mirror = data;

	mirror->bus = g_object_ref(bus);
	mirror->owner = g_strdup(owner);
	mirror->cancellable = g_cancellable_new();
	follow(mirror);
}

static void on_vanished(GDBusConnection *bus, const char *name G_GNUC_UNUSED, void *data)
{
	struct mirror *mirror = data;
	bool session = mirror->bus_type == G_BUS_TYPE_SESSION;

	forget_daemon(mirror);
	if (!bus)
		set_trouble(mirror, "D-Bus is out of reach",
		            session ? "The applet could not connect to the session bus."
		                    : "The applet could not connect to the system bus.");
	else
		set_trouble(
			mirror, "isledd is not running",
			session ? "Start it with “isledd --session”, and the LEDs will appear here."
				: "Start it with “sudo systemctl start isled”, and the LEDs will "
				  "appear here. If it stops again, “journalctl -u isled” says why.");
}

struct mirror *mirror_new(GBusType bus, void (*changed)(void *data), void *data)
{
	struct mirror *mirror = g_new(struct mirror, 1);

	*mirror = (struct mirror){
		.bus_type = bus,
		.changed = changed,
		.data = data,
		.no_records = records_unpack(NULL),
		.properties = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, property_free),
	};
	mirror->name_watch = g_bus_watch_name(bus, ISLED_BUS_NAME, G_BUS_NAME_WATCHER_FLAGS_NONE,
	                                      on_appeared, on_vanished, mirror, NULL);
	return mirror;
}

void mirror_free(struct mirror *mirror)
{
	g_bus_unwatch_name(mirror->name_watch);
	forget_daemon(mirror);
	g_hash_table_unref(mirror->properties);
	g_array_unref(mirror->no_records);
	g_free(mirror->trouble.advice);
	g_free(mirror);
}

void mirror_set_watched(struct mirror *mirror, bool watched)
{
	if (mirror->watched == watched)
		return;
	mirror->watched = watched;
	if (mirror->owner)
		follow(mirror);
	mirror->changed(mirror->data);
}

bool mirror_is_watched(const struct mirror *mirror)
{
	return mirror->watched;
}

bool mirror_has_daemon(const struct mirror *mirror)
{
	return !mirror->failed && mirror_value(mirror, "Version");
}

const struct trouble *mirror_trouble(const struct mirror *mirror)
{
	return &mirror->trouble;
}

void mirror_catch_up(struct mirror *mirror)
{
	if (!mirror->owner)
		return;
	read_property(mirror, "Power", true);
	read_property(mirror, "Brightness", true);
	if (mirror->watched) {
		read_property(mirror, "Bases", true);
		read_property(mirror, "Inputs", true);
	}
}

bool mirror_is_catching_up(const struct mirror *mirror)
{
	return mirror->awaited > 0;
}

GVariant *mirror_value(const struct mirror *mirror, const char *property)
{
	const struct property *known = g_hash_table_lookup(mirror->properties, property);

	return known ? known->value : NULL;
}

GArray *mirror_list(const struct mirror *mirror, const char *property)
{
	const struct property *known = g_hash_table_lookup(mirror->properties, property);

	return known && known->records ? known->records : mirror->no_records;
}

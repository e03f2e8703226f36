/*
 * property = BUSNAME PATH INTERFACE.NAME, and unit = NAME, which is a property of systemd's.
 *
 * The matches go out before the first Get, and the bus keeps the order of an owner's replies and
 * signals, so the last of them always has the present value.
 */
#include <string.h>

#include "daemon/sources/property-value.h"
#include "lib/sources/address.h"
#include "lib/util/timer.h"

#define PROPERTIES "org.freedesktop.DBus.Properties"

/* An owner may take its name before it has its objects, and need not announce them. */
#define TRIES_FOR_AN_OBJECT 7

enum slot {
	SLOT_OWNER,
	SLOT_CHANGES,
	SLOT_OBJECTS,
	SLOT_GET,
	SLOT_UNIT_ID,
	SLOTS,
};

struct property {
	struct property_address address;
	sd_bus_slot *slots[SLOTS];
	char sender[256]; /* the owner's unique name, once it has answered */
	sd_event_source *retry;
	unsigned failures;
	bool is_deaf; /* a match has failed, so a value would go stale */
};

static void fail(struct source *source, const char *cause, bool retry)
{
	struct property *property = source->data;

	source_set_unknown(source, "cannot get %s from %s: %s", property->address.name,
	                   property->address.owner, cause);
	if (retry)
		timer_set(property->retry, clock_now() + source_retry_delay(&property->failures));
}

static int on_value(sd_bus_message *reply, void *userdata, sd_bus_error *unused UNUSED)
{
	struct source *source = userdata;
	struct property *property = source->data;
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	const char *sender = sd_bus_message_get_sender(reply);

	if (property->is_deaf)
		return 0;
	if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                           SD_BUS_ERROR_NAME_HAS_NO_OWNER)) {
		source_set_unknown(source, "%s is not on the bus", property->address.owner);
	} else if (error) {
		fail(source, error->message ? error->message : error->name,
		     property->failures < TRIES_FOR_AN_OBJECT ||
		             sd_bus_error_has_names(error, SD_BUS_ERROR_NO_REPLY,
		                                    SD_BUS_ERROR_TIMEOUT,
		                                    SD_BUS_ERROR_LIMITS_EXCEEDED));
	} else if (property_value_read(source, reply) < 0) {
		fail(source, "its answer is not a variant", false);
	} else {
		text_format(property->sender, sizeof(property->sender), "%s", sender ? sender : "");
		property->failures = 0;
		timer_set(property->retry, USEC_NEVER);
	}
	return 0;
}

/* Replaces any call in the slot. Asking never starts the owner. */
static void get(struct source *source, enum slot slot, const char *name,
                sd_bus_message_handler_t handler)
{
	struct property *property = source->data;
	const struct property_address *address = &property->address;
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	int r = sd_bus_message_new_method_call(source->host->bus, &call, address->owner,
	                                       address->path, PROPERTIES, "Get");

	property->slots[slot] = sd_bus_slot_unref(property->slots[slot]);
	if (r >= 0)
		r = sd_bus_message_append(call, "ss", address->interface, name);
	if (r >= 0)
		r = sd_bus_message_set_auto_start(call, false);
	if (r >= 0)
		r = sd_bus_call_async(NULL, &property->slots[slot], call, handler, source, 0);
	if (r < 0)
		fail(source, strerror(-r), true);
}

static void get_value(struct source *source)
{
	get(source, SLOT_GET, ((struct property *)source->data)->address.name, on_value);
}

/* sd-bus cannot match a sender by its well-known name, so any signal but the owner's is a hint. */
static int on_changes(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	struct source *source = userdata;
	const struct property *property = source->data;
	const char *sender = sd_bus_message_get_sender(signal);

	if (!sender || strcmp(sender, property->sender) != 0 ||
	    !property_value_read_changes(source, signal, property->address.name))
		get_value(source);
	return 0;
}

static int on_objects(sd_bus_message *signal UNUSED, void *userdata, sd_bus_error *error UNUSED)
{
	get_value(userdata);
	return 0;
}

static void follow(struct source *source);

/* systemd answers for an alias of a unit, but sends signals only from the unit's own path. */
static int on_unit_id(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	struct source *source = userdata;
	struct property *property = source->data;
	struct property_address real;
	struct problem unused;
	const char *id;

	if (!sd_bus_message_get_error(reply) && sd_bus_message_read(reply, "v", "s", &id) > 0 &&
	    unit_address_parse(id, &real, &unused) >= 0 &&
	    strcmp(real.path, property->address.path) != 0) {
		property->address = real;
		follow(source);
	}
	return 0;
}

static void greet_owner(struct source *source)
{
	struct property *property = source->data;

	property->sender[0] = '\0';
	if (source->config.kind == SOURCE_UNIT) {
		/* Without a subscriber systemd sends no signals. Subscribing twice does no harm. */
		(void)sd_bus_call_method_async(source->host->bus, NULL, property->address.owner,
		                               "/org/freedesktop/systemd1",
		                               "org.freedesktop.systemd1.Manager", "Subscribe",
		                               NULL, NULL, "");
		get(source, SLOT_UNIT_ID, "Id", on_unit_id);
	}
	get_value(source);
}

static int on_owner(sd_bus_message *signal UNUSED, void *userdata, sd_bus_error *error UNUSED)
{
	struct source *source = userdata;

	((struct property *)source->data)->failures = 0;
	greet_owner(source);
	return 0;
}

/* Without this handler, sd-bus would close the connection when the bus refuses a match. */
static int on_match_added(sd_bus_message *reply, void *userdata, sd_bus_error *unused UNUSED)
{
	struct source *source = userdata;
	const sd_bus_error *error = sd_bus_message_get_error(reply);

	if (error) {
		((struct property *)source->data)->is_deaf = true;
		fail(source, error->message ? error->message : error->name, true);
	}
	return 0;
}

static void add_match(struct source *source, enum slot slot, sd_bus_message_handler_t handler,
                      char *rule)
{
	struct property *property = source->data;
	int r = sd_bus_add_match_async(source->host->bus, &property->slots[slot], rule, handler,
	                               on_match_added, source);

	free(rule);
	if (r < 0) {
		property->is_deaf = true;
		fail(source, strerror(-r), true);
	}
}

static void forget(struct property *property)
{
	for (enum slot slot = 0; slot < SLOTS; slot++)
		property->slots[slot] = sd_bus_slot_unref(property->slots[slot]);
	property->is_deaf = false;
}

static void follow(struct source *source)
{
	struct property *property = source->data;
	const struct property_address *address = &property->address;

	forget(property);
	timer_set(property->retry, USEC_NEVER);
	if (!source->host->bus) {
		source_set_unknown(source, "the daemon is not on D-Bus");
		return;
	}
	add_match(
		source, SLOT_OWNER, on_owner,
		xasprintf(
			"type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='%s'",
			address->owner));
	add_match(source, SLOT_CHANGES, on_changes,
	          xasprintf("type='signal',sender='%s',path='%s',interface='" PROPERTIES
	                    "',arg0='%s'",
	                    address->owner, address->path, address->interface));
	if (source->config.kind == SOURCE_PROPERTY)
		add_match(
			source, SLOT_OBJECTS, on_objects,
			xasprintf(
				"type='signal',sender='%s',interface='org.freedesktop.DBus.ObjectManager',arg0path='%s'",
				address->owner, address->path));
	greet_owner(source);
}

static int on_retry(sd_event_source *timer UNUSED, uint64_t time UNUSED, void *userdata)
{
	follow(userdata);
	return 0;
}

static int start(struct source *source)
{
	struct property *property = source->data;
	struct problem unused;
	int r = source->config.kind == SOURCE_UNIT
	                ? unit_address_parse(source->text, &property->address, &unused)
	                : property_address_parse(source->text, &property->address, &unused);

	if (r >= 0)
		r = timer_new(source->host->event, on_retry, source, &property->retry);
	if (r >= 0)
		follow(source);
	return r;
}

static void stop(struct source *source)
{
	struct property *property = source->data;

	forget(property);
	sd_event_source_disable_unref(property->retry);
}

const struct source_type property_source = { sizeof(struct property), start, stop, .resume = follow,
	                                     .bus_changed = follow };

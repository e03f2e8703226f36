/*
 * PropertiesChanged, which sd-bus never sends by itself. A signal that the backlog has no room for
 * is postponed, and then carries the newest values.
 */
#include <string.h>

#include "daemon/service/backlog.h"
#include "daemon/service/objects.h"
#include "lib/util/timer.h"

/* The lists that calls change can be long, so they are announced at most this often. */
#define LIST_INTERVAL (50 * USEC_PER_MSEC)

/*
 * A list with more text is announced without its value. A subscriber that has stopped reading would
 * otherwise use up the daemon's quota on the bus in a few signals, and cut off every other client.
 */
#define MAX_ANNOUNCED_TEXT ((size_t)128 << 10)

/* A match rule can pick these by their argument, but cannot look into PropertiesChanged. */
static void emit_name(struct service *service, const char *name)
{
	(void)sd_bus_emit_signal(service->bus, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE,
	                         "PropertyChanged", "s", name);
}

static void emit(const struct object *object, const char *interface, const char **names)
{
	if (names[0])
		(void)sd_bus_emit_properties_changed_strv(object->service->bus, object->path,
		                                          interface, (char **)names);
	for (size_t i = 0; object->chip == NO_CHIP && names[i]; i++)
		emit_name(object->service, names[i]);
}

static const char *interface_of(const struct object *object)
{
	return object->chip == NO_CHIP ? ISLED_MANAGER_INTERFACE : ISLED_CONTROLLER_INTERFACE;
}

static void observe(const struct object *object, struct announced *values)
{
	const struct runtime *runtime = object->service->runtime;
	struct chip_view view = engine_view(runtime->engine, object->chip);
	struct output_status status = { 0 };

	values->power = view.controls.power;
	values->brightness = view.controls.brightness;
	values->motion = view.motion;
	values->tempo = object->chip == NO_CHIP ? runtime->tempo : 0;
	if (object->chip == NO_CHIP) {
		values->state = audio_state_name(audio_get_state(runtime->audio));
		view.offload_reason = audio_get_detail(runtime->audio);
	} else {
		values->state = controller_state(object, &status);
	}
	text_format(values->reason.text, sizeof(values->reason.text), "%s", view.offload_reason);
	values->last_error = status.last_error;
}

void announce_baseline(struct object *object)
{
	observe(object, &object->announced);
}

static void announce_object(struct object *object)
{
	const struct announced *old = &object->announced;
	bool is_manager = object->chip == NO_CHIP;
	struct announced now;

	if (backlog_is_full(object->service->bus)) {
		backlog_watch_start(object->service->backlog_watch);
		return;
	}
	observe(object, &now);

	const struct {
		bool changed;
		const char *name;
	} properties[] = {
		{ now.power != old->power, "Power" },
		{ now.brightness != old->brightness, "Brightness" },
		{ now.motion != old->motion, "Engine" },
		{ now.tempo != old->tempo, "Tempo" },
		{ strcmp(now.state, old->state) != 0, is_manager ? "AudioState" : "State" },
		{ strcmp(now.reason.text, old->reason.text) != 0,
		  is_manager ? "AudioDetail" : "EngineReason" },
		{ strcmp(now.last_error.text, old->last_error.text) != 0, "LastError" },
	};
	const char *names[ARRAY_SIZE(properties) + 1] = { NULL };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(properties); i++)
		if (properties[i].changed)
			names[count++] = properties[i].name;
	object->announced = now;
	emit(object, interface_of(object), names);
}

static void note_long_signal(struct service *service)
{
	service->long_signal_is_queued = !backlog_is_empty(service->bus);
	if (service->long_signal_is_queued)
		backlog_watch_start(service->backlog_watch);
}

static void invalidate(struct service *service, const char *name)
{
	(void)sd_bus_emit_signal(service->bus, ISLED_MANAGER_PATH,
	                         "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as",
	                         ISLED_MANAGER_INTERFACE, 0, 1, name);
	emit_name(service, name);
}

int announce_lists(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	static const struct {
		unsigned change;
		const char *name;
		size_t (*text_size)(const struct runtime *runtime);
	} lists[] = {
		{ ENGINE_CHANGED_LAYERS, "Layers", layers_text_size },
		{ ENGINE_CHANGED_BASES, "Bases", bases_text_size },
		{ RUNTIME_CHANGED_INPUTS, "Inputs", inputs_text_size },
		{ RUNTIME_CHANGED_SCENES, "Scenes", scenes_text_size },
	};
	struct service *service = userdata;
	const char *names[ARRAY_SIZE(lists) + 1] = { NULL };
	size_t count = 0;

	if (service->long_signal_is_queued)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (!(service->stale_lists & lists[i].change))
			continue;
		if (lists[i].text_size(service->runtime) > MAX_ANNOUNCED_TEXT)
			invalidate(service, lists[i].name);
		else
			names[count++] = lists[i].name;
	}
	service->stale_lists = 0;
	emit(&service->manager, ISLED_MANAGER_INTERFACE, names);
	note_long_signal(service);
	service->next_lists = clock_now() + LIST_INTERVAL;
	return 0;
}

void announce_changes(void *userdata, unsigned changes)
{
	struct service *service = userdata;
	unsigned lists = changes & (ENGINE_CHANGED_LAYERS | ENGINE_CHANGED_BASES |
	                            RUNTIME_CHANGED_INPUTS | RUNTIME_CHANGED_SCENES);

	if (lists && !service->stale_lists)
		timer_set(service->list_timer, service->next_lists);
	service->stale_lists |= lists;
	announce_object(&service->manager);
	for (size_t i = 0; i < service->controller_count && (changes & ENGINE_CHANGED_CHIPS); i++)
		announce_object(service->controllers[i]);
}

static void emit_description(const struct object *object)
{
	if (object->chip == NO_CHIP) {
		emit(object, ISLED_MANAGER_INTERFACE,
		     (const char *[]){ "Leds", "Zones", "Effects", "Palettes", "Cues", NULL });
		return;
	}
	emit(object, ISLED_CONTROLLER_INTERFACE,
	     (const char *[]){ "Bus", "Address", "Devices", "Leds", "Simulated", "MaxCurrent",
	                       "CurrentBudget", NULL });
	if (object->model->features & CHIP_HAS_GPIO)
		emit(object, ISLED_GPIO_INTERFACE, (const char *[]){ "Inputs", "Outputs", NULL });
}

void announce_descriptions(struct service *service)
{
	if (service->long_signal_is_queued)
		return;
	for (size_t i = 0; i <= service->controller_count; i++) {
		struct object *object =
			i < service->controller_count ? service->controllers[i] : &service->manager;

		if (object->description_is_stale)
			emit_description(object);
		object->description_is_stale = false;
	}
	note_long_signal(service);
}

void announce_postponed(void *userdata)
{
	struct service *service = userdata;

	service->long_signal_is_queued = false;
	announce_descriptions(service);
	announce_changes(service, ENGINE_CHANGED_CHIPS);
	/* Calls that have waited go first, or a run of lists could keep them waiting for ever. */
	if (service->stale_lists)
		timer_set(service->list_timer, clock_now() + LIST_INTERVAL);
}

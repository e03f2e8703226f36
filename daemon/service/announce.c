/* PropertiesChanged, which sd-bus never sends by itself. */
#include <string.h>

#include "daemon/service/objects.h"
#include "daemon/util/timer.h"

/* The lists can be long, so a run of changes to them is announced at this pace. */
#define LIST_INTERVAL (50 * USEC_PER_MSEC)

static void emit(const struct object *object, const char *interface, const char **names)
{
	if (names[0])
		(void)sd_bus_emit_properties_changed_strv(object->service->bus, object->path,
		                                          interface, (char **)names);
}

static const char *interface_of(const struct object *object)
{
	return object->chip == NO_CHIP ? ISLED_MANAGER_INTERFACE : ISLED_CONTROLLER_INTERFACE;
}

static void observe(const struct object *object, struct announced *values)
{
	const struct runtime *runtime = object->service->runtime;
	struct chip_view view = engine_view(runtime->engine, object->chip);
	struct hw_status status = { 0 };

	values->power = view.power;
	values->brightness = view.brightness;
	values->motion = view.motion;
	if (object->chip == NO_CHIP) {
		values->state = audio_state_name(audio_get_state(runtime->audio));
		view.obstacle = audio_get_detail(runtime->audio);
	} else {
		values->state = controller_state(object, &status);
	}
	text_format(values->reason.text, sizeof(values->reason.text), "%s", view.obstacle);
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

	observe(object, &now);

	const struct {
		bool changed;
		const char *name;
	} properties[] = {
		{ now.power != old->power, "Power" },
		{ now.brightness != old->brightness, "Brightness" },
		{ now.motion != old->motion, "Engine" },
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

int announce_lists(sd_event_source *source, uint64_t time, void *userdata)
{
	struct service *service = userdata;
	const char *names[3] = { NULL };
	size_t count = 0;

	(void)source;
	(void)time;
	if (service->stale_lists & ENGINE_CHANGED_LAYERS)
		names[count++] = "Layers";
	if (service->stale_lists & ENGINE_CHANGED_BASES)
		names[count++] = "Bases";
	service->stale_lists = 0;
	emit(&service->manager, ISLED_MANAGER_INTERFACE, names);
	service->next_lists = clock_now() + LIST_INTERVAL;
	return 0;
}

void announce_changes(struct service *service, unsigned changes)
{
	unsigned lists = changes & (ENGINE_CHANGED_LAYERS | ENGINE_CHANGED_BASES);

	if (lists && !service->stale_lists)
		timer_set(service->list_timer, service->next_lists);
	service->stale_lists |= lists;
	announce_object(&service->manager);
	for (size_t i = 0; i < service->controller_count && (changes & ENGINE_CHANGED_CHIPS); i++)
		announce_object(service->controllers[i]);
}

void announce_description(struct object *object)
{
	if (object->chip == NO_CHIP) {
		emit(object, ISLED_MANAGER_INTERFACE,
		     (const char *[]){ "Leds", "Zones", "Effects", "Cues", NULL });
		return;
	}
	emit(object, ISLED_CONTROLLER_INTERFACE,
	     (const char *[]){ "Bus", "Address", "Leds", "Simulated", "MaxCurrent", "CurrentBudget",
	                       NULL });
	if (object->model->features & CHIP_HAS_GPIO)
		emit(object, ISLED_GPIO_INTERFACE, (const char *[]){ "Inputs", "Outputs", NULL });
}

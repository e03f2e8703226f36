/* The connection, and the set of objects on it. */
#include "daemon/service/service.h"

#include <errno.h>
#include <string.h>

#include "daemon/service/access.h"
#include "daemon/service/backlog.h"
#include "daemon/service/logind.h"
#include "daemon/service/objects.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

#define SYSTEMD_TIMEOUT USEC_PER_SEC

static const struct {
	const char *name;
	const sd_bus_vtable *vtable;
	unsigned features;
} controller_interfaces[MAX_INTERFACES] = {
	{ ISLED_CONTROLLER_INTERFACE, controller_vtable, 0 },
	{ ISLED_GPIO_INTERFACE, gpio_vtable, CHIP_HAS_GPIO },
	{ ISLED_DIAGNOSTICS_INTERFACE, diagnostics_vtable, CHIP_HAS_DIAGNOSTICS },
};

static void object_clear(struct object *object)
{
	for (size_t i = 0; i < MAX_INTERFACES; i++)
		sd_bus_slot_unref(TAKE(object->slots[i]));
	free(TAKE(object->path));
}

static char *controller_path(const struct board_chip *chip)
{
	char *path;

	if (sd_bus_path_encode(ISLED_CONTROLLER_PREFIX, chip->name, &path) < 0)
		abort();
	return path;
}

static struct object *controller_new(struct service *service, size_t index)
{
	const struct board_chip *chip = &service->runtime->board->chips[index];
	struct object *controller = NEW(struct object, 1);

	*controller = (struct object){ .service = service,
		                       .chip = index,
		                       .path = controller_path(chip),
		                       .model = chip->model };
	announce_baseline(controller);
	for (size_t i = 0; i < MAX_INTERFACES; i++) {
		if (controller_interfaces[i].features & ~chip->model->features)
			continue;

		int r = sd_bus_add_object_vtable(service->bus, &controller->slots[i],
		                                 controller->path, controller_interfaces[i].name,
		                                 controller_interfaces[i].vtable, controller);

		if (r < 0)
			(void)log_errno(r, "cannot serve %s", controller->path);
	}
	return controller;
}

/* A chip keeps its object through a reload unless its name or model changes. */
static void on_board_changed(void *userdata, const struct board_diff *diff)
{
	struct service *service = userdata;
	const struct board *board = diff->after;
	struct object **controllers = NEW(struct object *, board->chip_count);

	for (size_t i = 0; i < board->chip_count; i++) {
		if (diff->chips[i].same_name == NO_CHIP)
			continue;
		controllers[i] = TAKE(service->controllers[diff->chips[i].same_name]);
		controllers[i]->chip = i;
		controllers[i]->description_is_stale = true;
	}
	for (size_t i = 0; i < service->controller_count; i++) {
		struct object *controller = service->controllers[i];

		if (!controller)
			continue;
		(void)sd_bus_emit_object_removed(service->bus, controller->path);
		object_clear(controller);
		free(controller);
	}
	for (size_t i = 0; i < board->chip_count; i++) {
		if (!controllers[i]) {
			controllers[i] = controller_new(service, i);
			(void)sd_bus_emit_object_added(service->bus, controllers[i]->path);
		}
	}
	free(service->controllers);
	service->controllers = controllers;
	service->controller_count = board->chip_count;
	service->manager.description_is_stale = true;
	announce_descriptions(service);
}

static void on_layer_ended(void *userdata, const char *name, const char *reason)
{
	struct service *service = userdata;

	if (!backlog_is_full(service->bus))
		(void)sd_bus_emit_signal(service->bus, ISLED_MANAGER_PATH, ISLED_MANAGER_INTERFACE,
		                         "LayerEnded", "ss", name, reason);
}

static void on_pin_changed(void *userdata, size_t chip, unsigned channel, bool level)
{
	struct service *service = userdata;

	if (!backlog_is_full(service->bus))
		(void)sd_bus_emit_signal(service->bus, service->controllers[chip]->path,
		                         ISLED_GPIO_INTERFACE, "Changed", "ub", channel, level);
}

static void on_standing_by(void *userdata)
{
	struct service *service = userdata;

	if (service->logind)
		logind_allow_sleep(service->logind);
}

static void on_suspend(void *userdata)
{
	struct service *service = userdata;

	runtime_suspend(service->runtime, on_standing_by, service);
}

static void on_resume(void *userdata)
{
	struct service *service = userdata;

	runtime_resume(service->runtime);
}

static HANDLER(on_disconnected)
{
	struct service *service = userdata;

	(void)call;
	service->events->bus_lost(service->userdata);
	return 0;
}

static int add_objects(struct service *service)
{
	const struct board *board = service->runtime->board;
	struct object *manager = &service->manager;

	*manager = (struct object){ .service = service,
		                    .chip = NO_CHIP,
		                    .path = xstrdup(ISLED_MANAGER_PATH) };
	announce_baseline(manager);
	service->controllers = NEW(struct object *, board->chip_count);
	for (; service->controller_count < board->chip_count; service->controller_count++)
		service->controllers[service->controller_count] =
			controller_new(service, service->controller_count);

	int r = sd_bus_add_object_manager(service->bus, &manager->slots[0], manager->path);

	return r < 0 ? r
	             : sd_bus_add_object_vtable(service->bus, &manager->slots[1], manager->path,
	                                        ISLED_MANAGER_INTERFACE, manager_vtable, manager);
}

static int take_name(struct service *service)
{
	int r = sd_bus_request_name(service->bus, ISLED_BUS_NAME, 0);

	if (r == -EEXIST)
		log_error("another isledd is running: the name " ISLED_BUS_NAME " is taken");
	else if (r == -EACCES)
		log_error("may not own " ISLED_BUS_NAME
		          " on this bus; install isled's bus policy, or try --session");
	else if (r < 0)
		(void)log_errno(r, "cannot take the name " ISLED_BUS_NAME);
	return r;
}

DEFINE_CLEANUP(struct service *, service_free)

int service_new(sd_event *event, struct runtime *runtime, bool session,
                const struct service_events *events, void *userdata, struct service **ret)
{
	static const struct runtime_listener listener = { announce_changes, on_board_changed,
		                                          on_layer_ended, on_pin_changed };
	static const struct logind_events logind_events = { on_suspend, on_resume };
	CLEANUP(service_free) struct service *service = NEW(struct service, 1);

	*service = (struct service){ .runtime = runtime, .events = events, .userdata = userdata };

	int r = session ? sd_bus_open_user(&service->bus) : sd_bus_open_system(&service->bus);

	if (r < 0)
		return log_errno(r, "cannot connect to the %s bus", session ? "session" : "system");
	r = sd_bus_attach_event(service->bus, event, SD_EVENT_PRIORITY_NORMAL);
	if (r >= 0)
		r = sd_bus_set_close_on_exit(service->bus, false);
	if (r >= 0)
		r = sd_bus_match_signal_async(service->bus, NULL, "org.freedesktop.DBus.Local",
		                              NULL, "org.freedesktop.DBus.Local", "Disconnected",
		                              on_disconnected, NULL, service);
	if (r >= 0)
		r = timer_new(event, announce_lists, service, &service->list_timer);
	if (r >= 0)
		r = backlog_watch_new(service->bus, announce_postponed, service,
		                      &service->backlog_watch);
	if (r >= 0)
		r = access_new(service->bus, session, &service->access);
	if (r >= 0)
		r = logind_new(event, service->bus, &logind_events, service, &service->logind);
	if (r >= 0)
		r = add_objects(service);
	if (r < 0)
		return log_errno(r, "cannot set up the D-Bus objects");
	r = take_name(service);
	if (r < 0)
		return r;

	runtime->listener = &listener;
	runtime->listener_data = service;
	*ret = TAKE(service);
	return 0;
}

static void stop(struct service *service, bool system_is_going_down)
{
	service->runtime->listener = NULL;
	service->list_timer = sd_event_source_disable_unref(service->list_timer);
	backlog_watch_free(TAKE(service->backlog_watch));
	logind_free(TAKE(service->logind));
	leases_clear(service);
	/* Calls from here on fail when the connection closes, so none is accepted and then lost. */
	(void)sd_bus_detach_event(service->bus);
	service->events->stopped(service->userdata, system_is_going_down);
}

static int on_system_state(sd_bus_message *reply, void *service, sd_bus_error *error UNUSED)
{
	const char *state;

	stop(service, !sd_bus_message_is_method_error(reply, NULL) &&
	                      sd_bus_message_read(reply, "v", "s", &state) > 0 &&
	                      strcmp(state, "stopping") == 0);
	return 1;
}

static int ask_system_state(struct service *service)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *question = NULL;
	int r = sd_bus_message_new_method_call(service->bus, &question, "org.freedesktop.systemd1",
	                                       "/org/freedesktop/systemd1",
	                                       "org.freedesktop.DBus.Properties", "Get");

	if (r >= 0)
		r = sd_bus_message_set_auto_start(question, false);
	if (r >= 0)
		r = sd_bus_message_append(question, "ss", "org.freedesktop.systemd1.Manager",
		                          "SystemState");
	return r < 0 ? r
	             : sd_bus_call_async(service->bus, &service->state_question, question,
	                                 on_system_state, service, SYSTEMD_TIMEOUT);
}

/* Not every shutdown goes through logind, so systemd is asked as well. */
void service_stop(struct service *service)
{
	if (logind_is_shutting_down(service->logind))
		stop(service, true);
	else if (ask_system_state(service) < 0)
		stop(service, false);
}

void service_free(struct service *service)
{
	if (!service)
		return;
	sd_event_source_disable_unref(service->list_timer);
	backlog_watch_free(service->backlog_watch);
	sd_bus_slot_unref(service->state_question);
	logind_free(service->logind);
	leases_clear(service);
	access_free(service->access);
	for (size_t i = 0; i < service->controller_count; i++) {
		object_clear(service->controllers[i]);
		free(service->controllers[i]);
	}
	free(service->controllers);
	object_clear(&service->manager);
	backlog_close(service->bus);
	free(service);
}

/* The set of objects on the bus, which follows the board. */
#include "daemon/service/objects.h"

#include "daemon/service/backlog.h"
#include "lib/util/log.h"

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

int objects_add(struct service *service)
{
	static const struct runtime_listener listener = { announce_changes, on_board_changed,
		                                          on_layer_ended, on_pin_changed };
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
	service->runtime->listener = &listener;
	service->runtime->listener_data = service;

	int r = sd_bus_add_object_manager(service->bus, &manager->slots[0], manager->path);

	return r < 0 ? r
	             : sd_bus_add_object_vtable(service->bus, &manager->slots[1], manager->path,
	                                        ISLED_MANAGER_INTERFACE, manager_vtable, manager);
}

void objects_remove(struct service *service)
{
	for (size_t i = 0; i < service->controller_count; i++) {
		object_clear(service->controllers[i]);
		free(service->controllers[i]);
	}
	free(TAKE(service->controllers));
	service->controller_count = 0;
	object_clear(&service->manager);
}

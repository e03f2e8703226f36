#include "clients/isledctl/snapshot.h"

#include <errno.h>

#include "clients/isledctl/output.h"
#include "lib/util/text.h"
#include "protocol/chips/chip.h"
#include "protocol/chips/models.h"

/* Moves a chip, if it is still there, from the daemon's objects to the end of `chips`. */
static void take_chip(json_object *objects, const char *path, json_object *chips)
{
	json_object *interfaces = json_field(objects, path);
	json_object *controller = json_field(interfaces, ISLED_CONTROLLER_INTERFACE);
	json_object *gpio = json_field(interfaces, ISLED_GPIO_INTERFACE);

	if (!controller)
		return;

	json_object *chip = json_in_snake_case(controller);
	CLEANUP(json_object_put) json_object *pins = json_in_snake_case(gpio);

	json_set_text(chip, "path", path);
	if (gpio) {
		json_share(chip, pins, "inputs");
		json_share(chip, pins, "outputs");
	}
	json_object_array_add(chips, chip);
	json_object_object_del(interfaces, ISLED_CONTROLLER_INTERFACE);
}

int snapshot_fetch(struct client *client, json_object **board)
{
	CLEANUP(json_object_put) json_object *manager = NULL, *objects = NULL;
	struct address address = { ISLED_MANAGER_PATH, PROPERTIES_INTERFACE };
	json_object_iter object;
	int r = client_call(client, address, "GetAll", &manager, "s", ISLED_MANAGER_INTERFACE);

	if (r < 0)
		return r;
	address.interface = "org.freedesktop.DBus.ObjectManager";
	r = client_call(client, address, "GetManagedObjects", &objects, "");
	if (r < 0)
		return r;
	if (!json_object_is_type(objects, json_type_object))
		return output_fail(-EBADMSG, "cannot read the daemon's objects");

	json_object *chips = json_object_new_array();

	JSON_FOR_EACH(led, json_field(manager, "Leds")) {
		CLEANUP(free) char *path = NULL;

		if (sd_bus_path_encode(ISLED_CONTROLLER_PREFIX, json_text(led, "chip"), &path) >= 0)
			take_chip(objects, path, chips);
	}
	json_object_object_foreachC(objects, object)
		take_chip(objects, object.key, chips);
	*board = json_in_snake_case(manager);
	json_object_object_add(*board, "chips", chips);
	return 0;
}

json_object *snapshot_find_chip(json_object *board, const char *name)
{
	if (text_equal(name, "all")) {
		output_complain("'all' is not a chip; leave it out to mean the whole board");
		return NULL;
	}
	return json_find_or_complain(json_field(board, "chips"), name, "chip", "list");
}

int snapshot_fetch_chips(struct client *client, const char *name, json_object **board,
                         json_object **chips)
{
	int r = snapshot_fetch(client, board);

	if (r < 0)
		return r;
	if (!name) {
		*chips = json_object_get(json_field(*board, "chips"));
		return 0;
	}

	json_object *chip = snapshot_find_chip(*board, name);

	if (!chip)
		return -ENOENT;
	*chips = json_object_new_array();
	json_object_array_add(*chips, json_object_get(chip));
	return 0;
}

enum style snapshot_state_style(json_object *chip)
{
	const char *state = json_text(chip, "state");

	return text_equal(state, "online")    ? STYLE_GOOD
	       : text_equal(state, "offline") ? STYLE_BAD
	                                      : STYLE_WARNING;
}

void snapshot_name_channel(json_object *chip, unsigned channel, char *name, size_t size)
{
	const struct chip_model *model = chip_model_find(json_text(chip, "model"));
	unsigned columns = model ? model->columns : 0;
	const char *device =
		json_object_get_string(json_at(json_field(chip, "devices"), channel - 1));

	if (device)
		text_format(name, size, "%s", text_file_name(device));
	else if (columns > 0)
		text_format(name, size, "SW%u/CS%u", (channel - 1) / columns + 1,
		            (channel - 1) % columns + 1);
	else if (model && model->dots_per_line > 0)
		text_format(name, size, "C%u-%u", (channel - 1) / model->dots_per_line + 1,
		            (channel - 1) % model->dots_per_line + 1);
	else
		text_format(name, size, "OUT%u", channel);
}

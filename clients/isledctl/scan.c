/*
 * Finds likely chips on one bus, without the daemon. Other parts live at these addresses, and one
 * byte can switch a multiplexer, so a probe sends only the address, except with --read-id.
 */
#include <errno.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/scan-ini.h"
#include "clients/isledctl/scan-kernel.h"
#include "clients/isledctl/table.h"
#include "lib/board/board.h"
#include "lib/board/sections/named-board.h"
#include "lib/i2c/adapter.h"
#include "lib/i2c/i2c-dev.h"
#include "lib/i2c/i2c-link.h"
#include "protocol/chips/models.h"

#define LAST_ADDRESS 0x7f
#define NOTE_SIZE 200

static void list_adapters(bool json)
{
	CLEANUP(json_object_put) json_object *records = json_object_new_array();
	CLEANUP(free) struct adapter *adapters = NULL;
	size_t count = adapter_list(&adapters);

	TABLE(table, ">BUS", "NODE", "NAME");

	for (size_t i = 0; i < count; i++) {
		CLEANUP(free) char *node = xasprintf("/dev/i2c-%u", adapters[i].number);
		json_object *record = json_object_new_object();

		json_set_integer(record, "number", adapters[i].number);
		json_set_text(record, "node", node);
		json_set_text(record, "name", adapters[i].name);
		json_object_array_add(records, record);
		table_add(&table, "%u", adapters[i].number);
		table_add(&table, "%s", node);
		table_add(&table, "%s", adapters[i].name);
	}
	if (json) {
		output_json(records);
	} else if (count == 0) {
		output_line(STYLE_PLAIN, "No I2C adapters. Try 'modprobe i2c-dev', and check that "
		                         "the board has its bus enabled.");
	} else {
		table_print(&table);
		output_line(STYLE_DIM, "No bus was touched. 'isledctl scan BUS' looks for chips.");
	}
}

/* The names of the models that can have this address, in the order of their table. */
static json_object *models_at(uint8_t address)
{
	json_object *names = json_object_new_array();

	for (size_t i = 0; chip_model_at(i); i++)
		if (address >= chip_model_at(i)->first_address &&
		    address <= chip_model_at(i)->last_address)
			json_object_array_add(names,
			                      json_object_new_string(chip_model_at(i)->name));
	return names;
}

/* Adds to each record the names of the shipped boards that can have its address. */
static void name_boards(json_object *records)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	CLEANUP(board_free) struct board *shipped = NULL;
	struct named_boards boards = { 0 };

	if (board_load(NULL, &report, &shipped) < 0)
		report_log(&report);
	else
		boards = *board_named_boards(shipped);
	JSON_FOR_EACH(record, records) {
		uint8_t address = (uint8_t)json_integer(record, "address");
		json_object *names = json_object_new_array();

		for (size_t i = 0; i < boards.count; i++)
			if (named_board_has_address(&boards.items[i], address))
				json_object_array_add(names,
				                      json_object_new_string(boards.items[i].name));
		json_object_object_add(record, "boards", names);
	}
}

static void conclude(json_object *record, const char *state, const char *note)
{
	json_set_text(record, "state", state);
	json_set_text(record, "note", note);
}

static int read_id(json_object *record, const struct chip_model *model, struct i2c_link *port)
{
	CLEANUP(free) void *shadow = xcalloc(1, model->driver->shadow_size);
	struct chip chip = {
		.model = model,
		.settings.address = (uint8_t)json_integer(record, "address"),
		.io = &port->io,
		.shadow = shadow,
	};
	char note[NOTE_SIZE];
	uint8_t id = 0;
	int r = model->driver->check_id(&chip, &id);

	if (r < 0)
		return r;
	text_format(note, sizeof(note), "its ID, 0x%02x, is %sthat of an %s", id, r ? "" : "not ",
	            model->name);
	json_set_integer(record, "id", id);
	conclude(record, r ? "identified" : "other", note);
	return 0;
}

/*
 * No ID is read where models share an address. At 64h, one of them may hang when it is read. At
 * 20h, a port expander would take the register's number for the levels of its pins.
 */
static const struct chip_model *model_with_id(json_object *record)
{
	json_object *models = json_field(record, "models");
	const struct chip_model *model =
		chip_model_find(json_object_get_string(json_at(models, 0)));

	return json_length(models) == 1 && model->driver->check_id ? model : NULL;
}

static void conclude_without_id(json_object *record, bool may_read)
{
	if (json_length(json_field(record, "models")) > 1)
		conclude(
			record, "ambiguous",
			"something answers, but these models cannot be told apart; read the chip's marking");
	else if (!model_with_id(record))
		conclude(
			record, "likely",
			"something answers; this model has no ID, so check that it is not another part");
	else if (may_read)
		conclude(record, "likely", "something answers, but its ID cannot be read");
	else
		conclude(record, "likely",
		         "something answers; it may be another part, and --read-id would ask it");
}

/* Returns 1 if the record now has something to say. */
static int ask(json_object *record, struct i2c_link *port, bool may_read)
{
	const struct chip_model *model = may_read ? model_with_id(record) : NULL;
	/* The ID comes first, since it also finds a chip where the adapter cannot probe. */
	int id_error = model ? read_id(record, model, port) : -EOPNOTSUPP;

	if (id_error == 0)
		return 1;

	int r = i2c_dev_probe(port->transport);

	if (r == -EOPNOTSUPP || r == -EINVAL)
		r = id_error;
	if (r == 0)
		conclude_without_id(record, may_read);
	else if (r == -EOPNOTSUPP && may_read)
		conclude(
			record, "unprobed",
			"the adapter cannot send an address alone; see the schematic for this one");
	else
		return i2c_is_unanswered(r) ? 0 : r;
	return 1;
}

/*
 * A PC has its memory modules' EEPROMs at 50h to 57h, and their write protection at 30h to 37h.
 * Even an address alone has corrupted one. Linux begins the name of such a bus with "SMBus".
 */
static bool may_be_memory(const char *node, uint8_t address)
{
	if ((address & ~7) != 0x30 && (address & ~7) != 0x50)
		return false;

	CLEANUP(free) char *folder = adapter_folder(node);

	if (!folder)
		return false;
	while (adapter_go_to_parent(folder))
		continue;

	struct adapter root = adapter_describe(folder);

	return strncmp(root.name, "SMBus", strlen("SMBus")) == 0;
}

/* Returns 1 if the record now has something to say. */
static int examine(json_object *record, const char *node, bool may_read, struct problem *problem)
{
	CLEAR_WITH(i2c_link_close) struct i2c_link port = { 0 };
	struct transport *transport;
	uint8_t address = (uint8_t)json_integer(record, "address");
	int r = i2c_dev_open(node, address, &transport, problem);

	if (r == -EBUSY)
		conclude(record, "kernel-driver", problem->text);
	if (r == -EADDRINUSE)
		conclude(record, "isledd", "isledd is using it");
	if (r < 0)
		return r == -EBUSY || r == -EADDRINUSE ? 1 : r;

	i2c_link_open(&port, transport);
	if (may_be_memory(node, address)) {
		conclude(record, "unprobed", "on a PC's SMBus, a probe can harm a memory module");
		return 1;
	}
	r = ask(record, &port, may_read);
	if (r == -EOPNOTSUPP)
		return problem_set(
			problem, r,
			"%s cannot send an address alone, and anything more could upset "
			"another part. Take the addresses from the schematic, or find each "
			"IS31FL3741 and 3746A with --read-id, which sends a register's number.",
			node);
	if (r < 0)
		return problem_set(problem, r, "0x%02x on %s: %s (%s)", address, node,
		                   i2c_link_explain(r), strerror(-r));
	return r;
}

static int scan_bus(const char *bus, bool may_read, bool json)
{
	CLEANUP(json_object_put) json_object *records = json_object_new_array();
	char node[ADAPTER_NODE_SIZE];
	struct problem problem;
	int r = adapter_find(bus, node, &problem);

	for (uint8_t address = 0; r >= 0 && address <= LAST_ADDRESS; address++) {
		CLEANUP(json_object_put) json_object *record = json_object_new_object();

		json_set_text(record, "bus", node);
		json_set_integer(record, "address", address);
		json_object_object_add(record, "models", models_at(address));
		if (json_length(json_field(record, "models")) == 0 ||
		    (r = examine(record, node, may_read, &problem)) <= 0)
			continue;
		json_object_array_add(records, TAKE(record));
	}
	if (r < 0)
		return output_fail(r, "%s", problem.text);
	name_boards(records);
	if (json)
		output_json(records);
	else
		scan_print_ini(node, records);
	return 0;
}

int run_scan(const struct invocation *invocation)
{
	bool may_read = invocation_option(invocation, "read-id");
	bool is_kernel = invocation->count > 0 && text_equal(invocation->arguments[0], "kernel");

	if (invocation->count > 0 && !is_kernel)
		return scan_bus(invocation->arguments[0], may_read, invocation->json);
	if (may_read)
		return usage_error(invocation, "--read-id needs a BUS");
	if (is_kernel)
		scan_kernel(invocation->json);
	else
		list_adapters(invocation->json);
	if (!is_kernel && !invocation->json)
		scan_kernel_below();
	return 0;
}

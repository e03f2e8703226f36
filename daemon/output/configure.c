/* Turns the devices of one board into those of the next, and keeps every chip that it can. */
#include "daemon/output/output.h"

#include "daemon/output/i2c/recovery.h"
#include "daemon/output/i2c/requests.h"
#include "daemon/output/i2c/worker.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

static bool is_among(const struct device *device, struct device *const *devices, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (devices[i] == device)
			return true;
	return false;
}

static bool is_same_spelling(const struct device *device, const struct board_chip *config)
{
	return strcmp(device->config.bus, config->bus) == 0 &&
	       (!device->simulated || simulated_chip_fits(device->simulated, config));
}

static bool is_same_adapter(const struct device *device, const struct board_chip *config)
{
	char node[ADAPTER_NODE_SIZE];
	struct problem problem;

	return !device->simulated && !config->on_sim_bus && device->bus &&
	       adapter_find(config->bus, node, &problem) == 0 &&
	       strcmp(node, device->bus->node) == 0;
}

bool output_is_same_hardware(void *output, size_t before, const struct board_chip *chip)
{
	const struct device *device = ((struct output *)output)->chips[before];

	return device->address == chip->settings.address &&
	       (is_same_spelling(device, chip) || is_same_adapter(device, chip));
}

static bool is_new(const struct output *output, const struct device *device)
{
	return !is_among(device, output->chips, output->chip_count);
}

static int create_the_rest(struct output *output, const struct board_chip *chips,
                           struct device **devices, size_t count)
{
	int r = 0;

	for (size_t i = 0; r >= 0 && i < count; i++)
		if (!devices[i])
			r = device_new(output, &chips[i], &devices[i]);
	for (size_t i = 0; r < 0 && i < count; i++)
		if (devices[i] && is_new(output, devices[i]))
			device_free(devices[i]);
	return r;
}

static void retire(struct device *device)
{
	requests_orphan(device);
	timer_set(device->retry, USEC_NEVER);
	pins_stop(device);

	output_lock(device->output);
	bool detached = device->stage == STAGE_DETACHED;

	device->removed = true;
	device->master = device->cascade = NULL;
	device_recall(device);
	output_unlock(device->output);

	if (detached)
		i2c_link_close(&device->work.port);
}

/* An offline chip is tried at once, since a reload often follows a repair. */
static void update(struct device *device, const struct board_chip *config, size_t index)
{
	if (is_new(device->output, device))
		TAILQ_INSERT_TAIL(&device->output->devices, device, in_board);
	else if (!device->online || !line_specs_equal(&device->config, config))
		device_recall(device);
	device->config = *config;
	device->index = index;
	device->reconfigured = true;
	device->is_staged = false;
}

static void link_cascades(const struct board_chip *chips, struct device **devices, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		size_t master = chips[i].cascade_from;

		devices[i]->master = master < count ? devices[master] : NULL;
		devices[i]->cascade = NULL;
	}
	for (size_t i = 0; i < count; i++) {
		struct device *first = devices[i];

		for (size_t hops = 0; first->master && hops < count; hops++)
			first = first->master;
		if (first != devices[i])
			devices[i]->cascade = first->cascade = first;
	}
}

int output_configure(struct output *output, const struct board_diff *diff)
{
	const struct board_chip *chips = diff->after->chips;
	size_t count = diff->after->chip_count;
	CLEANUP(free) struct device **devices = NEW(struct device *, count + 1);

	for (size_t i = 0; i < count; i++)
		if (diff->chips[i].same_hardware != NO_CHIP)
			devices[i] = output->chips[diff->chips[i].same_hardware];

	int r = create_the_rest(output, chips, devices, count);

	if (r < 0)
		return r;
	for (size_t i = 0; i < output->chip_count; i++)
		if (!is_among(output->chips[i], devices, count))
			retire(output->chips[i]);

	output_lock(output);
	for (size_t i = 0; i < count; i++)
		update(devices[i], &chips[i], i);
	link_cascades(chips, devices, count);
	output_unlock(output);

	for (size_t i = 0; i < count; i++)
		if (is_new(output, devices[i]))
			recovery_attach(devices[i]);
	free(output->chips);
	output->chips = TAKE(devices);
	output->chip_count = count;
	return 0;
}

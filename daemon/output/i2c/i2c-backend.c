#include "daemon/output/i2c/i2c-backend.h"

#include "daemon/output/i2c/recovery.h"
#include "daemon/output/i2c/shared-wires.h"
#include "daemon/output/i2c/worker.h"
#include "lib/util/memory.h"
#include "lib/util/timer.h"

struct i2c_backend {
	struct backend base;
	struct wiring wiring;
};

static struct wiring *wiring_of(struct backend *backend)
{
	return &((struct i2c_backend *)backend)->wiring;
}

static struct i2c_output *i2c_output_of(const struct output_chip *chip)
{
	return (struct i2c_output *)chip;
}

static struct bus_slot *slot_of(const struct output_chip *chip)
{
	return &i2c_output_of(chip)->slot;
}

static void release_timers(struct i2c_output *output)
{
	output->retry = sd_event_source_disable_unref(output->retry);
	output->pins.timer = sd_event_source_disable_unref(output->pins.timer);
}

/* No worker may have the chip. */
static void free_chip(struct i2c_output *output)
{
	struct bus_slot *slot = &output->slot;
	struct wiring *wiring = slot->wiring;

	host_lock(wiring->host);
	LIST_UNLINK(wiring->slots, slot);
	host_unlock(wiring->host);

	release_timers(output);
	i2c_chip_clear(&slot->chip);
	for (size_t role = 0; role < LINE_ROLES; role++)
		gpio_line_unref(slot->lines[role]);
	bus_unref(slot->bus);
	if (slot->part)
		wiring->platform->remove_part(slot->part);
	output_chip_clear(&output->base);
	free(output);
}

static int add_chip(struct backend *backend, const struct board_chip *config,
                    struct output_chip **ret)
{
	struct wiring *wiring = wiring_of(backend);
	struct i2c_output *output = NEW(struct i2c_output, 1);
	struct bus_slot *slot = &output->slot;

	output_chip_init(&output->base, wiring->host, backend, config);
	*slot = (struct bus_slot){ .wiring = wiring, .output = &output->base };
	i2c_chip_init(&slot->chip, config);
	host_lock(wiring->host);
	LIST_APPEND(wiring->slots, slot);
	host_unlock(wiring->host);

	int r = recovery_init(output);

	if (r >= 0)
		r = pins_init(&output->pins, slot);
	if (r >= 0 && wiring->platform->add_part)
		r = wiring->platform->add_part(wiring->platform, config, &slot->part);
	if (r < 0) {
		free_chip(output);
		return r;
	}
	*ret = &output->base;
	return 0;
}

static void remove_chip(struct output_chip *chip)
{
	struct bus_slot *slot = slot_of(chip);

	timer_set(i2c_output_of(chip)->retry, USEC_NEVER);
	pins_stop(&i2c_output_of(chip)->pins);

	host_lock(chip->host);
	bool detached = slot->stage == STAGE_DETACHED;

	slot->removed = true;
	slot->master = slot->cascade = NULL;
	slot_recall(slot);
	host_unlock(chip->host);

	/* A new chip may need the address before update() frees this one. */
	if (detached)
		i2c_link_close(&slot->chip.link);
}

static bool is_same_bus(const struct bus_slot *slot, const char *bus)
{
	char node[ADAPTER_NODE_SIZE];
	struct problem problem;

	return strcmp(slot->output->config.bus, bus) == 0 ||
	       (slot->bus && slot->wiring->platform->find_bus(bus, node, &problem) == 0 &&
	        strcmp(node, slot->bus->node) == 0);
}

static bool is_same_hardware(const struct output_chip *chip, const struct board_chip *config)
{
	const struct bus_slot *slot = slot_of(chip);

	return chip->config.settings.address == config->settings.address &&
	       is_same_bus(slot, config->bus) &&
	       (!slot->part || slot->wiring->platform->part_fits(slot->part, config));
}

static void configure(struct backend *backend, const struct board_diff *diff,
                      struct output_chip *const *chips)
{
	struct wiring *wiring = wiring_of(backend);
	size_t count = diff->after->chip_count;

	host_lock(wiring->host);
	for (size_t i = 0; i < count; i++) {
		size_t before = diff->chips[i].same_hardware,
		       master = chips[i]->config.cascade_from;

		if (chips[i]->backend != backend)
			continue;
		slot_of(chips[i])->master = master < count && chips[master]->backend == backend
		                                    ? slot_of(chips[master])
		                                    : NULL;
		/* An offline chip is tried at once, since a reload often follows a repair. */
		if (before != NO_CHIP &&
		    (!chips[i]->online ||
		     !gpio_line_specs_equal(&diff->before->chips[before], &chips[i]->config)))
			slot_recall(slot_of(chips[i]));
	}
	cascade_link(wiring);
	host_unlock(wiring->host);

	for (size_t i = 0; i < count; i++)
		if (chips[i]->backend == backend && diff->chips[i].same_hardware == NO_CHIP)
			recovery_attach(i2c_output_of(chips[i]));
}

static void commit(struct backend *backend)
{
	struct wiring *wiring = wiring_of(backend);

	host_lock(wiring->host);
	LIST_EACH(slot, wiring->slots)
		if (!slot->removed && output_chip_post(slot->output) &&
		    slot->stage != STAGE_DETACHED)
			slot->bus->has_mail = true;
	LIST_EACH(slot, wiring->slots)
		if (slot->output->staged.has_scene && slot->output->staged.resend_all)
			cascade_restart(slot);
	host_unlock(wiring->host);

	/* After the unlock, so that a worker does not wake only to wait for the lock. */
	LIST_EACH(bus, wiring->buses) {
		if (bus->has_mail)
			bus_wake(bus);
		bus->has_mail = false;
	}
	/* A new configuration may bring new input pins. */
	LIST_EACH(slot, wiring->slots)
		if (!slot->removed && slot->output->staged.has_scene &&
		    slot->output->staged.has_config)
			pins_sample(&i2c_output_of(slot->output)->pins);
}

/* Chips may share a line, so an edge counts for each of them. */
static void on_line_edge(void *userdata, struct gpio_line *line)
{
	const struct wiring *wiring = userdata;
	const struct output_host *host = wiring->host;

	LIST_EACH(slot, wiring->slots) {
		if (slot->removed || slot->lines[line->role] != line)
			continue;
		if (line->role == LINE_INTB)
			pins_sample(&i2c_output_of(slot->output)->pins);
		else if (host->events.breath_ended)
			host->events.breath_ended(host->userdata, slot->output->index);
	}
}

static void on_line_gone(void *userdata, struct gpio_line *line)
{
	const struct wiring *wiring = userdata;

	host_lock(wiring->host);
	LIST_EACH(slot, wiring->slots)
		if (slot->lines[line->role] == line)
			slot_recall(slot);
	host_unlock(wiring->host);
}

static void free_removed_chips(struct wiring *wiring)
{
	for (struct bus_slot *slot = wiring->slots, *next; slot; slot = next) {
		next = slot->next;

		host_lock(wiring->host);
		bool is_done = slot->removed && slot->stage == STAGE_DETACHED;
		host_unlock(wiring->host);

		if (is_done)
			free_chip(i2c_output_of(slot->output));
	}
}

static void update(struct backend *backend)
{
	struct wiring *wiring = wiring_of(backend);

	free_removed_chips(wiring);
	LIST_EACH(slot, wiring->slots) {
		if (slot->removed)
			continue;
		recovery_update(i2c_output_of(slot->output));
		/* While one chip holds a shared INTB low, the others cannot make an edge. */
		if (pins_update(&i2c_output_of(slot->output)->pins) && slot->lines[LINE_INTB])
			on_line_edge(wiring, slot->lines[LINE_INTB]);
	}
}

static bool stop(struct backend *backend)
{
	struct wiring *wiring = wiring_of(backend);
	bool stopped = bus_stop_all(wiring);

	LIST_EACH(slot, wiring->slots)
		release_timers(i2c_output_of(slot->output));
	LIST_EACH(line, wiring->pool.lines)
		gpio_line_ignore(line);
	return stopped;
}

static void free_backend(struct backend *backend)
{
	struct wiring *wiring = wiring_of(backend);

	while (wiring->slots)
		free_chip(i2c_output_of(wiring->slots->output));
	if (wiring->platform->free)
		wiring->platform->free(wiring->platform);
	free(backend);
}

static void wake(struct output_chip *chip)
{
	slot_wake(slot_of(chip));
}

static void retry(struct output_chip *chip)
{
	chip->awaits_retry = false;
	slot_recall(slot_of(chip));
}

static void get_traffic(const struct output_chip *chip, struct output_status *status)
{
	const struct traffic *traffic = &slot_of(chip)->traffic;

	status->messages = traffic->messages;
	status->bytes = traffic->bytes;
	status->errors = traffic->errors;
	status->busy = traffic->busy;
}

static void suspend(struct backend *backend)
{
	LIST_EACH(slot, wiring_of(backend)->slots)
		timer_set(i2c_output_of(slot->output)->retry, USEC_NEVER);
}

static void resume(struct backend *backend)
{
	struct wiring *wiring = wiring_of(backend);

	host_lock(wiring->host);
	LIST_EACH(line, wiring->pool.lines)
		line->enabled = false;
	LIST_EACH(slot, wiring->slots) {
		slot->failures = 0;
		mailbox_resend_all(slot->output->mailbox);
		retry(slot->output);
	}
	host_unlock(wiring->host);
}

static const double *get_simulated_light(struct output_chip *chip)
{
	const struct bus_slot *slot = slot_of(chip);

	return slot->part ? slot->wiring->platform->get_light(slot->part) : NULL;
}

static const struct backend_ops ops = {
	.add_chip = add_chip,
	.remove_chip = remove_chip,
	.is_same_hardware = is_same_hardware,
	.configure = configure,
	.commit = commit,
	.update = update,
	.stop = stop,
	.free = free_backend,
	.wake = wake,
	.retry = retry,
	.get_traffic = get_traffic,
	.suspend = suspend,
	.resume = resume,
	.get_simulated_light = get_simulated_light,
};

struct backend *i2c_backend_new(struct output_host *host, struct i2c_platform *platform)
{
	static const struct line_events events = { on_line_edge, on_line_gone };
	struct i2c_backend *backend = NEW(struct i2c_backend, 1);

	backend->base.ops = &ops;
	backend->wiring = (struct wiring){
		.host = host,
		.platform = platform,
		.pool = { host, platform, &events, &backend->wiring, NULL },
	};
	return &backend->base;
}

/*
 * A pin has changed when two reads, a debounce time apart, agree on its new level. The chip is also
 * read each time that it comes up, which releases an INTB that was low before anybody listened.
 */
#include "daemon/output/i2c/pins.h"

#include "daemon/output/i2c/worker.h"
#include "lib/util/timer.h"

#define DEBOUNCE_TIME (20 * USEC_PER_MSEC)
#define POLL_TIME (100 * USEC_PER_MSEC)

static void start_read(struct device *device)
{
	struct pins *pins = &device->pins;

	timer_set(pins->timer, USEC_NEVER);
	pins->state = PINS_READING;
	pins->inputs = device->config.settings.input_pins;
	pins->interrupted = false;
	output_lock(device->output);
	pins->job = ++device->mailbox.asked[OUTPUT_JOB_READ_PINS];
	output_unlock(device->output);
	if (device->bus)
		bus_wake(device->bus);
}

void pins_sample(struct device *device)
{
	if (!device->config.settings.input_pins)
		return;
	if (device->pins.state == PINS_IDLE)
		start_read(device);
	else
		device->pins.interrupted = true;
}

void pins_interrupt(struct output *output, const struct line *intb)
{
	for (size_t i = 0; i < output->chip_count; i++)
		if (output->chips[i]->lines[LINE_INTB] == intb)
			pins_sample(output->chips[i]);
}

void pins_stop(struct device *device)
{
	timer_set(device->pins.timer, USEC_NEVER);
	device->pins.state = PINS_IDLE;
	device->pins.moving = 0;
}

static int on_timer(sd_event_source *source, uint64_t now, void *userdata)
{
	struct device *device = userdata;

	(void)source;
	(void)now;
	if (device->pins.state == PINS_SETTLING || !device->output->suspended)
		start_read(device);
	return 0;
}

int pins_init(struct device *device)
{
	return timer_new(device->output->event, on_timer, device, &device->pins.timer);
}

/* Returns the pins that have settled at a new level. A pin's first level is no change. */
static uint8_t debounce(struct pins *pins, uint8_t inputs, uint8_t levels)
{
	uint8_t differing = (levels ^ pins->settled) & pins->known & inputs;
	uint8_t changed = differing & pins->moving;

	pins->moving = differing & (uint8_t)~changed;
	pins->settled = levels ^ pins->moving;
	pins->known = inputs;
	return changed;
}

void pins_update(struct device *device)
{
	struct pins *pins = &device->pins;
	struct output *output = device->output;

	if (pins->state != PINS_READING)
		return;

	output_lock(output);
	bool done = device->mailbox.done[OUTPUT_JOB_READ_PINS] >= pins->job;
	bool intb_low = device->mailbox.intb_low;
	uint8_t levels = device->mailbox.result.pin_levels;
	output_unlock(output);

	if (!done)
		return;

	uint8_t changed = debounce(pins, pins->inputs & device->config.settings.input_pins, levels);

	/* While another chip holds a shared INTB low, no edge can tell of this one, nor of a third.
	 */
	if (intb_low)
		pins_interrupt(output, device->lines[LINE_INTB]);
	pins->state = pins->moving || pins->interrupted ? PINS_SETTLING : PINS_IDLE;
	if (pins->state == PINS_SETTLING)
		timer_set(pins->timer, clock_now() + DEBOUNCE_TIME);
	else if (pins->known && !device->lines[LINE_INTB])
		timer_set(pins->timer, clock_now() + POLL_TIME);

	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if ((changed >> pin & 1) && output->events.pin_changed)
			output->events.pin_changed(output->userdata, device->index,
			                           CHIP_FIRST_PIN + pin, levels >> pin & 1);
}

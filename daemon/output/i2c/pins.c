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
	hw_lock(device->hw);
	pins->job = ++device->mailbox.asked[HW_JOB_READ_PINS];
	hw_unlock(device->hw);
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

void pins_interrupt(struct hw *hw, const struct line *intb)
{
	for (size_t i = 0; i < hw->chip_count; i++)
		if (hw->chips[i]->lines[LINE_INTB] == intb)
			pins_sample(hw->chips[i]);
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
	if (device->pins.state == PINS_SETTLING || !device->hw->suspended)
		start_read(device);
	return 0;
}

int pins_init(struct device *device)
{
	return timer_new(device->hw->event, on_timer, device, &device->pins.timer);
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
	struct hw *hw = device->hw;

	if (pins->state != PINS_READING)
		return;

	hw_lock(hw);
	bool done = device->mailbox.done[HW_JOB_READ_PINS] >= pins->job;
	bool intb_low = device->mailbox.intb_low;
	uint8_t levels = device->mailbox.result.pin_levels;
	hw_unlock(hw);

	if (!done)
		return;

	uint8_t changed = debounce(pins, pins->inputs & device->config.settings.input_pins, levels);

	/* While another chip holds a shared INTB low, no edge can tell of this one, nor of a third.
	 */
	if (intb_low)
		pins_interrupt(hw, device->lines[LINE_INTB]);
	pins->state = pins->moving || pins->interrupted ? PINS_SETTLING : PINS_IDLE;
	if (pins->state == PINS_SETTLING)
		timer_set(pins->timer, clock_now() + DEBOUNCE_TIME);
	else if (pins->known && !device->lines[LINE_INTB])
		timer_set(pins->timer, clock_now() + POLL_TIME);

	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if ((changed >> pin & 1) && hw->events.pin_changed)
			hw->events.pin_changed(hw->userdata, device->index, CHIP_FIRST_PIN + pin,
			                       levels >> pin & 1);
}

/*
 * A pin has changed when two reads, a debounce time apart, agree on its new level. The chip is also
 * read each time that it is set up, which releases an INTB that was low before anybody listened.
 */
#include "daemon/output/i2c/pins.h"

#include "lib/util/timer.h"

#define DEBOUNCE_TIME (20 * USEC_PER_MSEC)
#define POLL_TIME (100 * USEC_PER_MSEC)

static uint8_t input_pins(const struct pins *pins)
{
	return pins->slot->output->config.settings.input_pins;
}

static void start_read(struct pins *pins)
{
	struct output_chip *chip = pins->slot->output;

	timer_set(pins->timer, USEC_NEVER);
	pins->state = PINS_READING;
	pins->inputs = input_pins(pins);
	pins->interrupted = false;
	host_lock(chip->host);
	pins->ticket = mailbox_ask(chip->mailbox, OUTPUT_JOB_READ_PINS);
	host_unlock(chip->host);
	if (pins->slot->bus)
		bus_wake(pins->slot->bus);
}

void pins_sample(struct pins *pins)
{
	if (!input_pins(pins))
		return;
	if (pins->state == PINS_IDLE)
		start_read(pins);
	else
		pins->interrupted = true;
}

void pins_stop(struct pins *pins)
{
	timer_set(pins->timer, USEC_NEVER);
	pins->state = PINS_IDLE;
	pins->moving = 0;
}

static int on_timer(sd_event_source *source UNUSED, uint64_t now UNUSED, void *userdata)
{
	struct pins *pins = userdata;

	if (pins->state == PINS_SETTLING || !pins->slot->wiring->host->suspended)
		start_read(pins);
	return 0;
}

int pins_init(struct pins *pins, struct bus_slot *slot)
{
	pins->slot = slot;
	return timer_new(slot->wiring->host->event, on_timer, pins, &pins->timer);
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

bool pins_update(struct pins *pins)
{
	const struct output_chip *chip = pins->slot->output;
	struct output_host *host = chip->host;

	if (pins->state != PINS_READING)
		return false;

	host_lock(host);
	bool done = mailbox_is_done(chip->mailbox, &pins->ticket);
	bool intb_low = pins->slot->intb_low;
	uint8_t levels = mailbox_pin_levels(chip->mailbox);
	host_unlock(host);

	if (!done)
		return false;

	uint8_t changed = debounce(pins, pins->inputs & input_pins(pins), levels);

	pins->interrupted |= intb_low && input_pins(pins);
	pins->state = pins->moving || pins->interrupted ? PINS_SETTLING : PINS_IDLE;
	if (pins->state == PINS_SETTLING)
		timer_set(pins->timer, clock_now() + DEBOUNCE_TIME);
	else if (pins->known && !pins->slot->lines[LINE_INTB])
		timer_set(pins->timer, clock_now() + POLL_TIME);

	for (unsigned pin = 0; pin < CHIP_PIN_COUNT; pin++)
		if ((changed >> pin & 1) && host->events.pin_changed)
			host->events.pin_changed(host->userdata, chip->index, CHIP_FIRST_PIN + pin,
			                         levels >> pin & 1);
	return intb_low;
}

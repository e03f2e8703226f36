/* pin = CHIP.CHANNEL: a button on an LED driver. The output debounces it, and tells of changes. */
#include "daemon/sources/button.h"
#include "lib/sources/address.h"
#include "lib/util/timer.h"

struct pin {
	struct button button;
	struct pin_address address;
	size_t chip;
	sd_event_source *timer; /* for the next read of the level */
	struct pin_read *read;  /* or NULL */
	unsigned failures;
};

/* A request cannot be withdrawn, so this lasts until its answer. */
struct pin_read {
	struct source *source; /* NULL once the answer is of no use */
};

static void drop_read(struct pin *pin)
{
	if (pin->read)
		TAKE(pin->read)->source = NULL;
}

static void fail(struct source *source)
{
	struct pin *pin = source->data;

	source_set_unknown(source, "chip %s does not answer", pin->address.chip);
	timer_set(pin->timer, clock_now() + source_retry_delay(&pin->failures));
}

static void on_read(void *userdata, const struct output_result *result)
{
	CLEANUP(free) struct pin_read *read = userdata;

	if (!read->source)
		return;

	struct pin *pin = read->source->data;

	pin->read = NULL;
	if (result->error < 0) {
		fail(read->source);
		return;
	}
	pin->failures = 0;
	button_set_level(&pin->button,
	                 result->pin_levels >> (pin->address.channel - CHIP_FIRST_PIN) & 1);
}

static int on_timer(sd_event_source *timer UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct source *source = userdata;
	struct pin *pin = source->data;
	struct output_status status;

	output_get_status(source->host->output, pin->chip, &status);
	if (!status.online) {
		source_set_unknown(source, "chip %s is offline: %s", pin->address.chip,
		                   status.last_error.text);
		return 0;
	}
	pin->read = xmemdup(&(struct pin_read){ source }, sizeof(*pin->read));
	if (output_request(source->host->output, pin->chip, OUTPUT_JOB_READ_PINS, on_read,
	                   pin->read) < 0) {
		free(TAKE(pin->read));
		fail(source);
	}
	return 0;
}

static void chip_changed(struct source *source, size_t chip)
{
	struct pin *pin = source->data;

	pin->chip = board_find_chip(source->host->board, pin->address.chip);
	if (chip != NO_CHIP && chip != pin->chip)
		return;
	drop_read(pin);
	timer_set(pin->timer, clock_now());
}

static void pin_changed(struct source *source, size_t chip, unsigned channel, bool level)
{
	struct pin *pin = source->data;

	if (chip != pin->chip || channel != pin->address.channel)
		return;
	drop_read(pin);
	button_set_level(&pin->button, level);
}

static int start(struct source *source)
{
	struct pin *pin = source->data;
	struct problem unused;
	int r = pin_address_parse(source->text, &pin->address, &unused);

	if (r >= 0)
		r = button_init(&pin->button, source);
	if (r >= 0)
		r = timer_new(source->host->event, on_timer, source, &pin->timer);
	if (r >= 0)
		chip_changed(source, NO_CHIP);
	return r;
}

static void stop(struct source *source)
{
	struct pin *pin = source->data;

	drop_read(pin);
	sd_event_source_disable_unref(pin->timer);
	button_clear(&pin->button);
}

static void resume(struct source *source)
{
	button_reset(&((struct pin *)source->data)->button);
	chip_changed(source, NO_CHIP);
}

const struct source_type pin_source = {
	sizeof(struct pin),        start, stop, .resume = resume, .chip_changed = chip_changed,
	.pin_changed = pin_changed
};

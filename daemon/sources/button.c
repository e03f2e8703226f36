#include "daemon/sources/button.h"

#include "lib/util/timer.h"

#define LONG_TIME (600 * USEC_PER_MSEC)
#define DOUBLE_TIME (350 * USEC_PER_MSEC) /* from a release to the second press */

void button_reset(struct button *button)
{
	button->presses = 0;
	timer_set(button->timer, USEC_NEVER);
}

static void finish(struct button *button, enum source_part event)
{
	source_tell(button->source, event);
	button_reset(button);
}

static int on_timer(sd_event_source *timer UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct button *button = userdata;

	if (!source_is_known(button->source)) {
		button_reset(button);
		return 0;
	}
	if (button->presses == 2) /* the first of them was a click after all */
		source_tell(button->source, SOURCE_PART_CLICK);
	finish(button, button->is_pressed ? SOURCE_PART_LONG : SOURCE_PART_CLICK);
	return 0;
}

static void press(struct button *button)
{
	bool may_be_long = source_is_wanted(button->source, SOURCE_PART_LONG);

	button->presses++;
	timer_set(button->timer, may_be_long ? clock_now() + LONG_TIME : USEC_NEVER);
}

static void release(struct button *button)
{
	if (button->presses == 2)
		finish(button, SOURCE_PART_DOUBLE);
	else if (button->presses == 1 && source_is_wanted(button->source, SOURCE_PART_DOUBLE))
		timer_set(button->timer, clock_now() + DOUBLE_TIME);
	else if (button->presses == 1)
		finish(button, SOURCE_PART_CLICK);
}

void button_set_level(struct button *button, bool level)
{
	bool was_pressed = button->is_pressed;

	button->is_pressed = level == (button->source->config.active == SOURCE_ACTIVE_HIGH);
	if (!source_is_known(button->source))
		button_reset(button);
	else if (button->is_pressed && !was_pressed)
		press(button);
	else if (!button->is_pressed && was_pressed)
		release(button);
	source_set_boolean(button->source, button->is_pressed);
}

int button_init(struct button *button, struct source *source)
{
	button->source = source;
	return timer_new(source->host->event, on_timer, button, &button->timer);
}

void button_clear(struct button *button)
{
	sd_event_source_disable_unref(button->timer);
}

/* libgpiod 2, where a request outlives the handle of its chip. */
#include "daemon/output/gpio/gpiochip.h"

#include <errno.h>
#include <string.h>

DEFINE_CLEANUP(struct gpiod_chip_info *, gpiod_chip_info_free)
DEFINE_CLEANUP(struct gpiod_edge_event_buffer *, gpiod_edge_event_buffer_free)
DEFINE_CLEANUP(struct gpiod_line_config *, gpiod_line_config_free)
DEFINE_CLEANUP(struct gpiod_line_info *, gpiod_line_info_free)
DEFINE_CLEANUP(struct gpiod_line_settings *, gpiod_line_settings_free)
DEFINE_CLEANUP(struct gpiod_request_config *, gpiod_request_config_free)

struct held_request {
	struct gpio gpio;
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *edges;
	unsigned offset;
};

unsigned gpiochip_describe(struct gpiod_chip *chip, char label[GPIO_NAME_SIZE])
{
	CLEANUP(gpiod_chip_info_free) struct gpiod_chip_info *info = gpiod_chip_get_info(chip);

	text_format(label, GPIO_NAME_SIZE, "%s", info ? gpiod_chip_info_get_label(info) : "");
	return info ? (unsigned)gpiod_chip_info_get_num_lines(info) : 0;
}

bool gpiochip_line_is_named(struct gpiod_chip *chip, unsigned offset, const char *name)
{
	CLEANUP(gpiod_line_info_free) struct gpiod_line_info *info = NULL;

	info = gpiod_chip_get_line_info(chip, offset);
	return info && gpiod_line_info_get_name(info) &&
	       strcmp(gpiod_line_info_get_name(info), name) == 0;
}

static int held_set(struct gpio *gpio, bool level)
{
	const struct held_request *held = (struct held_request *)gpio;
	enum gpiod_line_value value = level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;

	return gpiod_line_request_set_value(held->request, held->offset, value) < 0 ? -errno : 0;
}

static int held_get(struct gpio *gpio)
{
	const struct held_request *held = (struct held_request *)gpio;
	enum gpiod_line_value value = gpiod_line_request_get_value(held->request, held->offset);

	return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}

static int held_take_edges(struct gpio *gpio)
{
	const struct held_request *held = (struct held_request *)gpio;
	int count =
		gpiod_line_request_read_edge_events(held->request, held->edges, GPIO_EDGE_BATCH);

	return count < 0 ? -errno : count;
}

static void held_release(struct gpio *gpio)
{
	struct held_request *held = (struct held_request *)gpio;

	gpiod_line_request_release(held->request);
	gpiod_edge_event_buffer_free(held->edges);
	free(held);
}

/* New settings have an inactive output value, which is the low level that we want. */
static int configure(struct gpiod_line_config *config, unsigned offset, enum gpio_mode mode)
{
	static const struct {
		enum gpiod_line_direction direction;
		enum gpiod_line_edge edge;
	} modes[] = {
		[GPIO_OUTPUT] = { GPIOD_LINE_DIRECTION_OUTPUT, GPIOD_LINE_EDGE_NONE },
		[GPIO_FALLING_EDGES] = { GPIOD_LINE_DIRECTION_INPUT, GPIOD_LINE_EDGE_FALLING },
		[GPIO_RISING_EDGES] = { GPIOD_LINE_DIRECTION_INPUT, GPIOD_LINE_EDGE_RISING },
		[GPIO_BOTH_EDGES] = { GPIOD_LINE_DIRECTION_INPUT, GPIOD_LINE_EDGE_BOTH },
		[GPIO_BOTH_EDGES_PULL_UP] = { GPIOD_LINE_DIRECTION_INPUT, GPIOD_LINE_EDGE_BOTH },
		[GPIO_BOTH_EDGES_PULL_DOWN] = { GPIOD_LINE_DIRECTION_INPUT, GPIOD_LINE_EDGE_BOTH },
	};
	enum gpiod_line_bias bias = mode == GPIO_BOTH_EDGES_PULL_UP     ? GPIOD_LINE_BIAS_PULL_UP
	                            : mode == GPIO_BOTH_EDGES_PULL_DOWN ? GPIOD_LINE_BIAS_PULL_DOWN
	                                                                : GPIOD_LINE_BIAS_AS_IS;
	CLEANUP(gpiod_line_settings_free) struct gpiod_line_settings *settings = NULL;

	settings = gpiod_line_settings_new();
	if (!settings || gpiod_line_settings_set_direction(settings, modes[mode].direction) < 0 ||
	    gpiod_line_settings_set_edge_detection(settings, modes[mode].edge) < 0 ||
	    gpiod_line_settings_set_bias(settings, bias) < 0 ||
	    gpiod_line_config_add_line_settings(config, &offset, 1, settings) < 0)
		return -errno;
	return 0;
}

int gpiochip_request(const struct gpio_address *address, enum gpio_mode mode, struct gpio **ret)
{
	static const struct gpio_ops ops = { held_set, held_get, held_take_edges, held_release };
	CLEANUP(gpiod_chip_close) struct gpiod_chip *chip = gpiod_chip_open(address->chip);

	if (!chip)
		return -errno;

	CLEANUP(gpiod_line_config_free) struct gpiod_line_config *lines = gpiod_line_config_new();
	CLEANUP(gpiod_request_config_free) struct gpiod_request_config *config = NULL;
	CLEANUP(gpiod_edge_event_buffer_free) struct gpiod_edge_event_buffer *edges = NULL;

	config = gpiod_request_config_new();
	edges = gpiod_edge_event_buffer_new(GPIO_EDGE_BATCH);
	if (!lines || !config || !edges)
		return -ENOMEM;
	gpiod_request_config_set_consumer(config, GPIO_CONSUMER);

	int r = configure(lines, address->offset, mode);

	if (r < 0)
		return r;

	struct gpiod_line_request *request = gpiod_chip_request_lines(chip, config, lines);

	if (!request)
		return -errno;

	struct held_request *held = NEW(struct held_request, 1);

	*held = (struct held_request){
		.gpio = { &ops, mode == GPIO_OUTPUT ? -1 : gpiod_line_request_get_fd(request) },
		.request = request,
		.edges = TAKE(edges),
		.offset = address->offset,
	};
	*ret = &held->gpio;
	return 0;
}

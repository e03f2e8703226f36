/*
 * gpio = LINE: a button on the host's GPIO. Its level is read once its edges have stopped. A probe
 * requests and reads the line, since one on an expander blocks as its bus does.
 */
#include "daemon/output/gpio/gpio.h"

#include <errno.h>

#include "daemon/sources/button.h"
#include "daemon/sources/probe.h"
#include "lib/util/timer.h"

#define DEBOUNCE_TIME (20 * USEC_PER_MSEC)

struct line {
	struct button button;
	struct probe *probe;
	struct gpio *gpio; /* NULL while it is missing, or lent to a run */
	sd_event_source *edges, *debounce;
	struct gpio_spec spec;
	unsigned failures;
};

struct line_read {
	struct gpio_spec spec;
	enum gpio_mode mode;
	struct gpio *gpio;
	int result; /* the level, or a negative errno */
	struct problem problem;
};

static void release(struct gpio *gpio)
{
	if (gpio)
		gpio->ops->release(gpio);
}

/* Edges wait in the kernel while the run has the line. */
static void prepare_read(struct source *source, void *data)
{
	static const enum gpio_mode modes[] = {
		[SOURCE_PULL_KEEP] = GPIO_BOTH_EDGES,
		[SOURCE_PULL_UP] = GPIO_BOTH_EDGES_PULL_UP,
		[SOURCE_PULL_DOWN] = GPIO_BOTH_EDGES_PULL_DOWN,
	};
	struct line *line = source->data;
	struct line_read *read = data;

	line->edges = sd_event_source_disable_unref(line->edges);
	read->spec = line->spec;
	read->mode = modes[source->config.pull];
	read->gpio = TAKE(line->gpio);
}

static void read_line(const char *text, void *data)
{
	struct line_read *read = data;
	struct gpio_address address;

	if (!read->gpio) {
		read->result = gpio_find(&read->spec, &address, &read->problem);
		if (read->result >= 0)
			read->result =
				gpio_request(&address, read->mode, &read->gpio, &read->problem);
		if (read->result < 0)
			return;
	}
	read->result = read->gpio->ops->get(read->gpio);
	if (read->result < 0) {
		errno = -read->result;
		problem_describe(&read->problem, "cannot read the line %s: %m", text);
		release(TAKE(read->gpio));
	}
}

static void clear_read(void *data)
{
	release(((struct line_read *)data)->gpio);
}

/* A chip that is given by its number, label or a line's name may come as any node in /dev. */
static void await_chip(struct line *line)
{
	probe_watch(line->probe, text_after(line->spec.chip, "/dev/") ? line->spec.chip : "/dev/");
}

static int on_edge(sd_event_source *edges UNUSED, int fd UNUSED, uint32_t events, void *userdata)
{
	struct source *source = userdata;
	struct line *line = source->data;
	int r = events & (EPOLLERR | EPOLLHUP) ? -ENODEV : line->gpio->ops->take_edges(line->gpio);

	if (r >= 0 || r == -EAGAIN || r == -EINTR) {
		timer_set(line->debounce, clock_now() + DEBOUNCE_TIME);
		return 0;
	}
	line->edges = sd_event_source_disable_unref(line->edges);
	release(TAKE(line->gpio));
	source_set_unknown(source, "the GPIO chip of %s is gone", source->text);
	await_chip(line);
	probe_run_in(line->probe, 0);
	return 0;
}

static int on_debounced(sd_event_source *timer UNUSED, uint64_t time UNUSED, void *userdata)
{
	probe_run_in(((struct line *)userdata)->probe, 0);
	return 0;
}

static void take_read(struct source *source, void *data)
{
	struct line *line = source->data;
	struct line_read *read = data;
	int r = read->result;

	if (r >= 0) {
		r = sd_event_add_io(source->host->event, &line->edges, read->gpio->fd, EPOLLIN,
		                    on_edge, source);
		problem_describe(&read->problem, "cannot listen to the line %s", source->text);
	}
	if (r >= 0) {
		line->gpio = TAKE(read->gpio);
		line->failures = 0;
		probe_watch(line->probe, NULL);
		button_set_level(&line->button, read->result);
		return;
	}

	/* The watch tells of a chip that comes, but nothing tells of a line that is let go. */
	bool is_awaited = !source_is_known(source) && (r == -ENOENT || r == -ENODEV);

	source_set_unknown(source, "%s", read->problem.text);
	await_chip(line);
	if (!is_awaited)
		probe_run_in(line->probe, source_retry_delay(&line->failures));
}

static int start(struct source *source)
{
	static const struct probe_type reader = { sizeof(struct line_read), prepare_read, read_line,
		                                  take_read, clear_read };
	struct line *line = source->data;
	struct problem unused;

	if (source->host->simulate) {
		source_set_unknown(source, "GPIO lines are not read in a simulation");
		return 0;
	}

	int r = key_gpio.parse(NULL, source->text, &line->spec, &unused);

	if (r >= 0)
		r = button_init(&line->button, source);
	if (r >= 0)
		r = timer_new(source->host->event, on_debounced, line, &line->debounce);
	if (r >= 0)
		r = probe_new(source, &reader, &line->probe);
	if (r >= 0)
		await_chip(line);
	return r;
}

static void stop(struct source *source)
{
	struct line *line = source->data;

	probe_free(line->probe);
	sd_event_source_disable_unref(line->edges);
	sd_event_source_disable_unref(line->debounce);
	release(line->gpio);
	button_clear(&line->button);
}

static void resume(struct source *source)
{
	struct line *line = source->data;

	if (!line->probe)
		return;
	button_reset(&line->button);
	probe_run_in(line->probe, 0);
}

const struct source_type gpio_source = { sizeof(struct line), start, stop, .resume = resume };

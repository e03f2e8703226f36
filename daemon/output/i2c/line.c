#include "daemon/output/i2c/line.h"

#include <errno.h>

#include "daemon/output/i2c/i2c-chip.h"
#include "lib/util/memory.h"

static const struct {
	const char *key;
	size_t spec;
	enum gpio_mode mode;
} roles[LINE_ROLES] = {
	[LINE_INTB] = { "intb-gpio", offsetof(struct board_chip, intb_gpio), GPIO_FALLING_EDGES },
	[LINE_MARK] = { "mark-gpio", offsetof(struct board_chip, mark_gpio), GPIO_RISING_EDGES },
	[LINE_SDB] = { "sdb-gpio", offsetof(struct board_chip, sdb_gpio), GPIO_OUTPUT },
};

static const struct gpio_spec *spec_of(const struct board_chip *config, enum line_role role)
{
	return (const void *)((const char *)config + roles[role].spec);
}

static int blame(enum line_role role, int error, struct problem *problem)
{
	return problem_set(problem, error, "%s: %s", roles[role].key, problem->text);
}

bool line_specs_equal(const struct board_chip *a, const struct board_chip *b)
{
	for (enum line_role role = 0; role < LINE_ROLES; role++) {
		const struct gpio_spec *x = spec_of(a, role), *y = spec_of(b, role);

		if (x->offset != y->offset || strcmp(x->chip, y->chip) != 0 ||
		    strcmp(x->line, y->line) != 0)
			return false;
	}
	return true;
}

static struct line *look_up(struct output *output, const struct gpio_address *address,
                            enum line_role role)
{
	struct line *line;

	output_lock(output);
	LIST_FOREACH(line, &output->lines, in_hw)
		if (!line->gone && line->role == role &&
		    gpio_address_equal(&line->address, address))
			break;
	output_unlock(output);
	return line;
}

int line_find(const struct device *device, enum line_role role, struct line **ret,
              struct problem *problem)
{
	const struct gpio_spec *spec = spec_of(&device->config, role);
	struct gpio_address address;
	int r;

	*ret = NULL;
	if (!gpio_spec_is_set(spec))
		return 0;
	if (device->simulated)
		simulated_chip_find_line(device->simulated, spec, roles[role].mode, &address);
	else if ((r = gpio_find(spec, &address, problem)) < 0)
		return blame(role, r, problem);

	struct line *line = look_up(device->output, &address, role);

	if (!line) {
		line = NEW(struct line, 1);
		*line = (struct line){ .output = device->output, .address = address, .role = role };
		pthread_mutex_init(&line->io, NULL);
		LIST_INSERT_HEAD(&device->output->lines, line, in_hw);
	}
	line->references++;
	*ret = line;
	return 0;
}

void line_unref(struct line *line)
{
	if (!line || --line->references > 0)
		return;
	line_ignore(line);
	if (line->gpio)
		line->gpio->ops->release(line->gpio);
	LIST_REMOVE(line, in_hw);
	pthread_mutex_destroy(&line->io);
	free(line);
}

static void give_up(struct line *line)
{
	struct device *device;

	line_ignore(line);
	output_lock(line->output);
	line->gone = true;
	TAILQ_FOREACH(device, &line->output->devices, in_board)
		if (device->lines[line->role] == line)
			device_recall(device);
	output_unlock(line->output);
}

static int on_edge(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct line *line = userdata;
	struct output *output = line->output;
	int r = events & (EPOLLERR | EPOLLHUP) ? -ENODEV : line->gpio->ops->take_edges(line->gpio);

	(void)source;
	(void)fd;
	if (r < 0 && r != -EAGAIN && r != -EINTR)
		give_up(line);
	if (r <= 0)
		return 0;
	if (line->role == LINE_INTB) {
		pins_interrupt(output, line);
		return 0;
	}
	for (size_t i = 0; i < output->chip_count; i++)
		if (output->chips[i]->lines[LINE_MARK] == line && output->events.breath_ended)
			output->events.breath_ended(output->userdata, i);
	return 0;
}

void line_listen(struct line *line)
{
	if (!line || line->edges)
		return;

	output_lock(line->output);
	int fd = line->gpio && !line->gone ? line->gpio->fd : -1;
	output_unlock(line->output);

	int r = fd < 0 ? 0
	               : sd_event_add_io(line->output->event, &line->edges, fd, EPOLLIN, on_edge,
	                                 line);

	if (r < 0)
		(void)log_errno(r, "cannot listen to %s:%u", line->address.chip,
		                line->address.offset);
}

void line_ignore(struct line *line)
{
	if (line)
		line->edges = sd_event_source_disable_unref(line->edges);
}

static int check_use(struct line *line, int error, struct problem *problem)
{
	if (error >= 0)
		return 0;
	output_lock(line->output);
	line->gone |= error == -ENODEV;
	output_unlock(line->output);
	errno = -error;
	return problem_set(problem, error, "%s: cannot use the line %s:%u: %m",
	                   roles[line->role].key, line->address.chip, line->address.offset);
}

static int request(struct line *line, const struct device *device, struct problem *problem)
{
	enum gpio_mode mode = roles[line->role].mode;
	struct gpio *gpio;
	int r = device->simulated
	                ? simulated_chip_request_line(device->simulated, mode, &gpio, problem)
	                : gpio_request(&line->address, mode, &gpio, problem);

	if (r < 0)
		return blame(line->role, r, problem);
	output_lock(line->output);
	line->gpio = gpio;
	output_unlock(line->output);
	return 0;
}

int line_prepare(struct line *line, const struct device *device, struct problem *problem)
{
	int r;

	pthread_mutex_lock(&line->io);
	output_lock(line->output);
	bool lower = line->role == LINE_SDB && !line->enabled && !line->rising;
	output_unlock(line->output);

	if (!line->gpio)
		r = request(line, device, problem);
	else if (lower)
		r = check_use(line, line->gpio->ops->set(line->gpio, false), problem);
	else
		r = check_use(line, line->gpio->ops->get(line->gpio), problem);
	pthread_mutex_unlock(&line->io);
	return r;
}

int line_raise(struct line *line, struct problem *problem)
{
	pthread_mutex_lock(&line->io);
	int r = check_use(line, line->gpio->ops->set(line->gpio, true), problem);
	pthread_mutex_unlock(&line->io);
	return r;
}

bool line_is_low(struct line *line)
{
	pthread_mutex_lock(&line->io);
	bool low = line->gpio->ops->get(line->gpio) == 0;
	pthread_mutex_unlock(&line->io);
	return low;
}

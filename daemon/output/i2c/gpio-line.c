#include "daemon/output/i2c/gpio-line.h"

#include <errno.h>

#include "lib/util/list.h"
#include "lib/util/log.h"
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

bool gpio_line_specs_equal(const struct board_chip *a, const struct board_chip *b)
{
	for (enum line_role role = 0; role < LINE_ROLES; role++) {
		const struct gpio_spec *x = spec_of(a, role), *y = spec_of(b, role);

		if (x->offset != y->offset || strcmp(x->chip, y->chip) != 0 ||
		    strcmp(x->line, y->line) != 0)
			return false;
	}
	return true;
}

static struct gpio_line *look_up(struct line_pool *pool, const struct gpio_address *address,
                                 enum line_role role)
{
	struct gpio_line *line = pool->lines;

	host_lock(pool->host);
	while (line &&
	       (line->gone || line->role != role || !gpio_address_equal(&line->address, address)))
		line = line->next;
	host_unlock(pool->host);
	return line;
}

int gpio_line_find(struct line_pool *pool, const struct board_chip *config, void *part,
                   enum line_role role, struct gpio_line **ret, struct problem *problem)
{
	const struct gpio_spec *spec = spec_of(config, role);
	struct gpio_address address;

	*ret = NULL;
	if (!gpio_spec_is_set(spec))
		return 0;

	int r = pool->platform->find_line(part, spec, roles[role].mode, &address, problem);

	if (r < 0)
		return blame(role, r, problem);

	struct gpio_line *line = look_up(pool, &address, role);

	if (!line) {
		line = NEW(struct gpio_line, 1);
		*line = (struct gpio_line){ .pool = pool, .address = address, .role = role };
		pthread_mutex_init(&line->io, NULL);
		LIST_APPEND(pool->lines, line);
	}
	line->references++;
	*ret = line;
	return 0;
}

void gpio_line_unref(struct gpio_line *line)
{
	if (!line || --line->references > 0)
		return;
	gpio_line_ignore(line);
	if (line->gpio)
		line->gpio->ops->release(line->gpio);
	LIST_UNLINK(line->pool->lines, line);
	pthread_mutex_destroy(&line->io);
	free(line);
}

static int on_edge(sd_event_source *source UNUSED, int fd UNUSED, uint32_t events, void *userdata)
{
	struct gpio_line *line = userdata;
	const struct line_pool *pool = line->pool;
	int r = events & (EPOLLERR | EPOLLHUP) ? -ENODEV : line->gpio->ops->take_edges(line->gpio);

	if (r > 0) {
		pool->events->edge(pool->userdata, line);
	} else if (r < 0 && r != -EAGAIN && r != -EINTR) {
		gpio_line_ignore(line);
		host_lock(pool->host);
		line->gone = true;
		host_unlock(pool->host);
		pool->events->gone(pool->userdata, line);
	}
	return 0;
}

void gpio_line_listen(struct gpio_line *line)
{
	if (!line || line->edges)
		return;

	host_lock(line->pool->host);
	int fd = line->gpio && !line->gone ? line->gpio->fd : -1;
	host_unlock(line->pool->host);

	int r = fd < 0 ? 0
	               : sd_event_add_io(line->pool->host->event, &line->edges, fd, EPOLLIN,
	                                 on_edge, line);

	if (r < 0)
		(void)log_errno(r, "cannot listen to %s:%u", line->address.chip,
		                line->address.offset);
}

void gpio_line_ignore(struct gpio_line *line)
{
	line->edges = sd_event_source_disable_unref(line->edges);
}

static int check_use(struct gpio_line *line, int error, struct problem *problem)
{
	if (error >= 0)
		return 0;
	host_lock(line->pool->host);
	line->gone |= error == -ENODEV;
	host_unlock(line->pool->host);
	errno = -error;
	return problem_set(problem, error, "%s: cannot use the line %s:%u: %m",
	                   roles[line->role].key, line->address.chip, line->address.offset);
}

static int request_line(struct gpio_line *line, void *part, struct problem *problem)
{
	enum gpio_mode mode = roles[line->role].mode;
	struct gpio *gpio;
	int r = line->pool->platform->request_line(part, &line->address, mode, &gpio, problem);

	if (r < 0)
		return blame(line->role, r, problem);
	host_lock(line->pool->host);
	line->gpio = gpio;
	host_unlock(line->pool->host);
	return 0;
}

int gpio_line_prepare(struct gpio_line *line, void *part, struct problem *problem)
{
	int r;

	pthread_mutex_lock(&line->io);
	host_lock(line->pool->host);
	bool lower = line->role == LINE_SDB && !line->enabled && !line->rising;
	host_unlock(line->pool->host);

	if (!line->gpio)
		r = request_line(line, part, problem);
	else if (lower)
		r = check_use(line, line->gpio->ops->set(line->gpio, false), problem);
	else
		r = check_use(line, line->gpio->ops->get(line->gpio), problem);
	pthread_mutex_unlock(&line->io);
	return r;
}

int gpio_line_raise(struct gpio_line *line, struct problem *problem)
{
	pthread_mutex_lock(&line->io);
	int r = check_use(line, line->gpio->ops->set(line->gpio, true), problem);
	pthread_mutex_unlock(&line->io);
	return r;
}

bool gpio_line_is_low(struct gpio_line *line)
{
	pthread_mutex_lock(&line->io);
	bool low = line->gpio->ops->get(line->gpio) == 0;
	pthread_mutex_unlock(&line->io);
	return low;
}

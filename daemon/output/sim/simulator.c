/*
 * The back end for simulated chips: the I2C code, with models in the place of i2c-dev and libgpiod.
 *
 * A transfer takes no time, unless $ISLED_SIM_BUS_HZ gives the bus a clock. Whatever a model
 * reports as forbidden by its datasheet is logged as a warning.
 */
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>

#include "daemon/output/i2c/i2c-backend.h"
#include "daemon/output/sim/sim.h"
#include "lib/i2c/i2c-link.h"
#include "lib/util/clock.h"
#include "lib/util/list.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

#define CLOCKS_PER_BYTE 9

struct simulator {
	struct i2c_platform platform;
	pthread_mutex_t lock; /* over every model, since an SDB line reaches several */
	long bus_hz;
	unsigned serial;
	struct simulated_chip *chips;
};

struct simulated_chip {
	struct transport transport;
	struct simulator *simulator;
	struct simulated_chip *next;
	char name[NAME_MAX_BYTES + 1];
	unsigned serial;
	struct sim_config config;
	struct gpio_address sdb;
	struct sim_chip *model;
	struct log_limit log_limit;
	struct sim_channel *channels; /* these two are room for get_light() */
	double *microamps;

	/* A timer stands for V_BM, while its line is requested. */
	int mark_fd;
	usec_t mark_due;
	bool mark_rises;
};

struct simulated_line {
	struct gpio gpio;
	struct simulator *simulator;
	enum gpio_mode mode;
	struct simulated_chip *chip; /* of an input */
	struct gpio_address sdb;     /* of an output, which may outlive any one model */
	bool level;
};

/* Takes the lock and returns the time, read under it so that no model sees time go back. */
static usec_t enter(struct simulator *simulator)
{
	pthread_mutex_lock(&simulator->lock);
	return clock_now();
}

static void leave(struct simulator *simulator)
{
	pthread_mutex_unlock(&simulator->lock);
}

static void schedule_mark(struct simulated_chip *chip, usec_t now)
{
	struct itimerspec timer = { 0 };
	struct sim_status status;

	sim_get_status(chip->model, now, &status);
	chip->mark_due = status.next_mark;
	chip->mark_rises = !status.mark;
	if (status.next_mark != USEC_NEVER)
		timer.it_value = clock_to_timespec(status.next_mark);
	(void)timerfd_settime(chip->mark_fd, TFD_TIMER_ABSTIME, &timer, NULL);
}

static void after_change(struct simulated_chip *chip, usec_t now)
{
	const char *violation;

	for (unsigned i = 0; (violation = sim_violation(chip->model, i)); i++)
		if (log_limit_allows(&chip->log_limit, now))
			log_warning("%s: datasheet violation: %s", chip->name, violation);
	sim_clear_violations(chip->model);
	/* An edge that is due, but not yet taken, stays in the timer. */
	if (chip->mark_fd >= 0 && chip->mark_due > now)
		schedule_mark(chip, now);
}

static void take_wire_time(const struct simulator *simulator, size_t bytes)
{
	if (simulator->bus_hz == 0)
		return;
	/* Linux would otherwise let each sleep run 50 us late, which is two bytes at 400 kHz. */
	(void)prctl(PR_SET_TIMERSLACK, 1UL);
	i2c_link_sleep((usec_t)bytes * CLOCKS_PER_BYTE * USEC_PER_SEC / simulator->bus_hz);
}

static int model_write(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	struct simulated_chip *chip = (struct simulated_chip *)transport;
	uint8_t bytes[1 + TRANSPORT_MAX_DATA];

	bytes[0] = reg;
	memcpy(bytes + 1, data, size);
	take_wire_time(chip->simulator, 2 + size);

	usec_t now = enter(chip->simulator);
	int r = sim_write(chip->model, now, bytes, 1 + size);

	after_change(chip, now);
	leave(chip->simulator);
	return r;
}

static int model_read(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	struct simulated_chip *chip = (struct simulated_chip *)transport;

	take_wire_time(chip->simulator, 3 + size);

	usec_t now = enter(chip->simulator);
	int r = sim_write(chip->model, now, &reg, 1);

	if (r == 0)
		r = sim_read(chip->model, now, data, size);
	after_change(chip, now);
	leave(chip->simulator);
	return r;
}

/* The transport is a part of its chip, and goes with it. */
static void model_close(struct transport *transport UNUSED)
{
}

static int open_transport(void *part, const char *node UNUSED, uint8_t address UNUSED,
                          struct transport **ret, struct problem *problem UNUSED)
{
	static const struct transport_ops ops = { .write = model_write,
		                                  .read = model_read,
		                                  .close = model_close };
	struct simulated_chip *chip = part;

	chip->transport = (struct transport){ &ops, TRANSPORT_MAX_DATA };
	*ret = &chip->transport;
	return 0;
}

static int line_set(struct gpio *gpio, bool level)
{
	struct simulated_line *line = (struct simulated_line *)gpio;
	usec_t now = enter(line->simulator);

	line->level = level;
	LIST_EACH(chip, line->simulator->chips) {
		if (gpio_address_equal(&chip->sdb, &line->sdb)) {
			sim_set_sdb(chip->model, now, level);
			after_change(chip, now);
		}
	}
	leave(line->simulator);
	return 0;
}

static int line_get(struct gpio *gpio)
{
	struct simulated_line *line = (struct simulated_line *)gpio;
	struct sim_status status;

	if (line->mode == GPIO_OUTPUT)
		return line->level;
	sim_get_status(line->chip->model, enter(line->simulator), &status);
	leave(line->simulator);
	return line->mode == GPIO_RISING_EDGES ? status.mark : status.intb;
}

static int line_take_edges(struct gpio *gpio)
{
	struct simulated_line *line = (struct simulated_line *)gpio;
	usec_t now = enter(line->simulator);
	bool rose = line->chip->mark_due <= now && line->chip->mark_rises;

	schedule_mark(line->chip, now);
	leave(line->simulator);
	return rose;
}

static void line_release(struct gpio *gpio)
{
	struct simulated_line *line = (struct simulated_line *)gpio;

	(void)enter(line->simulator);
	if (line->chip && line->chip->mark_fd == gpio->fd)
		line->chip->mark_fd = -1;
	leave(line->simulator);
	closep(&gpio->fd);
	free(line);
}

/* Falling edges are INTB, which has none since nothing moves the inputs. Rising edges are V_BM. */
static int request_line(void *part, const struct gpio_address *address, enum gpio_mode mode,
                        struct gpio **ret, struct problem *problem)
{
	static const struct gpio_ops ops = { line_set, line_get, line_take_edges, line_release };
	struct simulated_chip *chip = part;
	int fd = -1;

	if (mode != GPIO_OUTPUT && (fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC)) < 0)
		return problem_set(problem, -EMFILE, "cannot simulate a GPIO line: %m");

	struct simulated_line *line = NEW(struct simulated_line, 1);

	*line = (struct simulated_line){
		.gpio = { &ops, fd },
		.simulator = chip->simulator,
		.mode = mode,
		.chip = mode == GPIO_OUTPUT ? NULL : chip,
		.sdb = *address,
	};
	if (mode == GPIO_OUTPUT)
		(void)line_set(&line->gpio, false);
	if (mode == GPIO_RISING_EDGES) {
		usec_t now = enter(chip->simulator);

		chip->mark_fd = fd;
		schedule_mark(chip, now);
		leave(chip->simulator);
	}
	*ret = &line->gpio;
	return 0;
}

static struct gpio_address sdb_address(const struct gpio_spec *spec)
{
	struct gpio_address address = { .offset = spec->offset };

	text_format(address.chip, sizeof(address.chip), "sim:%s%s", spec->chip, spec->line);
	return address;
}

/* An output is the SDB of every model that names it. An input is a pin of the model itself. */
static int find_line(void *part, const struct gpio_spec *spec, enum gpio_mode mode,
                     struct gpio_address *address, struct problem *problem UNUSED)
{
	const struct simulated_chip *chip = part;
	const struct gpio_address own_pin = { "sim", chip->serial };

	*address = mode == GPIO_OUTPUT ? sdb_address(spec) : own_pin;
	return 0;
}

static int find_bus(const char *bus, char node[ADAPTER_NODE_SIZE], struct problem *problem UNUSED)
{
	text_format(node, ADAPTER_NODE_SIZE, "%s", bus);
	return 0;
}

static const double *get_light(void *part)
{
	struct simulated_chip *chip = part;

	sim_get_channels(chip->model, enter(chip->simulator), chip->channels);
	leave(chip->simulator);
	for (unsigned i = 0; i < sim_channel_count(chip->model); i++)
		chip->microamps[i] = chip->channels[i].average;
	return chip->microamps;
}

static bool part_fits(const void *part, const struct board_chip *config)
{
	const struct simulated_chip *chip = part;
	const struct chip_settings *settings = &config->settings;
	struct gpio_address sdb = sdb_address(&config->sdb_gpio);

	return chip->config.resistor == settings->resistor &&
	       chip->config.allow_burst == settings->burst &&
	       chip->config.clock_input == settings->slave &&
	       chip->config.input_pins == settings->input_pins &&
	       gpio_address_equal(&chip->sdb, &sdb);
}

static int add_part(struct i2c_platform *platform, const struct board_chip *config, void **ret)
{
	struct simulator *simulator = (struct simulator *)platform;
	CLEANUP(free) struct simulated_chip *chip = NEW(struct simulated_chip, 1);

	chip->config = (struct sim_config){
		.model = config->model->name,
		.address = config->settings.address,
		.resistor = config->settings.resistor,
		.allow_burst = config->settings.burst,
		.clock_input = config->settings.slave,
		.input_pins = config->settings.input_pins,
	};

	int r = sim_new(&chip->config, &chip->model);

	if (r < 0)
		return r;
	text_format(chip->name, sizeof(chip->name), "%s", config->name);
	chip->simulator = simulator;
	chip->sdb = sdb_address(&config->sdb_gpio);
	chip->mark_fd = -1;
	chip->channels = NEW(struct sim_channel, sim_channel_count(chip->model));
	chip->microamps = NEW(double, sim_channel_count(chip->model));

	(void)enter(simulator);
	chip->serial = simulator->serial++;
	LIST_APPEND(simulator->chips, chip);
	leave(simulator);
	*ret = TAKE(chip);
	return 0;
}

static void remove_part(void *part)
{
	struct simulated_chip *chip = part;

	(void)enter(chip->simulator);
	LIST_UNLINK(chip->simulator->chips, chip);
	leave(chip->simulator);
	sim_free(chip->model);
	free(chip->channels);
	free(chip->microamps);
	free(chip);
}

static void free_simulator(struct i2c_platform *platform)
{
	pthread_mutex_destroy(&((struct simulator *)platform)->lock);
	free(platform);
}

static long read_bus_hz(void)
{
	const char *text = getenv("ISLED_SIM_BUS_HZ");
	char *end;

	if (!text || !*text)
		return 0;

	long hz = strtol(text, &end, 10);

	if (!*end && hz > 0)
		return hz;
	log_warning("ignoring ISLED_SIM_BUS_HZ=%s; a number such as 100000 would do", text);
	return 0;
}

static bool drives(const struct board_chip *config, bool simulate)
{
	return simulate || config->on_sim_bus;
}

static struct backend *create(struct output_host *host)
{
	struct simulator *simulator = NEW(struct simulator, 1);

	simulator->platform = (struct i2c_platform){
		.find_bus = find_bus,
		.find_line = find_line,
		.open = open_transport,
		.request_line = request_line,
		.add_part = add_part,
		.remove_part = remove_part,
		.part_fits = part_fits,
		.get_light = get_light,
		.free = free_simulator,
	};
	simulator->bus_hz = read_bus_hz();
	pthread_mutex_init(&simulator->lock, NULL);
	return i2c_backend_new(host, &simulator->platform);
}

const struct backend_type simulator_backend = { drives, create };

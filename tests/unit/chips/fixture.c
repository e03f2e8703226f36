#include "tests/unit/chips/fixture.h"

#include <errno.h>
#include <stdlib.h>

#include "protocol/chips/models.h"

#define ROUNDING 1e-6 /* microamps */

static void observe(void *userdata, const struct sim_chip *sim, usec_t now, uint8_t reg,
                    uint8_t value)
{
	struct trace *trace = userdata;
	struct sim_light *light = &trace->after, *highest = &trace->highest;
	struct sim_status status;
	double total = 0;

	(void)value;
	trace->writes[reg]++;
	trace->last_message[reg] = trace->messages;

	sim_get_light(sim, now, light);
	for (unsigned i = 0; i < sim_channel_count(sim); i++) {
		highest->average[i] = MAX(highest->average[i], light->average[i]);
		highest->crest[i] = MAX(highest->crest[i], light->crest[i]);
		highest->peak[i] = MAX(highest->peak[i], light->peak[i]);
		trace->lowest[i] = MIN(trace->lowest[i], light->average[i]);
		total += light->average[i];
	}
	trace->highest_total = MAX(trace->highest_total, total);

	sim_get_status(sim, now, &status);
	trace->ever_driven |= status.driven;
	trace->ever_high |= status.driven & status.pins;
	trace->ever_low |= status.driven & (uint8_t)~status.pins;
}

static int io_write(struct chip_io *io, uint8_t reg, const uint8_t *data, size_t size)
{
	struct fixture *f = (struct fixture *)io;
	uint8_t message[256] = { reg };

	assert_in_range(size, 1, io->max_data);
	memcpy(&message[1], data, size);
	f->trace.messages++;
	f->trace.bytes += 2 + size;

	int r = sim_write(f->sim, f->now, message, 1 + size);
	bool dimmer = false;

	for (unsigned i = 0; i < f->chip.model->channels; i++)
		dimmer |= f->trace.after.average[i] < f->trace.before.average[i];
	f->trace.dim_messages += dimmer;
	return r;
}

static int io_read(struct chip_io *io, uint8_t reg, uint8_t *data, size_t size)
{
	struct fixture *f = (struct fixture *)io;

	assert_in_range(size, 1, io->max_data);
	if (f->cannot_read)
		return -EOPNOTSUPP;
	f->trace.reads++;

	int r = sim_write(f->sim, f->now, &reg, 1);

	return r < 0 ? r : sim_read(f->sim, f->now, data, size);
}

static void io_wait(struct chip_io *io, usec_t time)
{
	struct fixture *f = (struct fixture *)io;

	f->now += time;
	f->trace.waited += time;
}

const char *model_in_turn(size_t number)
{
	size_t count = 1;

	while (chip_model_at(count))
		count++;
	return chip_model_at(number % count)->name;
}

struct fixture *fixture_new(const char *name)
{
	const struct chip_model *model = chip_model_find(name);
	struct fixture *f = calloc(1, sizeof(*f));

	if (!model || !f)
		abort();
	f->io = (struct chip_io){ io_write, io_read, io_wait, 255 };
	f->chip = (struct chip){
		.model = model,
		.io = &f->io,
		.shadow = calloc(1, model->driver->shadow_size),
		.settings = chip_settings_make(model),
	};
	for (unsigned i = 0; i < model->channels; i++)
		f->chip.settings.balance[i] = 1;
	f->scene = chip_scene_new(chip_scene_shape(model, &f->chip.settings));
	f->scene->on = true;
	fixture_rebuild(f);
	return f;
}

void fixture_free(struct fixture **fixture)
{
	struct fixture *f = *fixture;

	assert_no_violation(f);
	sim_free(f->sim);
	chip_settings_clear(&f->chip.settings);
	free(f->chip.shadow);
	free(f->scene);
	free(f);
}

void fixture_rebuild(struct fixture *f)
{
	const struct chip_settings *settings = &f->chip.settings;
	struct sim_config config = {
		.model = f->chip.model->name,
		.address = settings->address,
		.resistor = settings->resistor,
		.allow_burst = settings->burst,
		.clock_input = settings->slave,
		.input_pins = settings->input_pins,
	};

	if (f->sim) {
		assert_no_violation(f);
		sim_free(f->sim);
	}
	assert_int_equal(sim_new(&config, &f->sim), 0);
	sim_observe(f->sim, observe, &f->trace);
	chip_forget(&f->chip);
	fixture_dim(f, 1);
}

void fixture_dim(struct fixture *f, double ceiling)
{
	f->chip.model->driver->dim(&f->chip.settings, ceiling, f->scene->current, f->gains);
}

void fixture_watch(struct fixture *f)
{
	struct trace *trace = &f->trace;

	*trace = (struct trace){ 0 };
	sim_get_light(f->sim, f->now, &trace->before);
	trace->highest = trace->after = trace->before;
	memcpy(trace->lowest, trace->before.average, sizeof(trace->lowest));
}

static void assert_no_overshoot(const struct fixture *f)
{
	const struct trace *trace = &f->trace;
	const struct chip_scene *scene = f->scene;
	double highest_peak = f->chip.model->driver->current_range(&f->chip.settings).fixed_peak
	                              ?: f->chip.settings.max_current;

	for (unsigned i = 0; i < f->chip.model->channels; i++) {
		double asked = scene->pwm[i];

		if (plays_frames(f)) {
			asked = 0;
			for (size_t frame = 0; frame < frames_of(f)->count; frame++)
				asked = MAX(asked, chip_stored_picture(f->scene, frame)[i]);
		}
		asked *= scene->on ? f->gains[i].microamps * 1.001 : 0;

		if (trace->highest.crest[i] > MAX(trace->before.crest[i], asked) + ROUNDING)
			fail_msg("%s channel %u could reach %g uA, going from %g to %g",
			         f->chip.model->name, i + 1, trace->highest.crest[i],
			         trace->before.crest[i], asked);
		if (trace->highest.peak[i] > MAX(trace->before.peak[i], highest_peak) + ROUNDING)
			fail_msg("%s channel %u peaked at %g uA", f->chip.model->name, i + 1,
			         trace->highest.peak[i]);
	}
}

int fixture_try_show(struct fixture *f)
{
	const struct chip_driver *driver = f->chip.model->driver;

	fixture_watch(f);

	int r = driver->apply(&f->chip, f->scene);

	if (r == 0 && driver->start)
		r = driver->start(&f->chip, f->scene);
	assert_no_overshoot(f);
	return r;
}

void fixture_show(struct fixture *f)
{
	assert_int_equal(fixture_try_show(f), 0);
	assert_no_violation(f);
}

void assert_no_violation(const struct fixture *f)
{
	if (sim_violation_count(f->sim))
		fail_msg("%s: %s", f->chip.model->name, sim_violation(f->sim, 0));
}

void assert_steady(const struct fixture *f)
{
	for (unsigned i = 0; i < f->chip.model->channels; i++) {
		assert_near(f->trace.lowest[i], f->trace.before.average[i], ROUNDING);
		assert_near(f->trace.highest.average[i], f->trace.before.average[i], ROUNDING);
	}
}

double milliamps(const struct fixture *f, unsigned channel)
{
	struct sim_light light;

	sim_get_light(f->sim, f->now, &light);
	return light.average[channel - 1] / 1000;
}

double milliamps_after(struct fixture *f, usec_t milliseconds, unsigned channel)
{
	f->now += milliseconds * USEC_PER_MSEC;
	return milliamps(f, channel);
}

/* A driver wired to the model of its chip, with the light watched after every byte. */
#pragma once

#include "protocol/chips/frames.h"
#include "protocol/chips/is31fl319x/program.h"
#include "protocol/chips/is31fl3216/driver.h"
#include "protocol/chips/matrix/codes.h"
#include "tests/unit/sim/light.h"
#include "tests/unit/unit.h"

/* A message takes no time here, so whatever moves the light during a call is the driver's doing. */
struct trace {
	size_t bytes, messages, reads; /* bytes are those of writes, with address and register */
	unsigned writes[256];          /* how often each register was written */
	size_t last_message[256];      /* the number of the last one that wrote it, from 1 */
	size_t dim_messages;           /* after which a channel was dimmer than at the start */
	usec_t waited;
	struct sim_light before, highest, after;
	double highest_total;            /* of the averages */
	double lowest[SIM_MAX_CHANNELS]; /* average */
	uint8_t ever_driven, ever_high, ever_low;
};

struct fixture {
	struct chip_io io;
	struct chip chip;
	struct sim_chip *sim;
	usec_t now;
	bool cannot_read;

	struct chip_scene *scene;
	struct channel_gain gains[SIM_MAX_CHANNELS];
	struct trace trace; /* since the last fixture_watch() */
};

/* The scene's program, on a chip of that family. */
static inline struct frame_program *frames_of(const struct fixture *f)
{
	return f->scene->program;
}

static inline struct is31fl319x_program *breathing_of(const struct fixture *f)
{
	return f->scene->program;
}

static inline bool plays_frames(const struct fixture *f)
{
	return f->chip.model->features & CHIP_HAS_FRAMES && frames_of(f)->mode != FRAMES_STILL;
}

static inline bool is_matrix(const struct fixture *f)
{
	return f->chip.model->driver->dim == matrix_dim;
}

/* The name of each model in turn, as the number counts up. */
const char *model_in_turn(size_t number);

#define FIXTURE __attribute__((cleanup(fixture_free))) struct fixture

/* Every channel wired, 20 mA at most, and a scene that is on, black and at full current. */
struct fixture *fixture_new(const char *name);
/* Fails the test if the model saw a datasheet rule broken. */
void fixture_free(struct fixture **fixture);

/* Fits a new chip, just powered, to a board that is as the settings say. */
void fixture_rebuild(struct fixture *f);
void fixture_dim(struct fixture *f, double ceiling);
void fixture_watch(struct fixture *f);

/* Starts a new trace, applies and starts the scene, and checks that nothing overshot on the way. */
int fixture_try_show(struct fixture *f);
void fixture_show(struct fixture *f);

void assert_no_violation(const struct fixture *f);
/* In the trace, no channel was dimmer or brighter than at its start. */
void assert_steady(const struct fixture *f);

/* A channel's average current in milliamps, from 1, now and after time has passed. */
double milliamps(const struct fixture *f, unsigned channel);
double milliamps_after(struct fixture *f, usec_t milliseconds, unsigned channel);

#define assert_register(f, page, reg, value) \
	assert_int_equal(sim_get_register((f)->sim, page, reg), value)

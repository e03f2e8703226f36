/* The engine, the real drivers and the chip models, on a clock that the test moves. */
#pragma once

#include "lib/engine/engine.h"
#include "tests/unit/config/fixture.h"
#include "tests/unit/sim/light.h"

#define MS USEC_PER_MSEC
#define STAGE_MAX_CHIPS 4

/* An average current of PWM 255 at 20 mA: 255/256 of it. */
#define FULL 19921.875

struct stage_chip {
	struct chip_io io;
	struct chip chip;
	struct sim_chip *model;
	size_t bytes; /* on the wire */
	bool mark;
	struct chip_scene *scene;
	struct chip_scene *queued[CHIP_QUEUED_FRAMES];
	usec_t queued_times[CHIP_QUEUED_FRAMES];
	size_t next_queued, queued_count;
	/* Over every byte since stage_watch(): each channel's extremes, and the highest total. */
	double most[SIM_MAX_CHANNELS], least[SIM_MAX_CHANNELS], most_peak, most_total;
};

struct stage {
	struct board *board;
	struct engine *engine;
	struct stage_chip chips[STAGE_MAX_CHIPS];
	usec_t now, next;
	struct engine_events events;
	unsigned steps, frames; /* of the engine, and to any chip */
	char ended[512];        /* "name:reason " for each layer */
	struct problem problem;
};

extern struct stage stage;

/* Ends the stage before, if there is one. Ending checks that no datasheet rule was broken. */
void stage_begin(const char *ini);
void stage_end(void);
int stage_teardown(void **state);
/* The same models must stay at the same addresses, under any names and in any order. */
void stage_reload(const char *ini);

void stage_step(void);
void stage_run(usec_t time);
void stage_watch(void);

/* Keys are "key=value|key=value". The try_ forms give the result, and the others fail the test. */
int try_base(const char *target, const char *effect, const char *keys);
int try_play(const char *layer, const char *target, const char *effect, const char *keys);
void base(const char *target, const char *effect, const char *keys);
void play(const char *layer, const char *target, const char *effect, const char *keys);
void stop(const char *layer);
void set_brightness(const char *chip, int brightness);
void set_power(const char *chip, bool on);

/* A channel's average current now, from the model. */
double light(size_t chip, unsigned channel);

/* The first chip's channels as brightness from 0 to 9, at 20 mA and a gamma of 2.2. */
const char *shades(void);

/* The first LED as GetPixels would give it. */
struct color first_pixel(void);

const char *motion(size_t chip);
const char *offload_reason(size_t chip);

/*
 * Offload: a chip runs an animation by itself, with no CPU and no bus traffic.
 *
 * The engine describes the animation as plain data. The chip's family compiles that to a program,
 * or says why it cannot. A program holds only timing; the engine supplies the PWM values.
 */
#pragma once

#include <stdlib.h>

#include "lib/util/problem.h"

/* A chip's time may differ from the effect's by this share. */
#define OFFLOAD_TOLERANCE 0.1
/* No family stores more pictures than this. */
#define OFFLOAD_MAX_PICTURES 8

struct chip_model;
struct chip_settings;

/* The ways to describe an animation. Each family compiles one of them. */
enum animation_kind {
	ANIMATION_BREATH,
	ANIMATION_STEPS,
};

enum breath_mode {
	BREATH_OFF,
	BREATH_LOOP, /* delay, then rise, hold, fall and rest for ever */
	BREATH_ONCE, /* delay, rise, hold, fall, then dark */
	BREATH_HOLD, /* delay, rise, then lit */
};

/* One picture that rises from black and falls again. A rise and fall of 0 make a blink. */
struct animation_breath {
	enum breath_mode mode;
	usec_t rise, hold, fall, rest;
	const usec_t *delays; /* by channel */
	bool staggered;       /* the delays differ */
	bool changes_color;   /* with each breath, so the host must know when one ends */
};

/* Pictures in turn, for ever. */
struct animation_steps {
	bool by_line_in; /* the analogue input picks the step, and the times do not count */
	size_t count;    /* above OFFLOAD_MAX_PICTURES, the loop is too long to list */
	usec_t lengths[OFFLOAD_MAX_PICTURES];
	usec_t loop; /* their sum */
};

/* One chip's share of an effect. */
struct animation {
	const bool *channels; /* by channel: whether the animation shows there */
	struct animation_breath breath;
	struct animation_steps steps;

	const char *chip_name;
	const struct chip_settings *settings;
	bool has_mark_line;    /* a GPIO of the host is wired to the breathing mark */
	unsigned mark_channel; /* the channel that the mark must follow, from 1; or 0 */
};

/* What a program demands of other LEDs in the groups of channels that it takes over. */
enum offload_rule {
	OTHERS_MUST_BE_STILL,
	OTHERS_MUST_BE_DARK,
	OTHERS_MUST_BE_ABSENT,
};

/* What the engine needs to know of a compiled program. */
struct program_facts {
	double rate;      /* the effect's time for each unit of the chip's */
	usec_t loop_time; /* one turn on the chip's clock; 0 if the program does not loop in time */
	bool uses_mark;

	/* For each picture in the frame memory, the step that it shows. A breath stores none. */
	size_t stored_pictures;
	size_t steps[OFFLOAD_MAX_PICTURES];

	/* A program takes over the whole group of each of its channels. */
	unsigned group_size;
	const char *group_name; /* such as "chip" */
	enum offload_rule rule;
};

/* All of these are pure. */
struct chip_offload {
	const char *name; /* of what runs the program, for messages: "frame memory" */
	enum animation_kind takes;
	size_t program_size, stored_pictures;

	/* Fills a zeroed program and its facts, or returns -EOPNOTSUPP with the reason. */
	int (*compile)(const struct chip_model *model, const struct animation *animation,
	               void *program, struct program_facts *facts, struct problem *problem);
	/* Adds a program to one that runs on other groups of the same chip. */
	void (*merge)(void *sum, const void *program);
	/* Whether a chip that runs `sum` is running `program`. */
	bool (*includes)(const void *sum, const void *program);
};

static inline bool offload_time_is_near(usec_t wanted, usec_t chips)
{
	return (double)llabs(wanted - chips) <= (double)chips * OFFLOAD_TOLERANCE;
}

/* An animation of LEDs in their places. Pure. */
#pragma once

#include "clients/isledctl/apng.h"
#include "clients/isledctl/spots.h"
#include "lib/util/problem.h"
#include "lib/value/color.h"

#define FILM_MAX_FRAMES 6000
#define FILM_MAX_FPS 50

/* What is filmed. */
struct subject {
	struct spot *spots; /* one for each LED, with the given half filled in */
	size_t count;
	struct spot_area area;

	/* Gives each LED's light. The time starts at 0, and only grows. */
	void (*draw)(void *userdata, usec_t time, struct color *lights);
	void *userdata;
};

struct film_options {
	unsigned frames, fps;
	bool mono;
};

struct bytes film(const struct subject *subject, struct film_options options);

/* What the output and its back ends tell the rest of the daemon. */
#pragma once

#include "lib/util/problem.h"
#include "protocol/chips/chip.h"

struct output_status {
	bool online;               /* true until the first attempt has failed */
	struct problem last_error; /* empty while online */
	uint64_t frames, dropped;  /* scenes sent, and scenes replaced before they could be */
	uint64_t messages, bytes;  /* on the wire, address bytes included */
	uint64_t errors, recoveries;
	usec_t busy; /* time spent in transfers */
};

/* Each is optional. */
struct output_events {
	/* The chip went offline, came back, or has a new last_error. */
	void (*status_changed)(void *userdata, size_t chip);
	/* An input pin of the chip settled at a new level. */
	void (*pin_changed)(void *userdata, size_t chip, unsigned channel, bool level);
	/* V_BM rose: the marked channel's breath has just gone dark. */
	void (*breath_ended)(void *userdata, size_t chip);
};

/* Something to do on a chip once its scene has been sent. */
enum output_job {
	OUTPUT_JOB_SYNC, /* only wait for the scene */
	OUTPUT_JOB_READ_PINS,
	OUTPUT_JOB_DIAGNOSE, /* the scene shows again afterwards */
};

struct output_result {
	/* 0, -EHOSTDOWN (offline or removed), -ETIMEDOUT, or -ECANCELED by output_free(). */
	int error;
	uint8_t pin_levels;
	const struct channel_fault *faults; /* by channel; it lasts as long as the callback */
};

typedef void (*output_done_fn)(void *userdata, const struct output_result *result);

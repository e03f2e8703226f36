/* Follows a chip's input pins, on the event loop: after an edge of INTB, or else by polling. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "lib/util/macros.h"

struct device;
struct output;
struct line;

enum pins_state {
	PINS_IDLE, /* the timer, if it runs, is the next poll */
	PINS_READING,
	PINS_SETTLING,
};

struct pins {
	enum pins_state state;
	uint64_t job;     /* the read that is under way */
	uint8_t inputs;   /* as they were for that read */
	bool interrupted; /* since that read was asked for */
	uint8_t known;    /* the pins that have a settled level */
	uint8_t settled;  /* those levels */
	uint8_t moving;   /* the pins that the last read found at the other level */
	sd_event_source *timer;
};

MUST_USE int pins_init(struct device *device);

/* Reads the pins, now or as soon as the debouncing allows. */
void pins_sample(struct device *device);

/* INTB fell, and any chip on that line may have pulled it. */
void pins_interrupt(struct output *output, const struct line *intb);

/* Takes in a finished read, and may call pin_changed. */
void pins_update(struct device *device);

/* Until the next pins_sample(). The settled levels stay, so a change meanwhile is still told. */
void pins_stop(struct device *device);

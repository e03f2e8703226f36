/* Follows a chip's input pins, on the event loop: after an edge of INTB, or else by polling. */
#pragma once

#include "daemon/output/i2c/bus-slot.h"

enum pins_state {
	PINS_IDLE, /* the timer, if it runs, is the next poll */
	PINS_READING,
	PINS_SETTLING,
};

struct pins {
	struct bus_slot *slot;
	enum pins_state state;
	struct ticket ticket; /* of the read that is under way */
	uint8_t inputs;       /* which pins were inputs when that read was asked for */
	bool interrupted;     /* since that read was asked for */
	uint8_t known;        /* the pins that have a settled level */
	uint8_t settled;      /* those levels */
	uint8_t moving;       /* the pins that the last read found at the other level */
	sd_event_source *timer;
};

MUST_USE int pins_init(struct pins *pins, struct bus_slot *slot);

/* Reads the pins, now or as soon as the debouncing allows. */
void pins_sample(struct pins *pins);

/* Takes in a finished read, and may call pin_changed. True if INTB was still low after it. */
bool pins_update(struct pins *pins);

/* Stops until the next pins_sample(), which still reports a change that came meanwhile. */
void pins_stop(struct pins *pins);

/*
 * One chip as an OpenRGB device. A client's request changes what the device wants and gives it
 * jobs, which the link then does. A newer wish replaces an older one, so nothing queues up.
 */
#pragma once

#include "clients/openrgb/canvas.h"
#include "clients/openrgb/mode.h"

#define LAYER_NAME_SIZE 65
#define STILL_EFFECT "solid"

/* What a device needs from the daemon, in the order in which it is done. */
enum device_job {
	JOB_CHECK_DARKNESS = 1 << 0, /* these two learn what the changes have to change */
	JOB_CHECK_BASE = 1 << 1,
	JOB_MODE = 1 << 2,
	JOB_SAVE = 1 << 3,       /* makes the picture at rest a base */
	JOB_PAINT = 1 << 4,      /* Draw, or Stop for an empty canvas */
	JOB_OTHERS_OFF = 1 << 5, /* a call for each other chip, which the master would light too */
	JOB_MASTER_BRIGHTNESS = 1 << 6,
	JOB_CHIP_BRIGHTNESS = 1 << 7,
	JOB_MASTER_POWER = 1 << 8,
	JOB_CHIP_POWER = 1 << 9,
	JOB_READ_DARKNESS = 1 << 10,
	JOB_READ_BASE = 1 << 11,
	JOB_READ_PIXELS = 1 << 12,
};

#define JOBS_MASTER (JOB_MASTER_BRIGHTNESS | JOB_MASTER_POWER)
#define JOBS_SWITCH (JOB_OTHERS_OFF | JOBS_MASTER | JOB_CHIP_BRIGHTNESS | JOB_CHIP_POWER)
#define JOBS_READ (JOB_READ_DARKNESS | JOB_READ_BASE | JOB_READ_PIXELS)
/* These wait for a daemon that is away, with the checks that they need. */
#define JOBS_KEPT \
	(JOB_CHECK_DARKNESS | JOB_CHECK_BASE | JOB_MODE | JOB_SAVE | JOB_PAINT | JOBS_SWITCH)

/* A still picture can go by the name of any of these, so the client's own word is kept. */
enum last_choice {
	CHOSE_NOTHING,
	CHOSE_DIRECT,
	CHOSE_STATIC,
	CHOSE_EFFECT,
};

/* What clients want. */
struct wishes {
	bool power;
	struct mode_choice effect;
	struct canvas canvas;
	struct picture at_rest; /* until it has been saved */

	enum last_choice last_choice;
	const void *chooser;  /* who last chose a mode, while that client is connected */
	bool awaits_pixels;   /* it chose Direct, and has sent none yet */
	size_t awaits_over;   /* the mode of the base at that time, or SIZE_MAX until it is read */
	usec_t ignores_until; /* it chose a mode that has no pixels */
};

/* The base that gives a device its mode: the first that moves, or else the first. */
struct leading_base {
	size_t mode; /* of its effect; MODE_DIRECT for a picture, or if there is no base */
	struct openrgb_settings settings;
	struct props keys;
	size_t first_led;
	bool exists, moves;
	bool covers_chip, exceeds_chip;
};

/* What the daemon last said. */
struct status {
	unsigned darkness; /* the JOBS_SWITCH that it would take to light the chip */
	size_t others_off; /* how far JOB_OTHERS_OFF has come since then */
	struct leading_base base;
	struct openrgb_color pixels[CANVAS_MAX_LEDS]; /* of the bases */
	/* The colour of each effect, which unlike its pixels is the same at every poll. */
	struct picture moving_bases, layers;
	bool is_colorful[CANVAS_MAX_LEDS]; /* its base moves, and has no single colour */
};

struct led_position {
	bool is_set;
	double x, y;
};

struct device {
	char *name, *model, *location;
	char layer[LAYER_NAME_SIZE];
	char *led_names[CANVAS_MAX_LEDS];
	struct led_position positions[CANVAS_MAX_LEDS];
	size_t led_count;
	struct openrgb_zone *zones;
	size_t zone_count;

	unsigned jobs;
	bool is_awaited; /* a scene call waits for these jobs */
	struct wishes wishes;
	struct status status;
};

void device_init(struct device *device, const char *name);
void device_clear(struct device *device);

/* N for an LED of the chip's layout, which is called CHIP.N; otherwise 0. */
unsigned long device_layout_number(const struct device *device, size_t led);

/* Carries the wishes over from the same chip on an earlier board, and has it painted again. */
void device_inherit(struct device *device, const struct device *old);

/* A colour for each LED that does not depend on the moment at which the daemon was asked. */
void device_steady_colors(const struct device *device, struct openrgb_color *ret);

/* Every mode but Off also switches the chip on. `client` only tells clients apart. */
void device_choose_off(struct device *device, const void *client, usec_t now);
void device_choose_direct(struct device *device, const void *client);
void device_choose_static(struct device *device, const void *client, usec_t now);
void device_choose_effect(struct device *device, const void *client,
                          const struct mode_choice *choice, usec_t now);

/* The LEDs must exist. */
void device_paint(struct device *device, const void *client, size_t first,
                  const struct openrgb_color *colors, size_t count, usec_t now);

/* Has what is on the canvas saved as a base. */
void device_rest(struct device *device);

/* The same, except that a stream that still flows gives way to what was there. */
void device_end_painting(struct device *device, usec_t now);

/* Call this after JOB_READ_BASE. Direct with no pixels lasts until someone sets another effect. */
void device_follow_base(struct device *device);

/* A client has gone. */
void device_release(struct device *device, const void *client, usec_t now);

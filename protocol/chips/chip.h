/*
 * What every chip family provides: its models, and for each the keys, the driver and the offload
 * compiler. A family is one folder here, and one row in models.c.
 *
 * A driver makes the registers for a scene and sends what differs from its shadow copy. It does no
 * I/O and reads no clock of its own: all of that goes through a chip_io.
 */
#pragma once

#include <stddef.h>

#include "protocol/chips/offload.h"
#include "protocol/chips/scene.h"
#include "protocol/chips/settings.h"

/* A driver's access to its chip. Calls block, and return 0 or a negative errno. */
struct chip_io {
	/* One message: the register, then 1 to max_data bytes. */
	int (*write)(struct chip_io *io, uint8_t reg, const uint8_t *data, size_t size);
	/* Writes the register, then reads 1 to max_data bytes after a repeated start. */
	int (*read)(struct chip_io *io, uint8_t reg, uint8_t *data, size_t size);
	void (*wait)(struct chip_io *io, usec_t time);
	size_t max_data;
};

enum chip_feature {
	CHIP_HAS_BREATHING = 1 << 0, /* and the breathing mark */
	CHIP_HAS_FRAMES = 1 << 1,
	CHIP_HAS_LINE_IN = 1 << 2,
	CHIP_HAS_GPIO = 1 << 3,
	CHIP_HAS_CASCADE = 1 << 4,
	CHIP_HAS_DIAGNOSTICS = 1 << 5,
	CHIP_HAS_I2C_WITH_SDB_LOW = 1 << 6, /* the datasheet promises an answer while SDB is low */
	CHIP_IS_DEAF_WITH_SDB_LOW = 1 << 7, /* the datasheet says that it takes no write then */
};

/* What a current setting means for one channel. Both are 0 where no LED is wired. */
struct channel_gain {
	/*
	 * PWM = light × codes. Light 1 is PWM 255 at the highest current within max_current, times
	 * the white balance.
	 */
	float codes;
	float microamps; /* average current for each step of PWM */
};

/* A channel's peak current in microamps, with the fitted resistor. */
struct chip_current_range {
	double lowest, highest;
	double allowed; /* the highest setting within max_current; 0 if there is none */
	/* 0, unless the chip has no current register. The others are then averages, set by PWM. */
	double fixed_peak;
};

struct channel_fault {
	bool open, shorted;
};

struct chip_driver;
struct chip_keys;

/* One chip as its driver knows it. It belongs to one thread. */
struct chip {
	const struct chip_model *model;
	struct chip_settings settings; /* may change between calls; the shadow stays valid */
	struct chip_io *io;
	void *shadow;     /* driver->shadow_size bytes. All zero means that nothing is known */
	double allowance; /* microamps that the board's budget leaves for this call; 0 for any */
};

/* The max_resistor where a datasheet gives none. Anything larger is a slip of the unit. */
#define CHIP_LARGEST_RESISTOR 10e6

struct chip_model {
	const char *name;       /* as the Model property gives it */
	const char *aliases[3]; /* other spellings; ends with NULL */
	unsigned channels;      /* the most; its keys may lower those of the settings */
	unsigned columns;       /* of the matrix; 0 on other chips */
	unsigned dots_per_line; /* of a charlieplexed matrix; 0 for any other chip */
	uint8_t first_address, last_address;
	unsigned features;
	double default_resistor, min_resistor, max_resistor; /* ohms */
	double max_total; /* microamps through GND; 0 where the datasheet gives no limit */
	const struct chip_keys *keys;
	const struct chip_driver *driver;
	const struct chip_offload *offload; /* NULL if the chip runs nothing by itself */
	const void *variant; /* what the family's driver needs to tell its models apart */
};

struct chip_driver {
	size_t shadow_size;
	size_t current_size, current_size_per_channel; /* a scene's current takes both */

	/* These are pure, and any thread may call them. */

	struct chip_current_range (*current_range)(const struct chip_settings *settings);
	/*
	 * Picks the lowest current setting that still reaches light `ceiling`, from 0 to 1, and is
	 * not below min_current. It fills a scene's current, and a gain for each channel.
	 * It may be called for every frame.
	 */
	void (*dim)(const struct chip_settings *settings, double ceiling, void *current,
	            struct channel_gain *gain);
	/*
	 * Optional, where each channel has a current of its own. After dim(), does the same for one
	 * wired channel (from 0) that needs only a lower ceiling.
	 */
	void (*dim_channel)(const struct chip_settings *settings, unsigned channel, double ceiling,
	                    void *current, struct channel_gain *gain);

	/* Optional, for chip_refresh(): marks every register for sending, but keeps its value. */
	void (*mark_unsure)(struct chip *chip);

	/* These use the io. After a failure the caller forgets the shadow. */

	/* Only enters software shutdown. It comes before SDB is raised, if the chip can hear. */
	int (*shut_down)(struct chip *chip);
	/*
	 * Makes the chip show the scene, in the fewest wire bytes. At no moment is a channel
	 * brighter than both before and after, nor the total above both and budget_limit().
	 *
	 * With nothing known it writes every register that matters, in an order that is safe from
	 * any state and does not darken a chip that shows the scene already.
	 * The one exception is a chip that cannot be read and is not known to be
	 * shut down: it passes through its lowest current for up to three messages.
	 */
	int (*apply)(struct chip *chip, const struct chip_scene *scene);
	/*
	 * Optional, called after every apply(): the writes that start the chip's own animation, if
	 * one is due. This is a separate step so that a cascaded pair can start together.
	 */
	int (*start)(struct chip *chip, const struct chip_scene *scene);
	/*
	 * Optional: 1 if the chip names itself as this model, 0 if it gives another `id`. It writes
	 * no register, since the part may be some other one.
	 */
	int (*check_id)(struct chip *chip, uint8_t *id);
	/*
	 * Optional, at any time after an apply(): 1 if the chip has kept its registers since the
	 * shadow was last forgotten, 0 if a loss of power has reset them.
	 */
	int (*check_power)(struct chip *chip);
	/* With CHIP_HAS_GPIO: reads the input pins, which also releases INTB. */
	int (*read_pins)(struct chip *chip, uint8_t *levels);
	/*
	 * With CHIP_HAS_DIAGNOSTICS: tests the wired channels, and fills in a fault for each of the
	 * model's channels. The next apply() restores the light.
	 */
	int (*diagnose)(struct chip *chip, struct channel_fault *faults);
};

/* A model with no bus has no resistor or known current either, and only a driver's pure calls. */
static inline bool chip_model_has_bus(const struct chip_model *model)
{
	return model->last_address != 0;
}

size_t chip_current_size(const struct chip_model *model);
struct scene_shape chip_scene_shape(const struct chip_model *model,
                                    const struct chip_settings *settings);

/* Makes the next apply() send everything. */
void chip_forget(struct chip *chip);

/*
 * The same for a periodic refresh, where the chip most likely holds what was sent. A still picture
 * then stays perfectly steady.
 */
void chip_refresh(struct chip *chip);

/*
 * IS31FL3196A and SN3199: two or three RGB groups that can breathe by themselves. Table numbers
 * are those of the IS31FL3196A datasheet, revision E. The chips must never be read.
 *
 * Light is current × PWM × the breath. So a change lowers the current first, then latches the
 * picture, and switches modes and raises the current last. A group that is about to start breathing
 * is held dark until its breath has begun, because the chip's ramp could be at any level before.
 *
 * A write to REG_UPDATE or REG_TIME_UPDATE is made due by marking it unsure in the shadow.
 */
#include "protocol/chips/is31fl319x/driver.h"

#include <string.h>

#include "protocol/chips/eight-steps.h"
#include "protocol/chips/is31fl319x/program.h"
#include "protocol/chips/registers.h"

#define GROUP_SIZE IS31FL319X_GROUP_SIZE
#define MAX_CHANNELS (IS31FL319X_MAX_GROUPS * GROUP_SIZE)
#define CURRENT_UNIT 5000.0 /* table 6, in microamps */
#define AUDIO_SETTLING (100 * USEC_PER_MSEC)

/* Table 2. The SN3199 fills the gaps that the IS31FL3196A leaves for a third group. */
enum {
	REG_AWAKE = 0x00,
	REG_ENABLE = 0x01,
	REG_MODE = 0x03,
	REG_CURRENT = 0x04,
	REG_RAMP = 0x05,
	REG_MARK = 0x06,
	REG_PWM = 0x07,
	REG_UPDATE = 0x10,
	REG_DELAY = 0x11,
	REG_SHAPE = 0x1a,
	REG_REST = 0x1d,
	REG_TIME_UPDATE = 0x26,
};

/* Table 5. */
#define MODE_BREATHING(group) (0x10 << (group))
#define MODE_ANY_BREATHING 0x70
#define MODE_AUDIO 0x04
#define MODE_NO_AGC 0x02
#define MODE_SLOW_AGC 0x01

/* Table 7. */
#define RAMP_STOPS(group) (0x10 << (group))
#define RAMP_STOPS_DARK(group) (0x01 << (group))

#define MARK_ENABLE 0x10 /* table 8 */

struct shadow {
	struct registers registers;
	bool has_values; /* a whole scene has been sent, so the values mean something */
	uint32_t restart_count;
};

/* The registers up to REG_UPDATE, each at its own number. */
struct image {
	uint8_t at[REG_UPDATE + 1];
};

static struct chip_current_range current_range(const struct chip_settings *settings)
{
	return eight_steps_range(settings, CURRENT_UNIT);
}

static void dim(const struct chip_settings *settings, double ceiling, void *current,
                struct channel_gain *gain)
{
	eight_steps_dim(settings, CURRENT_UNIT, ceiling, current, gain);
}

static struct batch batch_for(struct chip *chip)
{
	struct shadow *shadow = chip->shadow;
	/* Only the SN3199's datasheet promises auto-increment. */
	bool bursts = chip->settings.burst || chip->model->channels == MAX_CHANNELS;

	return (struct batch){ chip->io, &shadow->registers, bursts ? chip->io->max_data : 1, 0 };
}

static struct image encode(const struct chip *chip, const struct chip_scene *scene)
{
	static const uint8_t agc_bits[CHIP_AGC_ON + 1] = {
		[CHIP_AGC_OFF] = MODE_NO_AGC,
		[CHIP_AGC_SLOW] = MODE_SLOW_AGC,
	};
	const struct is31fl319x_program *program = scene->program;
	const struct chip_settings *settings = &chip->settings;
	unsigned channels = chip->model->channels, wired = wired_mask(settings);
	struct image image = { 0 };

	image.at[REG_AWAKE] = scene->on;
	/* Table 4: bit 3 is unused. */
	image.at[REG_ENABLE] = (uint8_t)((wired & 0x07) | (wired & 0x38) << 1);
	image.at[REG_ENABLE + 1] = (uint8_t)(wired >> 6);
	image.at[REG_MODE] = agc_bits[eight_steps_settings(settings)->line_in_agc];
	image.at[REG_CURRENT] = eight_steps_encode(settings, eight_steps_of(scene));
	memcpy(&image.at[REG_PWM], scene->pwm, channels);
	if (!scene->on)
		return image;

	if (scene->line_in)
		image.at[REG_MODE] |= MODE_AUDIO;
	if (program->mark_channel && !settings->slave)
		image.at[REG_MARK] = (uint8_t)(MARK_ENABLE | (program->mark_channel - 1));
	for (unsigned group = 0; group < channels / GROUP_SIZE; group++) {
		enum breath_mode mode = program->breaths[group].mode;

		if (mode != BREATH_OFF)
			image.at[REG_MODE] |= (uint8_t)MODE_BREATHING(group);
		if (mode == BREATH_ONCE || mode == BREATH_HOLD)
			image.at[REG_RAMP] |= (uint8_t)RAMP_STOPS(group);
		if (mode == BREATH_ONCE)
			image.at[REG_RAMP] |= (uint8_t)RAMP_STOPS_DARK(group);
	}
	return image;
}

/* Writing REG_TIME_UPDATE may restart every group, so it is done only when one has to start. */
static bool breath_must_start(const struct shadow *shadow, const struct image *image,
                              uint32_t restart_count)
{
	const struct registers *registers = &shadow->registers;
	unsigned entering = image->at[REG_MODE] & ~registers->value[REG_MODE];
	unsigned ramp_changes = image->at[REG_RAMP] ^ registers->value[REG_RAMP];

	for (unsigned group = 0; group < IS31FL319X_MAX_GROUPS; group++) {
		if (!(image->at[REG_MODE] & MODE_BREATHING(group)))
			continue;
		if (!registers->sure[REG_TIME_UPDATE] || restart_count != shadow->restart_count ||
		    entering & MODE_BREATHING(group) ||
		    ramp_changes & (RAMP_STOPS(group) | RAMP_STOPS_DARK(group)))
			return true;
	}
	return false;
}

/* SN3199, "audio modulation mode": the outputs stay off while the input settles. */
static bool audio_must_settle(const struct registers *registers, const struct image *image)
{
	bool listening = registers->value[REG_AWAKE] && registers->value[REG_MODE] & MODE_AUDIO;

	return image->at[REG_MODE] & MODE_AUDIO && !listening;
}

/* The highest current that is safe with both the old picture and the new one. */
static uint8_t passing_step(const struct shadow *shadow, uint8_t step)
{
	const struct registers *registers = &shadow->registers;

	if (registers->sure[REG_AWAKE] && !registers->value[REG_AWAKE])
		return step;
	return shadow->has_values ? MIN(step, eight_steps_decode(registers->value[REG_CURRENT]))
	                          : 0;
}

/* Sends the enable bits and PWM, which wait in the chip until they are latched. */
static void load_picture(struct batch *batch, unsigned channels, const struct image *image,
                         bool latch)
{
	size_t enable_size = channels == MAX_CHANNELS ? 2 : 1;
	bool reaches_latch = latch && REG_PWM + channels == REG_UPDATE;

	if (registers_differ(batch->shadow, REG_ENABLE, &image->at[REG_ENABLE], enable_size) ||
	    registers_differ(batch->shadow, REG_PWM, &image->at[REG_PWM], channels))
		batch->shadow->sure[REG_UPDATE] = false;

	batch_sync(batch, REG_ENABLE, &image->at[REG_ENABLE], enable_size);
	batch_sync(batch, REG_PWM, &image->at[REG_PWM], channels + reaches_latch);
	if (latch)
		batch_set(batch, REG_UPDATE, 0);
}

static void load_times(struct batch *batch, unsigned channels, const struct chip_scene *scene)
{
	const struct is31fl319x_program *program = scene->program;
	unsigned groups = channels / GROUP_SIZE;
	uint8_t at[REG_TIME_UPDATE];

	/* A still group keeps the times that it has. */
	memcpy(at, batch->shadow->value, sizeof(at));
	for (unsigned group = 0; group < groups; group++) {
		if (program->breaths[group].mode == BREATH_OFF)
			continue;

		struct breath_codes codes = is31fl319x_encode_breath(&program->breaths[group]);

		memcpy(&at[REG_DELAY + group * GROUP_SIZE], codes.delay, GROUP_SIZE);
		at[REG_SHAPE + group] = codes.shape;
		memcpy(&at[REG_REST + group * GROUP_SIZE], codes.rest, GROUP_SIZE);
	}

	if (channels == MAX_CHANNELS) {
		batch_sync(batch, REG_DELAY, &at[REG_DELAY], REG_TIME_UPDATE - REG_DELAY);
	} else {
		batch_sync(batch, REG_DELAY, &at[REG_DELAY], channels);
		batch_sync(batch, REG_SHAPE, &at[REG_SHAPE], groups);
		batch_sync(batch, REG_REST, &at[REG_REST], channels);
	}
	batch->shadow->sure[REG_TIME_UPDATE] = false;
}

/* Goes from whatever shows to `image`, and is never brighter than both on the way. */
static void move_to(struct batch *batch, const struct chip *chip, const struct image *image)
{
	const struct shadow *shadow = chip->shadow;
	unsigned channels = chip->model->channels;
	uint8_t step = eight_steps_decode(image->at[REG_CURRENT]);

	if (!image->at[REG_AWAKE])
		batch_set(batch, REG_AWAKE, false);

	uint8_t passing = passing_step(shadow, step);

	/* Sending the picture before its latch shortens the time at the lowest current. */
	if (!shadow->has_values)
		load_picture(batch, channels, image, false);
	if (!shadow->registers.sure[REG_CURRENT] ||
	    passing < eight_steps_decode(shadow->registers.value[REG_CURRENT]))
		batch_set(batch, REG_CURRENT, eight_steps_encode(&chip->settings, passing));
	load_picture(batch, channels, image, true);
	/* This also gives a slave its role before it wakes. */
	batch_sync(batch, REG_MODE, &image->at[REG_MODE], REG_PWM - REG_MODE);
	batch_set(batch, REG_AWAKE, image->at[REG_AWAKE]);
}

static int shut_down(struct chip *chip)
{
	struct batch batch = batch_for(chip);

	batch.shadow->sure[REG_AWAKE] = batch.shadow->sure[REG_TIME_UPDATE] = false;
	batch_set(&batch, REG_AWAKE, false);
	return batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	struct shadow *shadow = chip->shadow;
	struct batch batch = batch_for(chip);
	unsigned channels = chip->model->channels;
	struct image image = encode(chip, scene), prelude = image;
	bool starts = breath_must_start(shadow, &image, scene->restart_count);
	bool settles = audio_must_settle(&shadow->registers, &image);

	for (unsigned group = 0; starts && group < IS31FL319X_MAX_GROUPS; group++)
		if (image.at[REG_MODE] & MODE_BREATHING(group))
			memset(&prelude.at[REG_PWM + group * GROUP_SIZE], 0, GROUP_SIZE);
	if (settles)
		prelude.at[REG_ENABLE] = prelude.at[REG_ENABLE + 1] = 0;
	move_to(&batch, chip, &prelude);

	if (settles)
		batch_wait(&batch, AUDIO_SETTLING);
	if (starts)
		load_times(&batch, channels, scene);
	if (starts || settles)
		load_picture(&batch, channels, &image, !starts);

	shadow->has_values = true;
	shadow->restart_count = scene->restart_count;
	return batch.error;
}

static int start(struct chip *chip, const struct chip_scene *scene UNUSED)
{
	struct batch batch = batch_for(chip);

	if (batch.shadow->value[REG_MODE] & MODE_ANY_BREATHING) {
		batch_set(&batch, REG_TIME_UPDATE, 0);
		batch_set(&batch, REG_UPDATE, 0);
	}
	return batch.error;
}

static void mark_unsure(struct chip *chip)
{
	registers_mark_unsure(batch_for(chip).shadow);
}

const struct chip_driver is31fl319x_driver = {
	.shadow_size = sizeof(struct shadow),
	.current_size = EIGHT_STEPS_SIZE,
	.current_range = current_range,
	.dim = dim,
	.mark_unsure = mark_unsure,
	.shut_down = shut_down,
	.apply = apply,
	.start = start,
};

/*
 * IS31FL3216: 16 channels, eight frames of memory, and OUT9-16 as pins. Table numbers are those of
 * the datasheet, revision C.
 *
 * Light is current × PWM. So a change lowers the current first, then swaps the picture, and raises
 * the current last. While the frame memory is loaded, the PWM registers show its first frame.
 */
#include "protocol/chips/is31fl3216/driver.h"

#include <math.h>

#include "protocol/chips/budget.h"
#include "protocol/chips/codes.h"
#include "protocol/chips/frames.h"
#include "protocol/chips/registers.h"

#define CHANNELS 16
#define ENABLE_SIZE 2
#define FRAME_SIZE (ENABLE_SIZE + CHANNELS) /* table 14 */

/* Table 2. */
enum {
	REG_CONFIG = 0x00,
	REG_ENABLE = 0x01,
	REG_EFFECT = 0x03,
	REG_PIN_SELECT = 0x04,
	REG_PIN_IS_INPUT = 0x05,
	REG_PIN_OUTPUT = 0x06,
	REG_PIN_NO_INTERRUPT = 0x07,
	REG_PIN_STATE = 0x08,
	REG_SAMPLE_RATE = 0x09,
	REG_PWM = 0x10,
	REG_FRAMES = 0x20,
	REG_UPDATE = 0xb0,
	REG_FRAME_DELAY = 0xb6,
};

/* Table 3. */
#define CONFIG_SHUTDOWN 0x80
#define CONFIG_TIMED_FRAMES 0x20
#define CONFIG_AUDIO_FRAMES 0x40
#define CONFIG_AUDIO 0x10

#define EFFECT_NO_AGC 0x08   /* table 6 */
#define SAMPLE_CLOCK 15625.0 /* formula 1, in Hz */

/* Table 15. */
#define FRAME_DELAY_SHIFT 5
#define SHORTEST_FRAME (32 * USEC_PER_MSEC)
#define FRAME_TIME_CODES 8

struct shadow {
	struct registers registers;
	bool has_values; /* a whole scene has been sent, so the values mean something */
	uint32_t restart_count;
};

/* A quarter of formula 3, in microamps. */
static double current_unit(const struct chip_settings *settings)
{
	return 1.25e6 / settings->resistor * 1600 / 4;
}

static struct chip_current_range current_range(const struct chip_settings *settings)
{
	return eight_steps_range(settings, current_unit(settings));
}

static void dim(const struct chip_settings *settings, double ceiling, void *current,
                struct channel_gain *gain)
{
	eight_steps_dim(settings, current_unit(settings), ceiling, current, gain);
}

static struct batch batch_for(struct chip *chip)
{
	struct shadow *shadow = chip->shadow;

	return (struct batch){ chip->io, &shadow->registers, chip->io->max_data, 0 };
}

static enum frame_mode mode_of(const struct chip_scene *scene)
{
	const struct frame_program *program = scene->program;

	return program->mode;
}

static uint8_t encode_config(const struct chip_scene *scene, enum frame_mode frames)
{
	static const uint8_t modes[] = {
		[FRAMES_TIMED] = CONFIG_TIMED_FRAMES,
		[FRAMES_LINE_IN] = CONFIG_AUDIO_FRAMES,
	};

	if (!scene->on)
		return CONFIG_SHUTDOWN;
	return modes[frames] | (scene->line_in ? CONFIG_AUDIO : 0);
}

static uint8_t encode_effect(const struct chip_settings *settings, uint8_t step)
{
	return eight_steps_encode(settings, step) |
	       (eight_steps_settings(settings)->line_in_agc == CHIP_AGC_OFF ? EFFECT_NO_AGC : 0);
}

/* Tables 4 and 5: the high channels come first. */
static void encode_enable(const struct chip_settings *settings, uint8_t values[ENABLE_SIZE])
{
	unsigned wired = wired_mask(settings);

	values[0] = (uint8_t)(wired >> 8);
	values[1] = (uint8_t)wired;
}

/* Table 13: from OUT16 down to OUT1. */
static void encode_pwm(const uint8_t *pwm, uint8_t values[CHANNELS])
{
	for (size_t i = 0; i < CHANNELS; i++)
		values[i] = pwm[CHANNELS - 1 - i];
}

/* New PWM values show only once REG_UPDATE is written, so a change marks it for sending. */
static void stage_pwm(struct batch *batch, const uint8_t *pwm)
{
	uint8_t values[CHANNELS];

	encode_pwm(pwm, values);
	if (registers_differ(batch->shadow, REG_PWM, values, CHANNELS))
		batch->shadow->sure[REG_UPDATE] = false;
	batch_sync(batch, REG_PWM, values, CHANNELS);
}

/*
 * By the datasheet the enable bits act at once, so they are written after the picture: otherwise an
 * old PWM value could show. Related chips latch these bits, so REG_UPDATE is written again too.
 */
static void set_enable(struct batch *batch, const struct chip_settings *settings)
{
	uint8_t values[ENABLE_SIZE];

	encode_enable(settings, values);
	if (!registers_differ(batch->shadow, REG_ENABLE, values, ENABLE_SIZE))
		return;
	batch_sync(batch, REG_ENABLE, values, ENABLE_SIZE);
	batch_command(batch, REG_UPDATE, 0);
}

/* A frame that plays shows each byte as it arrives, so the budget may need some of them first. */
static void make_room_in_frames(struct batch *batch, const struct chip *chip,
                                const struct chip_scene *scene)
{
	unsigned units = eight_steps_decode(batch->shadow->value[REG_EFFECT]) + 1U;
	double limit = budget_limit(chip) / (current_unit(&chip->settings) * units / PWM_PERIOD);

	for (size_t i = 0; i < FRAME_COUNT; i++) {
		uint8_t first = (uint8_t)(REG_FRAMES + i * FRAME_SIZE + ENABLE_SIZE);
		uint8_t values[CHANNELS], early[CHANNELS];

		encode_pwm(chip_stored_picture(scene, i), values);
		if (budget_make_room(limit, &batch->shadow->value[first], values, NULL, CHANNELS,
		                     early))
			batch_sync(batch, first, early, CHANNELS);
	}
}

static void load_frames(struct batch *batch, const struct chip_settings *settings,
                        const struct chip_scene *scene)
{
	const struct frame_program *program = scene->program;
	uint8_t memory[FRAME_COUNT * FRAME_SIZE];

	for (size_t i = 0; i < FRAME_COUNT; i++) {
		encode_enable(settings, &memory[i * FRAME_SIZE]);
		encode_pwm(chip_stored_picture(scene, i), &memory[i * FRAME_SIZE + ENABLE_SIZE]);
	}
	batch_sync(batch, REG_FRAMES, memory, sizeof(memory));

	if (program->mode == FRAMES_TIMED) {
		uint8_t delay_and_start[] = { (uint8_t)(program->time_code << FRAME_DELAY_SHIFT),
			                      0 };

		batch_sync(batch, REG_FRAME_DELAY, delay_and_start, sizeof(delay_and_start));
	}
}

/*
 * Tables 7 to 10. A pin must never be driven by mistake, so it is released before its level
 * changes, has its level before it drives, and is selected last. LED channels are set as inputs
 * too: if one was left selected as a pin, a low output would light it with no current limit.
 */
static void set_pins(struct batch *batch, const struct chip *chip, uint8_t levels)
{
	const struct shadow *shadow = chip->shadow;
	uint8_t inputs = chip->settings.input_pins, outputs = chip->settings.output_pins;
	uint8_t released = (uint8_t)~outputs;

	if (shadow->has_values)
		batch_set(batch, REG_PIN_IS_INPUT,
		          shadow->registers.value[REG_PIN_IS_INPUT] | released);
	batch_set(batch, REG_PIN_OUTPUT, levels | released);
	batch_set(batch, REG_PIN_IS_INPUT, released);
	batch_set(batch, REG_PIN_NO_INTERRUPT, (uint8_t)~inputs);
	batch_set(batch, REG_PIN_SELECT, inputs | outputs);
}

/* The highest current that is safe with both the old picture and the new one. */
static uint8_t passing_step(const struct shadow *shadow, uint8_t step)
{
	const struct registers *registers = &shadow->registers;

	if (registers->sure[REG_CONFIG] && registers->value[REG_CONFIG] & CONFIG_SHUTDOWN)
		return step;
	return shadow->has_values ? MIN(step, eight_steps_decode(registers->value[REG_EFFECT])) : 0;
}

static bool frames_keep_playing(const struct shadow *shadow, const struct chip_scene *scene)
{
	uint8_t changes =
		shadow->registers.value[REG_CONFIG] ^ encode_config(scene, mode_of(scene));

	return shadow->has_values && shadow->restart_count == scene->restart_count &&
	       !(changes & ~CONFIG_AUDIO);
}

static int shut_down(struct chip *chip)
{
	struct batch batch = batch_for(chip);

	batch.shadow->sure[REG_CONFIG] = false;
	batch_set(&batch, REG_CONFIG, CONFIG_SHUTDOWN);
	return batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	const struct chip_settings *settings = &chip->settings;
	struct shadow *shadow = chip->shadow;
	struct batch batch = batch_for(chip);
	bool frames = scene->on && mode_of(scene) != FRAMES_STILL;
	bool playing = frames && frames_keep_playing(shadow, scene);
	double divider = round(SAMPLE_CLOCK / is31fl3216_settings(settings)->line_in_rate);

	if (!scene->on)
		batch_set(&batch, REG_CONFIG, CONFIG_SHUTDOWN);
	batch_set(&batch, REG_SAMPLE_RATE, (uint8_t)CLAMP(divider, 1, UINT8_MAX));
	if (!playing)
		stage_pwm(&batch, frames ? scene->stored_pwm : scene->pwm);

	/* This also gives a slave its role before it wakes. */
	batch_set(&batch, REG_EFFECT,
	          encode_effect(settings, passing_step(shadow, eight_steps_of(scene))));
	if (playing) {
		make_room_in_frames(&batch, chip, scene);
		load_frames(&batch, settings, scene);
	} else {
		batch_set(&batch, REG_UPDATE, 0);
	}
	batch_set(&batch, REG_CONFIG,
	          encode_config(scene, playing ? mode_of(scene) : FRAMES_STILL));
	batch_set(&batch, REG_EFFECT, encode_effect(settings, eight_steps_of(scene)));

	set_enable(&batch, settings);
	set_pins(&batch, chip, scene->pin_levels);
	if (frames && !playing)
		load_frames(&batch, settings, scene);

	shadow->has_values = true;
	shadow->restart_count = scene->restart_count;
	return batch.error;
}

static int start(struct chip *chip, const struct chip_scene *scene)
{
	struct batch batch = batch_for(chip);

	batch_set(&batch, REG_CONFIG, encode_config(scene, mode_of(scene)));
	return batch.error;
}

static void mark_unsure(struct chip *chip)
{
	registers_mark_unsure(batch_for(chip).shadow);
}

static int read_pins(struct chip *chip, uint8_t *levels)
{
	struct batch batch = batch_for(chip);

	batch_read(&batch, REG_PIN_STATE, levels, 1);
	return batch.error;
}

const struct chip_driver is31fl3216_driver = {
	.shadow_size = sizeof(struct shadow),
	.current_size = EIGHT_STEPS_SIZE,
	.current_range = current_range,
	.dim = dim,
	.mark_unsure = mark_unsure,
	.shut_down = shut_down,
	.apply = apply,
	.start = start,
	.read_pins = read_pins,
};

static usec_t frame_time(unsigned code)
{
	return SHORTEST_FRAME << code;
}

static int compile(const struct chip_model *model, const struct animation *animation, void *program,
                   struct program_facts *facts, struct problem *problem)
{
	static const struct frame_memory memory = { FRAME_TIME_CODES, frame_time, true };

	return frames_compile(&memory, model, &animation->steps, program, facts, problem);
}

const struct chip_offload is31fl3216_offload = FRAMES_OFFLOAD(compile);

/*
 * IS31FL3731: 144 charlieplexed dots, eight frames, and no current register or latch. The registers
 * are those of the datasheet, revision D.
 *
 * A still picture is frame 0, written in place, and its page stays selected between pictures. A
 * loop starts with frame 0 too, which stands still while the other frames are loaded out of sight.
 */
#include "protocol/chips/is31fl3731/driver.h"

#include <math.h>

#include "protocol/chips/budget.h"
#include "protocol/chips/codes.h"
#include "protocol/chips/fixed-current.h"
#include "protocol/chips/frames.h"
#include "protocol/chips/registers.h"

#define CHANNELS IS31FL3731_CHANNELS
#define MASK_SIZE (CHANNELS / 8)

#define REG_PAGE 0xfd /* on every page: a frame's number, or FUNCTION_PAGE */
#define FUNCTION_PAGE 0x0b

/* A frame's page. */
enum {
	REG_ENABLE = 0x00,
	REG_BLINK = 0x12,
	REG_PWM = 0x24,
};

/* The function page. */
enum {
	REG_MODE = 0x00,
	REG_STILL_FRAME = 0x01,
	REG_LOOP = 0x02,
	REG_FRAME_TIME = 0x03,
	REG_DISPLAY = 0x05,
	REG_AUDIO_SYNC = 0x06,
	REG_FADE_TIMES = 0x08,
	REG_FADE = 0x09,
	REG_RUN = 0x0a,
};

#define MODE_STILL 0x00
#define MODE_TIMED 0x08 /* from frame 0 */

#define FRAME_TIME_STEP (11 * USEC_PER_MSEC)
#define FRAME_TIME_CODES 64

/* A dot's average current at full PWM is this many microamps, divided by the resistor in ohms. */
#define AVERAGE_TIMES_OHMS 64.7e6
#define DUTY (1 / 10.5)

struct shadow {
	struct registers frames[FRAME_COUNT], functions;
	uint8_t page;
	bool page_is_sure;
	bool has_values; /* a whole scene has been sent, so the values mean something */
	struct frame_program program;
	uint32_t restart_count;
};

static double peak_current(const struct chip_settings *settings)
{
	return AVERAGE_TIMES_OHMS / settings->resistor / DUTY;
}

static struct chip_current_range current_range(const struct chip_settings *settings)
{
	return fixed_current_range(settings, peak_current(settings), DUTY);
}

static void dim(const struct chip_settings *settings, double ceiling UNUSED, void *current UNUSED,
                struct channel_gain *gain)
{
	fixed_current_gains(settings, peak_current(settings), DUTY, gain);
}

/* A batch that also turns the pages. */
struct paged_batch {
	struct batch batch;
	struct shadow *shadow;
	const struct chip *chip;
};

static struct paged_batch batch_for(struct chip *chip)
{
	return (struct paged_batch){
		{ .io = chip->io, .max_data = chip->io->max_data },
		chip->shadow,
		chip,
	};
}

static struct registers *registers_of(struct shadow *shadow, uint8_t page)
{
	return page == FUNCTION_PAGE ? &shadow->functions : &shadow->frames[page];
}

static void select_page(struct paged_batch *paged, uint8_t page)
{
	struct shadow *shadow = paged->shadow;

	if (!shadow->page_is_sure || shadow->page != page)
		batch_command(&paged->batch, REG_PAGE, page);
	shadow->page = page;
	shadow->page_is_sure = !paged->batch.error;
	paged->batch.shadow = registers_of(shadow, page);
}

static void sync_registers(struct paged_batch *paged, uint8_t page, uint8_t first,
                           const uint8_t *values, size_t count)
{
	if (!registers_differ(registers_of(paged->shadow, page), first, values, count))
		return;
	select_page(paged, page);
	batch_sync(&paged->batch, first, values, count);
}

static void set_function(struct paged_batch *paged, uint8_t reg, uint8_t value)
{
	sync_registers(paged, FUNCTION_PAGE, reg, &value, 1);
}

/* PWM acts at once, so under a budget some dots may have to get darker first. */
static void sync_picture(struct paged_batch *paged, uint8_t frame, const uint8_t *pwm)
{
	double step = peak_current(&paged->chip->settings) * DUTY / PWM_PERIOD;
	const uint8_t *old = &paged->shadow->frames[frame].value[REG_PWM];
	uint8_t early[CHANNELS];

	if (budget_make_room(budget_limit(paged->chip) / step, old, pwm, NULL, CHANNELS, early))
		sync_registers(paged, frame, REG_PWM, early, CHANNELS);
	sync_registers(paged, frame, REG_PWM, pwm, CHANNELS);
}

/* Frame memory is random after power-up, so a dot gets its PWM value before it is enabled. */
static void load_frame(struct paged_batch *paged, uint8_t frame, const uint8_t *pwm)
{
	uint8_t enable_and_blink[REG_BLINK + MASK_SIZE] = { 0 };

	for (size_t i = 0; i < CHANNELS; i++)
		if (paged->chip->settings.balance[i] > 0)
			enable_and_blink[i / 8] |= (uint8_t)(1U << i % 8);
	sync_picture(paged, frame, pwm);
	sync_registers(paged, frame, REG_ENABLE, enable_and_blink, sizeof(enable_and_blink));
}

/* Loads all but frame 0. In both registers, the highest count is written as 0. */
static void load_loop(struct paged_batch *paged, const struct chip_scene *scene)
{
	const struct frame_program *program = scene->program;
	uint8_t count_and_time[] = { (uint8_t)(program->count % FRAME_COUNT),
		                     (uint8_t)((program->time_code + 1) % FRAME_TIME_CODES) };

	for (unsigned frame = 1; frame < program->count; frame++)
		load_frame(paged, (uint8_t)frame, chip_stored_picture(scene, frame));
	sync_registers(paged, FUNCTION_PAGE, REG_LOOP, count_and_time, sizeof(count_and_time));
}

/* Blinking, audio and fading only take light away, so they stop once the right frame shows. */
static void run_plainly(struct paged_batch *paged)
{
	static const uint8_t no_blink_or_audio[REG_AUDIO_SYNC - REG_DISPLAY + 1];
	static const uint8_t no_fade[REG_FADE - REG_FADE_TIMES + 1];

	sync_registers(paged, FUNCTION_PAGE, REG_DISPLAY, no_blink_or_audio,
	               sizeof(no_blink_or_audio));
	sync_registers(paged, FUNCTION_PAGE, REG_FADE_TIMES, no_fade, sizeof(no_fade));
	set_function(paged, REG_RUN, 1);
}

static bool has_loop(const struct chip_scene *scene)
{
	const struct frame_program *program = scene->program;

	return scene->on && program->mode == FRAMES_TIMED;
}

static bool loop_keeps_playing(const struct shadow *shadow, const struct chip_scene *scene)
{
	return shadow->functions.value[REG_RUN] &&
	       shadow->functions.value[REG_MODE] == MODE_TIMED &&
	       shadow->restart_count == scene->restart_count &&
	       frames_include(&shadow->program, scene->program);
}

static void mark_unsure(struct chip *chip)
{
	struct shadow *shadow = chip->shadow;

	for (size_t frame = 0; frame < FRAME_COUNT; frame++)
		registers_mark_unsure(&shadow->frames[frame]);
	registers_mark_unsure(&shadow->functions);
	shadow->page_is_sure = false;
}

static int shut_down(struct chip *chip)
{
	struct paged_batch paged = batch_for(chip);

	mark_unsure(chip);
	set_function(&paged, REG_RUN, 0);
	return paged.batch.error;
}

static int apply(struct chip *chip, const struct chip_scene *scene)
{
	struct shadow *shadow = chip->shadow;
	struct paged_batch paged = batch_for(chip);
	bool loops = has_loop(scene), playing = loops && loop_keeps_playing(shadow, scene);

	/* Written over an unknown picture, half of the new one could pass the budget. */
	if (!scene->on || (!shadow->has_values && !isinf(budget_limit(chip))))
		set_function(&paged, REG_RUN, 0);
	if (!scene->on)
		return paged.batch.error;
	/* Nothing checks the power of a chip that is off, and a loss leaves random frames. */
	if (!shadow->functions.value[REG_RUN])
		mark_unsure(chip);

	load_frame(&paged, 0, loops ? scene->stored_pwm : scene->pwm);
	set_function(&paged, REG_STILL_FRAME, 0);
	if (playing)
		load_loop(&paged, scene);
	set_function(&paged, REG_MODE, playing ? MODE_TIMED : MODE_STILL);
	run_plainly(&paged);
	if (loops)
		load_loop(&paged, scene);
	else
		select_page(&paged, 0);

	shadow->has_values = true;
	shadow->program = *(const struct frame_program *)scene->program;
	shadow->restart_count = scene->restart_count;
	return paged.batch.error;
}

static int start(struct chip *chip, const struct chip_scene *scene)
{
	struct paged_batch paged = batch_for(chip);

	if (has_loop(scene))
		set_function(&paged, REG_MODE, MODE_TIMED);
	return paged.batch.error;
}

/* Power-up is software shutdown. Frame 0 is selected again, so the next picture costs no more. */
static int check_power(struct chip *chip)
{
	struct paged_batch paged = batch_for(chip);
	uint8_t run = 0;

	paged.shadow->page_is_sure = false;
	select_page(&paged, FUNCTION_PAGE);
	batch_read(&paged.batch, REG_RUN, &run, 1);
	select_page(&paged, 0);
	return paged.batch.error ?: (run & 1) == paged.shadow->functions.value[REG_RUN];
}

const struct chip_driver is31fl3731_driver = {
	.shadow_size = sizeof(struct shadow),
	.current_range = current_range,
	.dim = dim,
	.mark_unsure = mark_unsure,
	.shut_down = shut_down,
	.apply = apply,
	.start = start,
	.check_power = check_power,
};

static usec_t frame_time(unsigned code)
{
	return (code + 1) * FRAME_TIME_STEP;
}

static int compile(const struct chip_model *model, const struct animation *animation, void *program,
                   struct program_facts *facts, struct problem *problem)
{
	static const struct frame_memory memory = { FRAME_TIME_CODES, frame_time, false };

	return frames_compile(&memory, model, &animation->steps, program, facts, problem);
}

const struct chip_offload is31fl3731_offload = FRAMES_OFFLOAD(compile);

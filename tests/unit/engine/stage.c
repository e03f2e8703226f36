#include "tests/unit/engine/stage.h"

struct stage stage;

static const struct actor root = { .admin = true, .client = ":1.1" };

static int io_write(struct chip_io *io, uint8_t reg, const uint8_t *data, size_t size)
{
	struct stage_chip *chip = (struct stage_chip *)io;
	uint8_t bytes[257] = { reg };

	memcpy(bytes + 1, data, size);
	chip->bytes += size + 2;
	return sim_write(chip->model, stage.now, bytes, size + 1);
}

static int io_read(struct chip_io *io, uint8_t reg, uint8_t *data, size_t size)
{
	struct stage_chip *chip = (struct stage_chip *)io;

	return sim_write(chip->model, stage.now, &reg, 1)
	               ?: sim_read(chip->model, stage.now, data, size);
}

static void io_wait(struct chip_io *io, usec_t time)
{
	(void)io;
	stage.now += time;
}

static void on_byte(void *userdata, const struct sim_chip *model, usec_t now, uint8_t reg,
                    uint8_t value)
{
	struct stage_chip *chip = userdata;
	struct sim_light now_lit;
	double total = 0;

	(void)reg;
	(void)value;
	sim_get_light(model, now, &now_lit);
	for (unsigned i = 0; i < sim_channel_count(model); i++) {
		chip->most[i] = fmax(chip->most[i], now_lit.average[i]);
		chip->least[i] = fmin(chip->least[i], now_lit.average[i]);
		chip->most_peak = fmax(chip->most_peak, now_lit.peak[i]);
		total += now_lit.average[i];
	}
	chip->most_total = fmax(chip->most_total, total);
}

static void apply(size_t index, bool resend_all)
{
	struct chip *chip = &stage.chips[index].chip;
	const struct chip_scene *scene = stage.chips[index].scene;

	stage.frames++;
	chip->settings = stage.board->chips[index].settings;
	if (resend_all)
		chip_refresh(chip);
	assert_int_equal(chip->model->driver->apply(chip, scene), 0);
	if (chip->model->driver->start)
		assert_int_equal(chip->model->driver->start(chip, scene), 0);
}

static void on_scene(void *userdata, size_t index, const struct chip_scene *scene, bool resend_all)
{
	(void)userdata;
	chip_scene_copy(stage.chips[index].scene, scene);
	stage.chips[index].next_queued = stage.chips[index].queued_count = 0;
	apply(index, resend_all);
}

static void on_queue_frame(void *userdata, size_t index, usec_t time,
                           const struct chip_scene *scene)
{
	struct stage_chip *chip = &stage.chips[index];

	(void)userdata;
	assert_true(time > stage.now);
	if (chip->next_queued == chip->queued_count)
		chip->next_queued = chip->queued_count = 0;
	assert_in_range(chip->queued_count, 0, CHIP_QUEUED_FRAMES - 1);
	chip->queued_times[chip->queued_count] = time;
	chip_scene_copy(chip->queued[chip->queued_count++], scene);
}

/* Does what the bus workers do, and returns the time of the next frame that waits. */
static usec_t send_queued_frames(void)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < stage.board->chip_count; i++) {
		struct stage_chip *chip = &stage.chips[i];

		for (; chip->next_queued < chip->queued_count; chip->next_queued++) {
			if (chip->queued_times[chip->next_queued] > stage.now) {
				next = MIN(next, chip->queued_times[chip->next_queued]);
				break;
			}
			memcpy(chip->scene->current, chip->queued[chip->next_queued]->current,
			       chip_frame_size(chip->scene));
			apply(i, false);
		}
	}
	return next;
}

static void on_layer_ended(void *userdata, const char *name, const char *reason)
{
	(void)userdata;
	text_append(stage.ended, sizeof(stage.ended), "%s:%s ", name, reason);
}

void stage_watch(void)
{
	for (struct stage_chip *chip = stage.chips; chip < stage.chips + stage.board->chip_count;
	     chip++) {
		for (size_t i = 0; i < SIM_MAX_CHANNELS; i++) {
			chip->most[i] = 0;
			chip->least[i] = INFINITY;
		}
		chip->most_peak = chip->most_total = 0;
		chip->bytes = 0;
		on_byte(chip, chip->model, stage.now, 0, 0);
	}
	stage.steps = stage.frames = 0;
}

void stage_begin(const char *ini)
{
	stage_end();
	stage.events = (struct engine_events){ on_scene, on_layer_ended, on_queue_frame };
	stage.board = board_from(ini);
	stage.now = 1000 * USEC_PER_SEC;
	for (size_t i = 0; i < stage.board->chip_count; i++) {
		const struct board_chip *fitted = &stage.board->chips[i];
		struct stage_chip *chip = &stage.chips[i];
		struct sim_config config = { .model = fitted->model->name,
			                     .address = fitted->settings.address,
			                     .resistor = fitted->settings.resistor,
			                     .clock_input = fitted->settings.slave,
			                     .input_pins = fitted->settings.input_pins };

		assert_int_equal(sim_new(&config, &chip->model), 0);
		sim_observe(chip->model, on_byte, chip);
		chip->io = (struct chip_io){ io_write, io_read, io_wait, 256 };
		chip->chip =
			(struct chip){ .model = fitted->model,
			               .io = &chip->io,
			               .shadow = xcalloc(1, fitted->model->driver->shadow_size) };
		chip->mark = true;
		chip->scene = chip_scene_new(chip_scene_shape(fitted->model, &fitted->settings));
		for (size_t frame = 0; frame < CHIP_QUEUED_FRAMES; frame++)
			chip->queued[frame] = chip_scene_new(chip->scene->shape);
	}
	stage.engine = engine_new(stage.board, &stage.events, NULL, stage.now);
	stage_step();
	stage_watch();
}

void stage_end(void)
{
	struct problem violation = { "" };

	for (struct stage_chip *chip = stage.chips;
	     chip < stage.chips + STAGE_MAX_CHIPS && chip->model; chip++) {
		if (sim_violation_count(chip->model) > 0)
			problem_describe(&violation, "%s", sim_violation(chip->model, 0));
		sim_free(chip->model);
		free(chip->chip.shadow);
		free(chip->scene);
		for (size_t frame = 0; frame < CHIP_QUEUED_FRAMES; frame++)
			free(chip->queued[frame]);
	}
	engine_free(stage.engine);
	board_free(stage.board);
	memset(&stage, 0, sizeof(stage));
	assert_string_equal(violation.text, "");
}

static bool has_same_address(void *userdata UNUSED, size_t before, const struct board_chip *chip)
{
	return stage.board->chips[before].settings.address == chip->settings.address;
}

/* Puts the models in the order of the new board's chips. */
static void follow_hardware(const struct board_diff *diff)
{
	static struct stage_chip before[STAGE_MAX_CHIPS];

	memcpy(before, stage.chips, sizeof(before));
	for (size_t i = 0; i < diff->after->chip_count; i++) {
		struct stage_chip *chip = &stage.chips[i];

		if (diff->chips[i].same_hardware != NO_CHIP)
			*chip = before[diff->chips[i].same_hardware];
		chip->chip.io = &chip->io;
		sim_observe(chip->model, on_byte, chip);
	}
}

void stage_reload(const char *ini)
{
	struct board *board = board_from(ini);
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff = board_diff_make(stage.board, board, has_same_address, NULL);

	follow_hardware(&diff);
	engine_set_board(stage.engine, &diff, stage.now);
	board_free(stage.board);
	stage.board = board;
	stage_step();
}

void stage_step(void)
{
	stage.next = engine_step(stage.engine, stage.now);
	stage.steps++;
}

/* Passes on the rising edges of V_BM, and returns when the pin next changes. */
static usec_t follow_marks(void)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < stage.board->chip_count; i++) {
		struct sim_status status;

		sim_get_status(stage.chips[i].model, stage.now, &status);
		if (status.mark && !stage.chips[i].mark) {
			engine_breath_ended(stage.engine, i, stage.now);
			stage_step();
		}
		stage.chips[i].mark = status.mark;
		next = MIN(next, status.next_mark);
	}
	return next;
}

void stage_run(usec_t time)
{
	usec_t end = stage.now + time;

	for (unsigned rounds = 0; stage.now < end; rounds++) {
		usec_t mark = follow_marks(), frame = send_queued_frames();

		assert_true(rounds < 1000000);
		stage.now = MAX(stage.now, MIN(MIN(stage.next, mark), MIN(frame, end)));
		(void)send_queued_frames();
		if (stage.now >= stage.next)
			stage_step();
	}
}

int try_base(const char *target, const char *effect, const char *keys)
{
	CLEAR_WITH(props_clear) struct props given = keys_from(keys);
	int r = engine_set_base(stage.engine, NO_CHIP, &(struct request){ target, effect, given },
	                        stage.now, &stage.problem);

	stage_step();
	return r;
}

int try_play(const char *layer, const char *target, const char *effect, const char *keys)
{
	CLEAR_WITH(props_clear) struct props given = keys_from(keys);
	int r = engine_play(stage.engine, layer, NO_CHIP,
	                    &(struct request){ target, effect, given }, NULL, &root, stage.now,
	                    &stage.problem);

	stage_step();
	return r;
}

void base(const char *target, const char *effect, const char *keys)
{
	if (try_base(target, effect, keys) < 0)
		fail_msg("%s", stage.problem.text);
}

void play(const char *layer, const char *target, const char *effect, const char *keys)
{
	if (try_play(layer, target, effect, keys) < 0)
		fail_msg("%s", stage.problem.text);
}

void stop(const char *layer)
{
	assert_int_equal(engine_stop(stage.engine, layer, &root, stage.now, &stage.problem), 0);
	stage_step();
}

static void choose(const char *chip, int power, int brightness)
{
	struct user_settings user_settings = { .power = power, .brightness = brightness };

	text_format(user_settings.chip, sizeof(user_settings.chip), "%s", chip);
	engine_apply_settings(stage.engine, &user_settings);
	stage_step();
}

void set_brightness(const char *chip, int brightness)
{
	choose(chip, SETTING_UNSET, brightness);
}

void set_power(const char *chip, bool on)
{
	choose(chip, on, SETTING_UNSET);
}

double light(size_t chip, unsigned channel)
{
	struct sim_light now_lit;

	sim_get_light(stage.chips[chip].model, stage.now, &now_lit);
	return now_lit.average[channel - 1];
}

const char *shades(void)
{
	static char text[SIM_MAX_CHANNELS + 1];

	memset(text, 0, sizeof(text));
	for (unsigned i = 0; i < stage.board->chips[0].model->channels; i++)
		text[i] = (char)('0' + lrint(9 * pow(light(0, i + 1) / FULL, 1 / 2.2)));
	return text;
}

struct color first_pixel(void)
{
	CLEANUP(free) struct color *picture = engine_picture(stage.engine, stage.now);

	return picture[0];
}

const char *motion(size_t chip)
{
	return motion_name(engine_view(stage.engine, chip).motion);
}

const char *offload_reason(size_t chip)
{
	return engine_view(stage.engine, chip).offload_reason;
}

int stage_teardown(void **state)
{
	(void)state;
	stage_end();
	return 0;
}

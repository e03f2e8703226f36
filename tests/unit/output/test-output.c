/* output.h on simulated chips. The system tests cover i2c-dev, libgpiod and faults. */
#include "daemon/output/output.h"

#include <errno.h>
#include <stdlib.h>

#include "lib/util/clock.h"
#include "protocol/chips/is31fl319x/program.h"
#include "protocol/chips/models.h"
#include "tests/unit/output/allocations.h"
#include "tests/unit/unit.h"

#define PATIENCE (20 * USEC_PER_SEC)
#define MAX_CHIPS 6

static struct bench {
	struct chip_settings *settings; /* of every chip ever added, to be freed at the end */
	size_t settings_count;
	sd_event *event;
	struct output *output;
	struct board_chip chips[MAX_CHIPS], configured[MAX_CHIPS];
	size_t count, configured_count;
	unsigned status_changes, breaths, answers;
	struct output_result result;
} bench;

static void on_status(void *userdata, size_t chip)
{
	(void)userdata;
	(void)chip;
	bench.status_changes++;
}

static void on_breath(void *userdata, size_t chip)
{
	(void)userdata;
	(void)chip;
	bench.breaths++;
}

static void on_done(void *userdata, const struct output_result *result)
{
	(void)userdata;
	bench.result = *result;
	bench.answers++;
}

static void open_bench(bool simulate, const char *bus_hz)
{
	static const struct output_events events = { .status_changed = on_status,
		                                     .breath_ended = on_breath };

	bench = (struct bench){ 0 };
	assert_int_equal(setenv("ISLED_SIM_BUS_HZ", bus_hz, 1), 0);
	assert_true(sd_event_new(&bench.event) >= 0);
	assert_int_equal(output_new(bench.event, simulate, &events, NULL, &bench.output), 0);
}

static void close_bench(void)
{
	output_free(bench.output);
	sd_event_unref(bench.event);
	for (size_t i = 0; i < bench.settings_count; i++)
		chip_settings_clear(&bench.settings[i]);
	free(bench.settings);
}

static struct board_chip *add_chip(const char *model, const char *bus, uint8_t address)
{
	struct board_chip *chip = &bench.chips[bench.count++];

	*chip = (struct board_chip){
		.name = "chip",
		.model = chip_model_find(model),
		.on_sim_bus = text_after(bus, "sim"),
		.cascade_from = NO_CHIP,
	};
	chip->settings = *APPEND(bench.settings, bench.settings_count) =
		chip_settings_make(chip->model);
	chip->settings.address = address;
	for (unsigned i = 0; i < chip->model->channels; i++)
		chip->settings.balance[i] = 1;
	text_format(chip->bus, sizeof(chip->bus), "%s", bus);
	return chip;
}

static void configure(void)
{
	struct board before = { .chips = bench.configured, .chip_count = bench.configured_count };
	struct board after = { .chips = bench.chips, .chip_count = bench.count };
	CLEAR_WITH(board_diff_clear)
	struct board_diff diff =
		board_diff_make(&before, &after, output_is_same_hardware, bench.output);

	assert_int_equal(output_configure(bench.output, &diff), 0);
	memcpy(bench.configured, bench.chips, sizeof(bench.chips));
	bench.configured_count = bench.count;
}

/* The scene lasts until the next call. */
static struct chip_scene *lit_scene(size_t index, unsigned channel)
{
	static struct chip_scene *scenes[ARRAY_SIZE(bench.chips)];
	const struct board_chip *chip = &bench.chips[index];
	struct scene_shape shape = chip_scene_shape(chip->model, &chip->settings);
	struct channel_gain gains[72]; /* the largest model here; this must not allocate */

	if (!scenes[index] || memcmp(&scenes[index]->shape, &shape, sizeof(shape)) != 0) {
		free(scenes[index]);
		scenes[index] = chip_scene_new(shape);
	}

	struct chip_scene *scene = scenes[index];

	scene->on = true;
	scene->restart_count = 0;
	memset(scene->program, 0, shape.program_size);
	memset(scene->pwm, 0, shape.channels);
	chip->model->driver->dim(&chip->settings, 1, scene->current, gains);
	scene->pwm[channel - 1] = 255;
	return scene;
}

static void light_all(unsigned channel)
{
	for (size_t i = 0; i < bench.count; i++) {
		struct chip_scene *scene = lit_scene(i, channel);

		output_set_scene(bench.output, i, scene, false);
	}
	output_commit(bench.output);
}

static void run_until(const unsigned *counter, unsigned value)
{
	usec_t deadline = clock_now() + PATIENCE;

	while (*counter < value) {
		assert_true(clock_now() < deadline);
		assert_true(sd_event_run(bench.event, USEC_PER_SEC) >= 0);
	}
}

static int request(size_t chip, enum output_job job)
{
	unsigned answers = bench.answers;

	assert_int_equal(output_request(bench.output, chip, job, on_done, NULL), 0);
	assert_int_equal(bench.answers, answers);
	run_until(&bench.answers, answers + 1);
	return bench.result.error;
}

static void sync_all(void)
{
	assert_int_equal(output_sync(bench.output, OUTPUT_TIMEOUT, on_done, NULL), 0);
	run_until(&bench.answers, bench.answers + 1);
	assert_int_equal(bench.result.error, 0);
}

/* The only lit channel, or 0 if all are dark. */
static unsigned lit_channel(size_t chip)
{
	const double *light = output_get_simulated_light(bench.output, chip);
	unsigned lit = 0;

	assert_non_null(light);
	for (unsigned i = 0; i < bench.chips[chip].model->channels; i++) {
		if (light[i] > 0) {
			assert_int_equal(lit, 0);
			lit = i + 1;
		}
	}
	return lit;
}

static void assert_all_lit(unsigned channel)
{
	sync_all();
	for (size_t i = 0; i < bench.count; i++)
		assert_int_equal(lit_channel(i), channel);
}

static struct output_status status_of(size_t chip)
{
	struct output_status status;

	output_get_status(bench.output, chip, &status);
	return status;
}

static void add_every_model(void)
{
	add_chip("is31fl3216", "/dev/i2c-1", 0x74);
	add_chip("is31fl3196a", "/dev/i2c-1", 0x64);
	add_chip("sn3199", "/dev/i2c-2", 0x64);
	add_chip("is31fl3746a", "sim", 0x60);
	for (size_t i = 0; i < bench.count; i++)
		bench.chips[i].sdb_gpio = (struct gpio_spec){ .line = "LED_SDB" };
}

TEST(nothing_goes_out_before_the_commit)
{
	open_bench(true, "");
	add_every_model();
	configure();

	struct chip_scene *scene = lit_scene(0, 1);

	output_set_scene(bench.output, 0, scene, false);
	assert_all_lit(0);
	assert_int_equal(status_of(0).bytes, 0);
	light_all(2);
	assert_all_lit(2);
	assert_int_equal(bench.status_changes, 0);
	close_bench();
}

TEST(queued_frames_go_out_at_their_time_unless_a_scene_comes_first)
{
	open_bench(true, "");
	add_chip("sn3199", "sim", 0x64);
	configure();
	light_all(1);
	assert_all_lit(1);

	usec_t soon = clock_now() + 20 * USEC_PER_MSEC;

	output_queue_frame(bench.output, 0, soon, lit_scene(0, 2));
	output_queue_frame(bench.output, 0, soon + 2 * PATIENCE, lit_scene(0, 3));
	output_commit(bench.output);
	while (lit_channel(0) != 2)
		assert_true(clock_now() < soon + PATIENCE);
	assert_true(clock_now() >= soon);
	assert_all_lit(2);

	soon = clock_now() + 20 * USEC_PER_MSEC;
	output_queue_frame(bench.output, 0, soon, lit_scene(0, 4));
	output_commit(bench.output);
	light_all(5);
	while (clock_now() < soon + 20 * USEC_PER_MSEC)
		assert_all_lit(5);
	close_bench();
}

TEST(only_resend_all_or_a_resume_sends_what_is_there)
{
	open_bench(true, "");
	add_every_model();
	configure();
	light_all(3);
	sync_all();

	struct chip_scene *scene = lit_scene(3, 3);
	uint64_t bytes = status_of(3).bytes;

	light_all(3);
	sync_all();
	assert_int_equal(status_of(3).bytes, bytes);

	output_set_scene(bench.output, 3, scene, true);
	light_all(3);
	sync_all();
	assert_true(status_of(3).bytes > bytes + 72 + 72);

	bytes = status_of(3).bytes;
	output_suspend(bench.output);
	output_resume(bench.output);
	assert_all_lit(3);
	assert_true(status_of(3).bytes > bytes + 72 + 72);
	close_bench();
}

TEST(frames_neither_allocate_nor_wake_the_loop)
{
	open_bench(true, "");
	add_chip("sn3199", "sim", 0x64);
	configure();
	light_all(1);
	sync_all();
	while (sd_event_run(bench.event, 0) > 0)
		continue;

	unsigned allocations = allocation_count();

	assert_true(allocations > 0);
	for (unsigned channel = 2; channel <= 9; channel++) {
		light_all(channel);
		do
			assert_int_equal(sd_event_run(bench.event, USEC_PER_MSEC), 0);
		while (status_of(0).frames < channel);
	}
	assert_int_equal(allocation_count(), allocations);
	close_bench();
}

TEST(a_slow_bus_drops_stale_scenes_and_serves_its_chips_alike)
{
	open_bench(true, "100000");
	for (uint8_t address = 0x60; address < 0x63; address++)
		add_chip("is31fl3746a", "sim", address);
	configure();
	light_all(1);
	sync_all();

	unsigned posted = 1;

	for (; status_of(0).frames < 20; posted++) {
		for (size_t i = 0; i < bench.count; i++) {
			struct chip_scene *scene = lit_scene(i, 1);

			memset(scene->pwm, (int)(posted % 251), scene->shape.channels);
			output_set_scene(bench.output, i, scene, false);
		}
		output_commit(bench.output);
		assert_true(sd_event_run(bench.event, 200) >= 0);
	}
	light_all(5);
	assert_all_lit(5);

	for (size_t i = 0; i < bench.count; i++) {
		struct output_status status = status_of(i);

		assert_true(status.dropped > 0);
		assert_int_equal(status.frames + status.dropped, posted + 1);
		assert_in_range(status.frames, status_of(0).frames - 2, status_of(0).frames + 2);
		assert_true(status.busy >= (usec_t)status.bytes * 90);
	}
	close_bench();
}

TEST(a_reload_keeps_a_chip_that_only_changed_its_index)
{
	open_bench(true, "");
	add_every_model();
	configure();
	light_all(4);
	sync_all();

	uint64_t bytes = status_of(3).bytes;

	bench.chips[0] = bench.chips[3];
	bench.count = 1;
	add_chip("sn3199", "sim:other", 0x65)->sdb_gpio = bench.chips[0].sdb_gpio;
	configure();
	assert_int_equal(lit_channel(0), 4);
	light_all(4);
	assert_all_lit(4);
	assert_int_equal(status_of(0).bytes, bytes);
	close_bench();
}

TEST(a_missing_bus_is_offline_and_the_rest_works)
{
	open_bench(false, "");
	add_chip("is31fl3746a", "/nonexistent/i2c", 0x60);
	add_chip("sn3199", "sim", 0x64);
	configure();
	assert_int_equal(bench.status_changes, 0);
	light_all(1);
	sync_all();

	struct output_status status = status_of(0);

	assert_int_equal(bench.status_changes, 1);
	assert_false(status.online);
	assert_contains(status.last_error.text, "/nonexistent/i2c");
	assert_int_equal(request(0, OUTPUT_JOB_DIAGNOSE), -EHOSTDOWN);
	assert_int_equal(lit_channel(1), 1);
	close_bench();
}

TEST(a_reload_moves_a_chip_to_another_back_end)
{
	open_bench(false, "");

	struct board_chip *chip = add_chip("sn3199", "/nonexistent/i2c", 0x64);

	configure();
	light_all(1);
	sync_all();
	assert_false(status_of(0).online);
	assert_null(output_get_simulated_light(bench.output, 0));

	text_format(chip->bus, sizeof(chip->bus), "sim");
	chip->on_sim_bus = true;
	configure();
	light_all(2);
	assert_all_lit(2);
	assert_true(status_of(0).online);
	close_bench();
}

TEST(every_request_is_answered_once)
{
	open_bench(true, "100000");
	add_every_model();
	configure();
	light_all(6);
	assert_int_equal(request(3, OUTPUT_JOB_DIAGNOSE), 0);
	assert_int_equal(lit_channel(3), 6);
	assert_int_equal(request(0, OUTPUT_JOB_READ_PINS), 0);
	assert_int_equal(output_request(bench.output, 1, OUTPUT_JOB_DIAGNOSE, on_done, NULL),
	                 -EOPNOTSUPP);

	assert_int_equal(output_request(bench.output, 3, OUTPUT_JOB_DIAGNOSE, on_done, NULL), 0);
	bench.count--;
	configure();
	run_until(&bench.answers, 3);
	assert_int_equal(bench.result.error, -EHOSTDOWN);

	unsigned accepted = 0;
	int r;

	while ((r = output_request(bench.output, 0, OUTPUT_JOB_SYNC, on_done, NULL)) == 0)
		accepted++;
	assert_int_equal(r, -EBUSY);
	assert_int_equal(output_sync(bench.output, OUTPUT_TIMEOUT, on_done, NULL), 0);
	close_bench();
	assert_int_equal(bench.answers, 3 + accepted + 1);
	assert_int_equal(bench.result.error, -ECANCELED);
}

TEST(a_marked_breath_tells_when_it_goes_dark)
{
	open_bench(true, "");
	add_chip("sn3199", "sim", 0x64)->mark_gpio = (struct gpio_spec){ .chip = "gpiochip0" };
	configure();

	struct chip_scene *scene = lit_scene(0, 1);

	struct is31fl319x_program *program = scene->program;

	scene->restart_count = program->mark_channel = 1;
	program->breaths[0] = (struct group_breath){
		.mode = BREATH_LOOP,
		.hold = 260 * USEC_PER_MSEC,
		.rest = { 260 * USEC_PER_MSEC, 260 * USEC_PER_MSEC, 260 * USEC_PER_MSEC },
	};

	usec_t start = clock_now();

	output_set_scene(bench.output, 0, scene, false);
	output_commit(bench.output);
	run_until(&bench.breaths, 2);
	assert_true(clock_now() - start >= 3 * (260 * USEC_PER_MSEC));
	close_bench();
}

/* Meant for the thread and address sanitizers as much as for its own assertion. */
TEST(any_sequence_of_calls_ends_in_the_last_scene)
{
	static const char *const buses[] = { "sim", "sim:b", "sim:c" };
	uint32_t seed = 2024;

	open_bench(true, "3400000");
	for (unsigned round = 0; round < 150; round++) {
		size_t count = 2 + next_random(&seed) % (MAX_CHIPS - 1);

		for (bench.count = 0; bench.count < count;) {
			size_t i = bench.count;
			struct board_chip *chip = add_chip(i < 3 ? "sn3199" : "is31fl3216",
			                                   buses[next_random(&seed) % 3],
			                                   (uint8_t)(i < 3 ? 0x64 + i : 0x71 + i));

			if (next_random(&seed) % 4)
				chip->sdb_gpio =
					(struct gpio_spec){ "gpiochip0", (unsigned)i % 2, "" };
			if (i == 1 && (chip->settings.slave = next_random(&seed) % 4))
				chip->cascade_from = 0;
		}
		configure();
		for (unsigned calls = next_random(&seed) % 4; calls > 0; calls--) {
			light_all(1 + next_random(&seed) % 9);
			if (next_random(&seed) % 3 == 0)
				output_resume(bench.output);
			assert_true(sd_event_run(bench.event, next_random(&seed) % 2000) >= 0);
		}
		light_all(1 + round % 9);
		if (round % 2)
			assert_all_lit(1 + round % 9);
	}
	assert_int_equal(bench.status_changes, 0);
	close_bench();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_goes_out_before_the_commit),
		cmocka_unit_test(queued_frames_go_out_at_their_time_unless_a_scene_comes_first),
		cmocka_unit_test(only_resend_all_or_a_resume_sends_what_is_there),
		cmocka_unit_test(frames_neither_allocate_nor_wake_the_loop),
		cmocka_unit_test(a_slow_bus_drops_stale_scenes_and_serves_its_chips_alike),
		cmocka_unit_test(a_reload_keeps_a_chip_that_only_changed_its_index),
		cmocka_unit_test(a_missing_bus_is_offline_and_the_rest_works),
		cmocka_unit_test(a_reload_moves_a_chip_to_another_back_end),
		cmocka_unit_test(every_request_is_answered_once),
		cmocka_unit_test(a_marked_breath_tells_when_it_goes_dark),
		cmocka_unit_test(any_sequence_of_calls_ends_in_the_last_scene),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

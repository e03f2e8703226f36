/*
 * What holds for every chip, from any state and through any run of scenes. Each fixture_show()
 * checks after every byte that no channel overshoots, and at its end that no datasheet rule was
 * broken.
 */
#include <errno.h>
#include <math.h>

#include "protocol/chips/models.h"
#include "tests/unit/chips/fixture.h"

#define TAU (260 * USEC_PER_MSEC)

static uint32_t seed;

static unsigned below(unsigned limit)
{
	return next_random(&seed) % MAX(limit, 1U);
}

static bool one_in(unsigned odds)
{
	return below(odds) == 0;
}

/* Two on average, so that most of OUT9-16 stay LEDs. */
static uint8_t some_pins(void)
{
	unsigned bits = below(1 << 16);

	return (uint8_t)(bits & bits >> 8);
}

static bool has(const struct fixture *f, enum chip_feature feature)
{
	return f->chip.model->features & feature;
}

/* As a reload may. The wiring of the inputs and the clock stays. */
static void change_settings(struct fixture *f)
{
	struct chip_settings *settings = &f->chip.settings;
	unsigned channels = f->chip.model->channels;

	settings->max_current = 6000 + below(40000);
	if (has(f, CHIP_HAS_LINE_IN)) {
		eight_steps_settings(settings)->line_in_agc = (enum chip_agc)below(3);
		eight_steps_settings(settings)->line_in_gain = 3 * below(8);
	}
	if (has(f, CHIP_HAS_GPIO))
		settings->output_pins = some_pins() & (uint8_t)~settings->input_pins;
	if (f->chip.model->columns > 0) {
		unsigned lines = channels / f->chip.model->columns;

		/* A model without the key always scans all its lines. */
		if (matrix_settings(settings)->scan_lines > 0)
			lines = matrix_settings(settings)->scan_lines = 1 + below(lines);
		channels = lines * f->chip.model->columns;
	}

	unsigned pins = (unsigned)(settings->input_pins | settings->output_pins) << 8;

	memset(settings->balance, 0, settings->channels * sizeof(float));
	for (unsigned i = 0; i < channels; i++)
		if (!(i < 16 && pins >> i & 1) && !one_in(8))
			settings->balance[i] = (float)(1 + below(100)) / 100;
	fixture_dim(f, 1);
}

static struct fixture *random_board(unsigned number)
{
	static const size_t limits[] = { 1, 4, 32, 255 };
	struct fixture *f = fixture_new(model_in_turn(number));
	struct chip_settings *settings = &f->chip.settings;

	seed = 2654435761U * (number + 1);
	f->io.max_data = limits[below(ARRAY_SIZE(limits))];
	settings->burst = one_in(2);
	settings->slave = has(f, CHIP_HAS_CASCADE) && one_in(4);
	if (has(f, CHIP_HAS_GPIO))
		settings->input_pins = some_pins();
	change_settings(f);
	fixture_rebuild(f);
	return f;
}

static void change_pwm(const struct fixture *f, uint8_t *pwm)
{
	for (unsigned i = 0; i < f->chip.model->channels; i++) {
		if (one_in(2))
			pwm[i] = (uint8_t)(one_in(3) ? 255 * below(2) : below(256));
		if (f->chip.settings.balance[i] == 0)
			pwm[i] = 0;
	}
}

static void change_picture(struct fixture *f)
{
	if (one_in(2))
		fixture_dim(f, pow(below(101) / 100.0, 4));
	change_pwm(f, f->scene->pwm);
	for (size_t i = 0; has(f, CHIP_HAS_FRAMES) && i < FRAME_COUNT; i++)
		change_pwm(f, chip_stored_picture(f->scene, i));
	f->scene->pin_levels = (uint8_t)below(256);
}

static void change_program(struct fixture *f)
{
	struct chip_scene *scene = f->scene;

	scene->on = !one_in(6);
	scene->restart_count += one_in(2);
	scene->line_in = has(f, CHIP_HAS_LINE_IN) && one_in(4);
	if (has(f, CHIP_HAS_FRAMES)) {
		bool is_3216 = f->chip.model->offload == &is31fl3216_offload;

		frames_of(f)->mode = (enum frame_mode)below(is_3216 ? 3 : 2);
		frames_of(f)->count = is_3216 ? FRAME_COUNT : 1 + below(FRAME_COUNT);
		frames_of(f)->time_code = below(8);
	}
	if (!has(f, CHIP_HAS_BREATHING))
		return;

	breathing_of(f)->mark_channel = below(f->chip.model->channels + 1);
	for (unsigned i = 0; i < f->chip.model->channels / IS31FL319X_GROUP_SIZE; i++)
		breathing_of(f)->breaths[i] = (struct group_breath){
			.mode = one_in(2) ? BREATH_OFF : (enum breath_mode)below(4),
			.delay = { 0, TAU * i },
			.rise = TAU << i,
			.hold = TAU,
			.fall = TAU * 2,
			.rest = { TAU, TAU * 3 },
		};
}

static void assert_shows_the_scene(const struct fixture *f)
{
	const struct chip_scene *scene = f->scene;
	struct sim_status status;
	struct sim_light light;

	sim_get_light(f->sim, f->now, &light);
	for (unsigned i = 0; i < f->chip.model->channels; i++) {
		bool frames = plays_frames(f);
		bool breathes =
			has(f, CHIP_HAS_BREATHING) &&
			breathing_of(f)->breaths[i / IS31FL319X_GROUP_SIZE].mode != BREATH_OFF;
		unsigned pwm = frames ? 0 : scene->pwm[i];

		for (size_t frame = 0; frames && frame < frames_of(f)->count; frame++)
			pwm = MAX(pwm, chip_stored_picture(f->scene, frame)[i]);

		double wanted = scene->on ? pwm * (double)f->gains[i].microamps : 0;

		/* A single breath may be over. */
		if (!breathes ||
		    breathing_of(f)->breaths[i / IS31FL319X_GROUP_SIZE].mode != BREATH_ONCE)
			assert_near(light.crest[i], wanted, wanted / 1000);
		if (!frames && !breathes && !scene->line_in)
			assert_near(light.average[i], wanted, wanted / 1000);
	}

	sim_get_status(f->sim, f->now, &status);
	assert_int_equal(status.running, scene->on);
	assert_int_equal(status.slave, f->chip.settings.slave);
	assert_int_equal(status.driven, f->chip.settings.output_pins);
	assert_int_equal(status.pins & status.driven, scene->pin_levels & status.driven);
}

/* The trace knows no pages, so a reset with the number of a PWM register is left out. */
static void assert_no_reset(const struct fixture *f)
{
	static const struct {
		const char *model;
		uint8_t reset;
	} chips[] = {
		{ "is31fl3196a", 0xff }, { "sn3199", 0xff },      { "is31fl3746a", 0x8f },
		{ "is31fl3218", 0x17 },  { "is31fl3235", 0x4f },  { "is31fl3235a", 0x4f },
		{ "is31fl3236", 0x4f },  { "is31fl3236a", 0x4f },
	};

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (strcmp(f->chip.model->name, chips[i].model) == 0)
			assert_int_equal(f->trace.writes[chips[i].reset], 0);
}

TEST(start_up_is_safe_from_any_state_and_needs_no_reset)
{
	for (unsigned number = 0; number < 2600; number++) {
		/* A round on a large chip is slow, so those get fewer. */
		if (number >= 260 && chip_model_find(model_in_turn(number))->channels > 72)
			continue;

		FIXTURE *f = random_board(number);

		if (!one_in(8))
			sim_scramble(f->sim, f->now, seed);
		if (one_in(4))
			assert_int_equal(f->chip.model->driver->shut_down(&f->chip), 0);
		if (one_in(2))
			change_program(f);
		change_picture(f);
		fixture_show(f);
		assert_shows_the_scene(f);
		assert_no_reset(f);

		fixture_show(f);
		assert_int_equal(f->trace.bytes, 0);
	}
}

TEST(shut_down_is_dark_from_any_state)
{
	for (unsigned number = 0; number < 80; number++) {
		FIXTURE *f = random_board(number);
		struct sim_status status;

		/* Whatever the shadow says. */
		f->scene->on = one_in(2);
		fixture_show(f);
		sim_scramble(f->sim, f->now, seed);
		assert_int_equal(f->chip.model->driver->shut_down(&f->chip), 0);
		sim_get_status(f->sim, f->now, &status);
		assert_false(status.running);
	}
}

TEST(a_refresh_is_invisible)
{
	for (unsigned number = 0; number < 80; number++) {
		FIXTURE *f = random_board(number);

		change_picture(f);
		fixture_show(f);
		chip_refresh(&f->chip);
		fixture_show(f);
		assert_true(f->trace.bytes > f->chip.model->channels);
		assert_steady(f);
	}
}

TEST(a_refresh_heals_any_corruption)
{
	for (unsigned number = 0; number < 200; number++) {
		FIXTURE *f = random_board(number);
		const struct chip_driver *driver = f->chip.model->driver;

		change_program(f);
		f->scene->line_in &=
			!has(f, CHIP_HAS_BREATHING); /* a refresh does not let it settle */
		change_picture(f);
		fixture_show(f);
		sim_scramble(f->sim, f->now, seed);

		chip_refresh(&f->chip);
		assert_int_equal(driver->apply(&f->chip, f->scene), 0);
		assert_int_equal(driver->start ? driver->start(&f->chip, f->scene) : 0, 0);
		assert_shows_the_scene(f);
	}
}

TEST(a_restart_does_not_darken_the_same_picture)
{
	for (unsigned number = 0; number < 80; number++) {
		FIXTURE *f = random_board(number);

		change_picture(f);
		fixture_show(f);
		chip_forget(&f->chip);
		fixture_show(f);

		if (!has(f, CHIP_HAS_CASCADE)) {
			assert_steady(f);
			continue;
		}
		/* These cannot be read, and pass through their lowest current, 5 mA. */
		assert_in_range(f->trace.dim_messages, 0, 3);
		for (unsigned i = 0; i < f->chip.model->channels; i++)
			assert_near(f->trace.lowest[i], 5000.0 * f->scene->pwm[i] / 256, 1e-6);
	}
}

static void fail_midway(struct fixture *f)
{
	struct sim_failure failure = { .error = -EIO, .after = below(12), .bytes = below(4) };

	sim_fail(f->sim, &failure);

	int r = fixture_try_show(f);

	sim_fail(f->sim, &(struct sim_failure){ 0 });
	if (r == 0) {
		assert_shows_the_scene(f);
		return;
	}
	assert_int_equal(r, -EIO);
	assert_true(f->trace.messages + f->trace.reads <= failure.after + 1);
	chip_forget(&f->chip);
}

TEST(no_run_of_scenes_and_faults_overshoots)
{
	for (unsigned number = 0; number < 80; number++) {
		FIXTURE *f = random_board(number);

		for (unsigned step = 0; step < 60; step++) {
			f->now += below(3000) * USEC_PER_MSEC;
			if (one_in(10))
				change_settings(f);
			if (one_in(3))
				change_program(f);
			change_picture(f);

			if (one_in(10))
				chip_refresh(&f->chip);
			if (one_in(5)) {
				fail_midway(f);
			} else {
				fixture_show(f);
				assert_shows_the_scene(f);
			}
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(start_up_is_safe_from_any_state_and_needs_no_reset),
		cmocka_unit_test(shut_down_is_dark_from_any_state),
		cmocka_unit_test(a_refresh_is_invisible),
		cmocka_unit_test(a_refresh_heals_any_corruption),
		cmocka_unit_test(a_restart_does_not_darken_the_same_picture),
		cmocka_unit_test(no_run_of_scenes_and_faults_overshoots),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Editing the configuration loses nothing, and leaves the chips as a fresh start would. */
#include "daemon/state/format.h"
#include "tests/unit/engine/stage.h"

#define ZONES(ring) NINE RGB "[zone logo]\nleds = nine.1\n[zone ring]\nleds = " ring "\n"
#define LAYER_NAMES 3

static void restart(const char *ini)
{
	CLEANUP(free) char *saved = state_format(ENGINE_ALONE(stage.engine));
	CLEAR_WITH(report_clear) struct report report = { 0 };

	stage_begin(ini);
	assert_int_equal(state_restore(ENGINE_ALONE(stage.engine), "state.ini", saved,
	                               strlen(saved), stage.now, &report, &stage.problem),
	                 0);
	stage_step();
}

TEST(a_zone_that_was_widened_by_mistake_gives_back_what_it_hid)
{
	stage_begin(ZONES("nine.2-3"));
	base("logo", "solid", "color=red");
	base("ring", "solid", "color=blue");
	stage_reload(ZONES("nine"));
	assert_string_equal(shades(), "009009009");
	base("ring", "solid", "color=lime");
	restart(ZONES("nine"));
	stage_reload(ZONES("nine.2-3"));
	assert_string_equal(shades(), "900090090");
}

TEST(a_zone_that_was_narrowed_by_mistake_gets_its_colour_back)
{
	stage_begin(ZONES("nine.2-3"));
	base("ring", "solid", "color=blue");
	stage_reload(ZONES("nine.2"));
	base("nine.2", "solid", "color=red");
	stage_reload(ZONES("nine.2-3"));
	assert_string_equal(shades(), "000900009");
}

TEST(hidden_bases_make_way_and_never_refuse_a_call)
{
	char target[64];
	size_t count;

	stage_begin(PANEL "[zone z]\nleds = panel\n");
	for (unsigned i = 0; i < 1200; i++) {
		text_format(target, sizeof(target), "z.%u z.%u", 1 + i % 72, 1 + i / 72);
		assert_int_equal(engine_set_base(stage.engine, NO_CHIP,
		                                 &(struct request){ target, "solid", { 0 } },
		                                 stage.now, &stage.problem),
		                 0);
	}
	(void)engine_bases(stage.engine, &count);
	assert_in_range(count, 1024, 1024 + 72);
	base("all", "solid", "");
	(void)engine_bases(stage.engine, &count);
	assert_int_equal(count, 1);
}

#define LED(name, channel) "[led " name "]\nchip = six\nchannels = " channel "\n"

TEST(what_is_left_of_a_range_keeps_its_base_and_layer)
{
	stage_begin(SIX);
	base("six.1-6", "solid", "");
	stage_reload(SIX RGB);
	assert_string_equal(shades(), "999999");

	stage_begin(SIX "[zone z]\nleds = six.1-4\n");
	play("l", "z.4-2", "solid", "");
	stage_reload(SIX "[zone z]\nleds = six.1-3\n");
	assert_string_equal(shades(), "099000");
	assert_string_equal(stage.ended, "");

	stage_begin(SIX LED("d1", "1") LED("d2", "2") LED("d3", "3"));
	base("d1-3", "solid", "");
	stage_reload(SIX LED("d1", "1") LED("d3", "3"));
	assert_string_equal(shades(), "909000");
	base("d1 d3", "solid", "color=off");
	stage_reload(SIX LED("d1", "1") LED("d2", "2") LED("d3", "3"));
	assert_string_equal(shades(), "090000");
}

TEST(a_key_that_an_edited_effect_no_longer_uses_is_passed_over)
{
	stage_begin(SIX RGB "[effect mine]\ntype = breathe\n");
	base("six.1", "mine", "color=red|rise=2s");
	play("l", "six.2", "mine", "color=blue|rest=1s");
	stage_reload(SIX RGB "[effect mine]\ntype = solid\n");
	assert_string_equal(shades(), "900009");
	assert_string_equal(props_get(&engine_base_of(stage.engine, 0)->request.keys, "rise"),
	                    "2s");
}

TEST(what_the_chip_can_no_longer_run_goes_on_in_software)
{
	stage_begin(SIX NINE "[zone z]\nleds = six\n");
	base("z", "blink", "offload=require");
	stage_reload(SIX NINE "[zone z]\nleds = six nine\n");
	assert_string_equal(shades(), "999999");
	assert_string_equal(motion(1), "software");

	stage_begin(SIX "[zone z]\nleds = six\n");
	play("l", "z", "solid", "modulate=line-in");
	stage_reload(SIX "[zone z]\nleds = six.1-2\n");
	assert_string_equal(shades(), "990000");
}

TEST(a_zone_with_a_fade_fades_in_at_the_start_and_after_an_edit)
{
	/* Half-way in Oklab between black and white is the code 99: 3.5 of 9. */
	stage_begin(SIX "[zone z]\nleds = six.1\ncolor = white\nfade = 1s\n");
	assert_string_equal(shades(), "000000");
	stage_run(500 * MS);
	assert_near(light(0, 1), FULL * 32 / 255, FULL / 255);
	stage_run(500 * MS);
	stage_reload(SIX "[zone z]\nleds = six.1\ncolor = off\nfade = 1s\n");
	assert_string_equal(shades(), "900000");
	stage_run(1000 * MS);
	assert_string_equal(shades(), "000000");
}

/* The light of one channel over several turns of every effect here, whatever its phase. */
struct glow {
	double peak, lit_share;
	int flashes;
};

/* By the lowest five bits of the address, which differ on the boards here. */
struct glows {
	struct glow at[32][SIM_MAX_CHANNELS];
};

static void watch_glows(struct glows *glows)
{
	enum {
		SAMPLES = 104,
		INTERVAL = 40 * MS
	};
	bool was_lit[STAGE_MAX_CHIPS][SIM_MAX_CHANNELS] = { { false } };
	struct sim_light now_lit;

	memset(glows, 0, sizeof(*glows));
	stage_run(4500 * MS);
	for (int sample = 0; sample < SAMPLES; sample++) {
		for (size_t chip = 0; chip < stage.board->chip_count; chip++) {
			struct glow *glow =
				glows->at[stage.board->chips[chip].settings.address % 32];

			sim_get_light(stage.chips[chip].model, stage.now, &now_lit);
			for (unsigned i = 0; i < sim_channel_count(stage.chips[chip].model); i++) {
				bool lit = now_lit.average[i] > 0;

				glow[i].peak = fmax(glow[i].peak, now_lit.average[i]);
				glow[i].lit_share += lit / (double)SAMPLES;
				glow[i].flashes += sample > 0 && lit && !was_lit[chip][i];
				was_lit[chip][i] = lit;
			}
		}
		stage_run(INTERVAL);
	}
}

static void assert_same_glows(const struct glows *a, const struct glows *b, unsigned round)
{
	for (size_t address = 0; address < 32; address++) {
		for (size_t i = 0; i < SIM_MAX_CHANNELS; i++) {
			const struct glow *x = &a->at[address][i], *y = &b->at[address][i];

			if (fabs(x->peak - y->peak) > 0.01 * x->peak + 0.005 * FULL ||
			    fabs(x->lit_share - y->lit_share) > 0.1 ||
			    abs(x->flashes - y->flashes) > 1)
				fail_msg(
					"round %u, address %zu, channel %zu: %g uA for %.2f in %d flashes, and then %g for %.2f in %d",
					round, address, i + 1, x->peak, x->lit_share, x->flashes,
					y->peak, y->lit_share, y->flashes);
		}
	}
}

static uint32_t seed = 1;

#define PICK(...) \
	((const char *[]){ \
		__VA_ARGS__ }[next_random(&seed) % ARRAY_SIZE(((const char *[]){ __VA_ARGS__ }))])

static char *random_board(void)
{
	bool swapped = next_random(&seed) % 2;
	char chips[4][160];
	unsigned first = next_random(&seed) % 4;

	for (unsigned i = 0; i < 4; i++) {
		const char *const heads[] = {
			swapped ? CHIP("a", "sn3199", "0x65") : CHIP("a", "sn3199", "0x64"),
			swapped ? CHIP("b", "sn3199", "0x64") : CHIP("b", "sn3199", "0x65"), BAR,
			PANEL
		};

		text_format(
			chips[i], sizeof(chips[i]), "%s%s", heads[(first + i) % 4],
			PICK(RGB, RGB, "layout = bgr\n", "", "layout = rgb\nmax-current = 10mA\n"));
	}

	const char *logo = PICK("a.1", "a.1", "b.1-2", "bar.1 panel.1");
	const char *ring = PICK("b", "b", "a b", "a.2-3", "bar", "all");
	const char *mine =
		PICK("type = solid", "based-on = blink", "based-on = blink\nrest = 1560ms");

	return xasprintf(
		"%s%s%s%s[zone logo]\nleds = %s\n[zone ring]\nleds = %s\n%s[effect mine]\n%s\n",
		chips[0], chips[1], chips[2], chips[3], logo, ring,
		PICK("", "color = teal\n", "effect = mine\n"), mine);
}

static void random_call(bool with_layers)
{
	const char *target =
		PICK("logo", "ring", "a", "b", "a.1", "b.2-3", "ring.1", "bar", "panel.1-4");
	const char *layer = PICK("x", "y", "z"), *chip = PICK("", "a", "b", "bar", "panel");
	const char *effect = PICK("solid", "blink", "mine");
	const char *keys =
		strcmp(effect, "blink") == 0
			? PICK("color=red", "hold=260ms|rest=260ms", "color=lime|rest=1560ms")
			: PICK("color=red", "color=#4080ff", "color=orange|fade=300ms");
	unsigned kind = next_random(&seed) % (with_layers ? 10 : 7);

	if (kind < 5)
		base(target, effect, keys);
	else if (kind == 5)
		set_brightness(chip, next_random(&seed) % 2 ? 100 : 60);
	else if (kind == 6)
		set_power(chip, next_random(&seed) % 4 > 0);
	else if (kind == 7)
		stop(layer);
	else
		play(layer, target, effect, keys);
	stage_run(next_random(&seed) % 300 * MS);
}

/* Starts afresh from the saved state, and plays the layers again in their order. */
static void restart_with_layers(const char *ini)
{
	struct request requests[LAYER_NAMES];
	size_t count;
	const struct layer *const *layers = engine_layers(stage.engine, &count);

	for (size_t i = 0; i < count; i++)
		requests[i] = request_copy(&layers[i]->request);
	restart(ini);
	for (size_t i = 0; i < count; i++) {
		assert_int_equal(engine_play(stage.engine, (char[]){ (char)('x' + i), 0 }, NO_CHIP,
		                             &requests[i], NULL, &(struct actor){ .admin = true },
		                             stage.now, &stage.problem),
		                 0);
		request_clear(&requests[i]);
	}
	stage_step();
}

TEST(any_reloads_and_calls_end_where_a_fresh_start_would)
{
	static struct glows reloaded, fresh;

	for (unsigned round = 0; round < 40; round++) {
		CLEANUP(free) char *ini = random_board();

		stage_begin(ini);
		if (round % 2) {
			base("a", "blink", "");
			base("b", "blink", "rest=1560ms");
		}
		for (int reloads = 0; reloads < 2; reloads++) {
			for (unsigned calls = next_random(&seed) % 5; calls > 0; calls--)
				random_call(true);
			free(ini);
			ini = random_board();
			stage_reload(ini);
		}
		watch_glows(&reloaded);
		restart_with_layers(ini);
		watch_glows(&fresh);
		assert_same_glows(&reloaded, &fresh, round);
	}
}

TEST(any_edit_can_be_undone)
{
	static struct glows before, after;

	for (unsigned round = 0; round < 20; round++) {
		CLEANUP(free) char *ini = random_board();
		CLEANUP(free) char *mistake = random_board();

		stage_begin(ini);
		base("panel.20", "solid", "");
		for (int calls = 0; calls < 5; calls++)
			random_call(false);
		base("panel.20", "solid", "");
		watch_glows(&before);
		stage_reload(mistake);
		base("panel.20", "solid", "");
		if (round % 2)
			restart(mistake);
		stage_reload(ini);
		watch_glows(&after);
		assert_same_glows(&before, &after, round);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_zone_that_was_widened_by_mistake_gives_back_what_it_hid),
		cmocka_unit_test(a_zone_that_was_narrowed_by_mistake_gets_its_colour_back),
		cmocka_unit_test(hidden_bases_make_way_and_never_refuse_a_call),
		cmocka_unit_test(what_is_left_of_a_range_keeps_its_base_and_layer),
		cmocka_unit_test(a_key_that_an_edited_effect_no_longer_uses_is_passed_over),
		cmocka_unit_test(what_the_chip_can_no_longer_run_goes_on_in_software),
		cmocka_unit_test(a_zone_with_a_fade_fades_in_at_the_start_and_after_an_edit),
		cmocka_unit_test(any_reloads_and_calls_end_where_a_fresh_start_would),
		cmocka_unit_test(any_edit_can_be_undone),
	};

	return cmocka_run_group_tests(tests, NULL, stage_teardown);
}

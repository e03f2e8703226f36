/*
 * The IS31FL3196A and the SN3199, which is the same chip with a third RGB group. Tables are
 * numbered as in the 3196A's datasheet.
 *
 * The datasheets do not say what a breath does before 26h is written, nor whether 26h spares a
 * group whose times are unchanged. Here a group starts as soon as its mode bit is set, with
 * whatever is latched, and 26h restarts them all.
 */
#include <math.h>

#include "daemon/output/sim/model.h"

enum {
	SHUTDOWN = 0x00,
	LED_CONTROL_1 = 0x01,
	LED_CONTROL_2 = 0x02,
	CONFIGURATION_1 = 0x03,
	CONFIGURATION_2 = 0x04,
	RAMPING_MODE = 0x05,
	BREATHING_MARK = 0x06,
	PWM = 0x07,
	DATA_UPDATE = 0x10,
	T0 = 0x11,
	T1_T3 = 0x1A,
	T4 = 0x1D,
	TIME_UPDATE = 0x26,
	RESET = 0xFF,
};

#define TAU (260 * USEC_PER_MSEC)
#define AUDIO_SETTLING (100 * USEC_PER_MSEC)
#define RAMP_GAMMA 2.2
#define GROUPS 3

struct breather {
	usec_t started[GROUPS]; /* USEC_NEVER from a shutdown until 26h is written */
	usec_t audio_since;
};

/* One channel's breath. Its moments count from the start of the first rise. */
struct breath {
	usec_t origin;
	usec_t risen, falls, fallen, period;
	bool stays_lit, stays_dark; /* table 7 */
};

static const struct sim_model sim_is31fl3196a;

static struct breather *breather_of(const struct sim_chip *chip)
{
	return chip->state;
}

static uint8_t live(const struct sim_chip *chip, uint8_t reg)
{
	return chip->registers[0][reg];
}

static bool enabled(const struct sim_chip *chip)
{
	return sim_bit(live(chip, SHUTDOWN), 0);
}

static bool audio_is_on(const struct sim_chip *chip)
{
	return sim_bit(live(chip, CONFIGURATION_1), 2);
}

/* Tables 10 and 12. */
static usec_t pause_time(uint8_t code)
{
	return TAU * sim_field(code, 3, 0) << sim_field(code, 5, 4);
}

/* Tables 5 and 11. Ramp codes 5 and 6 disable the breath, which leaves the PWM value showing. */
static bool breathes(const struct sim_chip *chip, unsigned group)
{
	unsigned ramp = sim_field(chip->latched[T1_T3 + group], 2, 0);

	return sim_bit(live(chip, CONFIGURATION_1), 4 + group) && ramp != 5 && ramp != 6;
}

/* False if the breath waits for 26h. */
static bool get_breath(const struct sim_chip *chip, unsigned channel, struct breath *breath)
{
	const uint8_t *latched = chip->latched;
	unsigned group = channel / 3;
	uint8_t times = latched[T1_T3 + group];
	unsigned a = sim_field(times, 2, 0), b = sim_field(times, 6, 4);
	bool ramping = sim_bit(live(chip, RAMPING_MODE), 4 + group);
	bool hold_on_t4 = sim_bit(live(chip, RAMPING_MODE), group);

	if (breather_of(chip)->started[group] == USEC_NEVER)
		return false;

	breath->origin = breather_of(chip)->started[group] + pause_time(latched[T0 + channel]);
	breath->risen = a == 7 ? 100 : TAU << a;
	breath->falls = breath->risen + (b == 0 ? 0 : TAU << (b - 1));
	breath->fallen = breath->falls + (breath->risen << sim_field(times, 7, 7));
	breath->period = breath->fallen + pause_time(latched[T4 + channel]);
	breath->stays_lit = ramping && !hold_on_t4;
	breath->stays_dark = ramping && hold_on_t4;
	return true;
}

/* The time within the period. It is negative during T0, and runs on where the breath stays. */
static usec_t breath_time(const struct breath *breath, usec_t now)
{
	usec_t time = now - breath->origin;

	return time < 0 || breath->stays_lit || breath->stays_dark ? time : time % breath->period;
}

static double breath_level(const struct breath *breath, usec_t time)
{
	if (time < 0)
		return 0;
	if (time < breath->risen)
		return pow((double)time / (double)breath->risen, RAMP_GAMMA);
	if (time < breath->falls || breath->stays_lit)
		return 1;
	if (time < breath->fallen)
		return pow((double)(breath->fallen - time) /
		                   (double)(breath->fallen - breath->falls),
		           RAMP_GAMMA);
	return 0;
}

/* Table 4, which has a hole at D3. */
static bool output_is_enabled(const struct sim_chip *chip, unsigned channel)
{
	if (channel >= 6)
		return sim_bit(chip->latched[LED_CONTROL_2], channel - 6);
	return sim_bit(chip->latched[LED_CONTROL_1], channel < 3 ? channel : channel + 1);
}

static void get_light(const struct sim_chip *chip, usec_t now, struct sim_channel *channels)
{
	double current = sim_selected_current(chip, sim_field(live(chip, CONFIGURATION_2), 6, 4));
	double audio = 1;

	if (audio_is_on(chip))
		audio = sim_audio_level(chip, !sim_bit(live(chip, CONFIGURATION_1), 1),
		                        sim_field(live(chip, CONFIGURATION_2), 2, 0));

	for (unsigned i = 0; i < chip->model->channels; i++) {
		double full = current * chip->latched[PWM + i] / 256; /* formula 1 */
		double level = 1, highest = 1;
		struct breath breath;

		if (!output_is_enabled(chip, i))
			continue;
		if (breathes(chip, i / 3)) {
			if (!get_breath(chip, i, &breath))
				continue;
			level = breath_level(&breath, breath_time(&breath, now));
			if (breath.stays_dark && breath_time(&breath, now) >= breath.falls)
				highest = level;
		}
		channels[i].peak = current;
		channels[i].crest = full * highest;
		channels[i].average = full * level * audio;
	}
}

/* Table 8 and figure 9: V_BM is low from the end of T1 to the end of T3. */
static void get_status(const struct sim_chip *chip, usec_t now, struct sim_status *status)
{
	unsigned channel = sim_field(live(chip, BREATHING_MARK), 3, 0);
	struct breath breath;
	usec_t time;

	status->slave = sim_bit(live(chip, CONFIGURATION_2), 7);
	if (!status->running || status->slave || !sim_bit(live(chip, BREATHING_MARK), 4) ||
	    channel >= chip->model->channels || !breathes(chip, channel / 3) ||
	    !get_breath(chip, channel, &breath))
		return;

	time = breath_time(&breath, now);
	if (time < breath.risen) {
		status->next_mark = now + breath.risen - time;
	} else if (breath.stays_lit) {
		status->mark = false;
	} else if (time < breath.fallen) {
		status->mark = false;
		status->next_mark = now + breath.fallen - time;
	} else if (!breath.stays_dark) {
		status->next_mark = now + breath.period - time + breath.risen;
	}
}

/* Starts the groups in a mask. In shutdown it stops them instead. */
static void start_groups(struct sim_chip *chip, usec_t now, unsigned groups)
{
	for (unsigned group = 0; group < GROUPS; group++)
		if (groups & (1U << group))
			breather_of(chip)->started[group] = sim_is_running(chip) ? now : USEC_NEVER;
}

static unsigned lit_outputs(const struct sim_chip *chip, usec_t now)
{
	struct sim_channel channels[3 * GROUPS];
	unsigned outputs = 0;

	sim_get_channels(chip, now, channels);
	for (unsigned i = 0; i < chip->model->channels; i++)
		if (channels[i].crest > 0)
			outputs |= 1U << i;
	return outputs;
}

static void run_command(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	/* The SN3199 takes any value. */
	if (value != 0 && chip->model == &sim_is31fl3196a) {
		sim_violate(chip, "%02Xh takes only 00h, not %02Xh", reg, value);
	} else if (reg == DATA_UPDATE) {
		sim_latch(chip, LED_CONTROL_1, LED_CONTROL_2);
		sim_latch(chip, PWM, DATA_UPDATE - 1);
	} else if (reg == TIME_UPDATE) {
		sim_latch(chip, T0, TIME_UPDATE - 1);
		start_groups(chip, now, ~0U);
	} else {
		sim_reset(chip);
	}
}

static void set_register(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	uint8_t raised = value & (uint8_t)~live(chip, reg);

	if (!sim_store(chip, 0, reg, value))
		return;

	if (reg == SHUTDOWN && !enabled(chip)) {
		start_groups(chip, now, ~0U);
	} else if (reg == CONFIGURATION_1) {
		start_groups(chip, now, sim_field(raised, 6, 4));
		if (sim_bit(raised, 2))
			breather_of(chip)->audio_since = now;
	} else if (reg == BREATHING_MARK && sim_field(value, 3, 0) >= chip->model->channels) {
		sim_violate(chip, "06h = %02Xh marks a channel that the chip lacks", value);
	}
}

static void write_register(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	bool settling = audio_is_on(chip) && now - breather_of(chip)->audio_since < AUDIO_SETTLING;
	unsigned lit_before = settling ? lit_outputs(chip, now) : 0;

	if (reg == DATA_UPDATE || reg == TIME_UPDATE || reg == RESET)
		run_command(chip, now, reg, value);
	else
		set_register(chip, now, reg, value);

	/* SN3199, on the audio modulation mode. */
	if (settling && audio_is_on(chip) && (lit_outputs(chip, now) & ~lit_before))
		sim_violate(chip, "%02Xh lights an output less than 100 ms after audio mode began",
		            reg);
}

static void sdb_changed(struct sim_chip *chip, usec_t now)
{
	if (!chip->sdb)
		start_groups(chip, now, ~0U);
	/* Figure 7. Nobody could have shut down a chip that does not answer. */
	else if (enabled(chip) && chip->failure.error == 0)
		sim_violate(chip, "SDB rose before shutdown was written to 00h");
}

static void reset(struct sim_chip *chip)
{
	start_groups(chip, 0, ~0U);
	breather_of(chip)->audio_since = SIM_LONG_AGO;
}

static void scramble(struct sim_chip *chip, usec_t now, uint32_t *seed)
{
	for (unsigned group = 0; group < GROUPS; group++)
		start_groups(chip, now - sim_random(seed) * USEC_PER_MSEC, 1U << group);
}

/* Table 2 of each datasheet. */
static const struct sim_registers registers_3196a[] = {
	{ 0, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
	{ 0, LED_CONTROL_1, LED_CONTROL_1, 0x77, 0x77 },
	{ 0, CONFIGURATION_1, CONFIGURATION_1, 0x37, 0x00 },
	{ 0, CONFIGURATION_2, CONFIGURATION_2, 0xF7, 0x00 },
	{ 0, RAMPING_MODE, RAMPING_MODE, 0x33, 0x00 },
	{ 0, BREATHING_MARK, BREATHING_MARK, 0x17, 0x00 },
	{ 0, PWM, 0x0C, 0xFF, 0x00 },
	{ 0, T0, 0x16, 0x3F, 0x00 },
	{ 0, T1_T3, 0x1B, 0xF7, 0x00 },
	{ 0, T4, 0x22, 0x3F, 0x00 },
	{ 0 },
};

static const struct sim_registers registers_3199[] = {
	{ 0, SHUTDOWN, SHUTDOWN, 0x01, 0x00 },
	{ 0, LED_CONTROL_1, LED_CONTROL_1, 0x77, 0x77 },
	{ 0, LED_CONTROL_2, LED_CONTROL_2, 0x07, 0x07 },
	{ 0, CONFIGURATION_1, CONFIGURATION_1, 0x77, 0x00 },
	{ 0, CONFIGURATION_2, CONFIGURATION_2, 0xF7, 0x00 },
	{ 0, RAMPING_MODE, RAMPING_MODE, 0x77, 0x00 },
	{ 0, BREATHING_MARK, BREATHING_MARK, 0x1F, 0x00 },
	{ 0, PWM, 0x0F, 0xFF, 0x00 },
	{ 0, T0, 0x19, 0x3F, 0x00 },
	{ 0, T1_T3, 0x1C, 0xF7, 0x00 },
	{ 0, T4, 0x25, 0x3F, 0x00 },
	{ 0 },
};

/* R_EXT must be "about" 100k. With that, no setting can pass the 400 mA that GND carries. */
#define FAMILY \
	.first_address = 0x64, .last_address = 0x67, .min_resistor = 90e3, .max_resistor = 110e3, \
	.pages = 1, .state_size = sizeof(struct breather), .sdb_resets_i2c = true, .reset = reset, \
	.scramble = scramble, .write = write_register, .enabled = enabled, \
	.sdb_changed = sdb_changed, .light = get_light, .status = get_status

static const struct sim_model sim_is31fl3196a = {
	.name = "is31fl3196a",
	.channels = 6,
	.writable = registers_3196a,
	FAMILY,
};

static const struct sim_model sim_sn3199 = {
	.name = "sn3199",
	.channels = 9,
	.auto_increment = true,
	.writable = registers_3199,
	FAMILY,
};

const struct sim_model *const sim_is31fl319x_models[] = { &sim_is31fl3196a, &sim_sn3199, NULL };

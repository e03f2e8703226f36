/*
 * The matrices with locked pages, a PWM and a scaling byte for each dot, and open/short detection.
 * The numbers of tables and formulas are those of the IS31FL3746A's datasheet.
 */
#include "daemon/output/sim/scaled-matrix.h"

#include <string.h>

/* From the configuration register on. */
enum {
	CONFIGURATION,
	GLOBAL_CURRENT,
	PULL_RESISTORS,
	RESULTS,
};

enum {
	RATE_OF_3741 = 0x36,
	FREQUENCY_ENABLE = 0xE0,
	FREQUENCY = 0xE2,
	/* These are on no page. */
	ID = 0xFC,
	COMMAND = 0xFD,
	COMMAND_LOCK = 0xFE,
};

#define UNLOCK_KEY 0xC5
#define RESET_KEY 0xAE
#define RESET_TIME (10 * USEC_PER_MSEC)
#define OSDE_SHORT 2
#define SYNC_SLAVE 2

static const struct sim_matrix *matrix_of(const struct sim_chip *chip)
{
	return chip->model->variant;
}

static struct sim_matrix_state *state_of(const struct sim_chip *chip)
{
	return chip->state;
}

static uint8_t *functions(const struct sim_chip *chip)
{
	return chip->registers[matrix_of(chip)->function_page];
}

static uint8_t *controls(const struct sim_chip *chip)
{
	return functions(chip) + matrix_of(chip)->configuration;
}

bool sim_matrix_enabled(const struct sim_chip *chip)
{
	return sim_bit(controls(chip)[CONFIGURATION], 0);
}

/* Table 9. Without a scan, the sinks show the first line. */
static unsigned scan_slots(const struct sim_chip *chip)
{
	unsigned code = sim_field(controls(chip)[CONFIGURATION], 7, 4);
	unsigned slots = matrix_of(chip)->slots;

	return code < slots ? slots - code : slots;
}

static unsigned scanned_lines(const struct sim_chip *chip)
{
	return MIN(scan_slots(chip), matrix_of(chip)->lines);
}

/* Formulas 1 to 3. */
void sim_matrix_light(const struct sim_chip *chip, usec_t now __attribute__((unused)),
                      struct sim_channel *channels)
{
	const struct sim_matrix *matrix = matrix_of(chip);
	double full = matrix->full_scale * 1e6 / chip->config.resistor;
	double global = full * controls(chip)[GLOBAL_CURRENT] / 256;
	unsigned slots = scan_slots(chip), dots = scanned_lines(chip) * matrix->sinks;
	/* One line is not scanned, so it is never blanked. */
	double duty = slots > 1 ? 1 / (slots * matrix->slot_length) : 1;

	for (unsigned i = 0; i < dots; i++) {
		struct sim_dot dot = matrix->dot(i / matrix->sinks, i % matrix->sinks);
		uint8_t pwm = chip->registers[dot.pwm_page][dot.reg];

		channels[i].peak = global * chip->registers[dot.scaling_page][dot.reg] / 256;
		channels[i].average = channels[i].peak * pwm / 256 * duty;
		channels[i].crest = channels[i].average;
	}
}

void sim_matrix_status(const struct sim_chip *chip, usec_t now __attribute__((unused)),
                       struct sim_status *status)
{
	uint8_t reg = matrix_of(chip)->spread_spectrum;

	status->slave = reg != 0 && sim_field(functions(chip)[reg], 7, 6) == SYNC_SLAVE;
}

/* How often the PWM rate of 29 kHz is halved (table 16), or -1 for a code that has no rate. */
static int rate_halvings(const struct sim_chip *chip)
{
	uint8_t code = functions(chip)[RATE_OF_3741];

	if (matrix_of(chip)->rate != SIM_RATE_IN_36H)
		return (int)sim_field(functions(chip)[FREQUENCY], 7, 5) % 7;
	if (code == 0x03 || code == 0x07 || code == 0x0B)
		return 3 + code / 4;
	return code == 0x00 ? 0 : -1;
}

/* Two full scans, and never under 2 ms. */
static usec_t detection_time(const struct sim_chip *chip)
{
	double period = 1e6 / 29e3 * (1U << MAX(rate_halvings(chip), 0));
	double scan = scan_slots(chip) * matrix_of(chip)->slot_length * period;

	return MAX(2 * USEC_PER_MSEC, (usec_t)(2 * scan));
}

static unsigned results_per_line(const struct sim_matrix *matrix)
{
	return (matrix->sinks + matrix->result_bits - 1) / matrix->result_bits;
}

static unsigned result_count(const struct sim_matrix *matrix)
{
	return matrix->lines * results_per_line(matrix);
}

/* Table 12. */
static void start_detection(struct sim_chip *chip, usec_t now, enum sim_led sought)
{
	const struct sim_matrix *matrix = matrix_of(chip);
	struct sim_matrix_state *state = state_of(chip);
	uint8_t current = controls(chip)[GLOBAL_CURRENT];

	if (!sim_is_running(chip) || current == 0) {
		sim_violate(chip, "open/short detection starts with no current to test with");
		return;
	}
	if (current > matrix->most_test_current)
		sim_violate(chip, "open/short detection starts with GCC = %02Xh, above %02Xh",
		            current, matrix->most_test_current);
	if (current < matrix->least_test_current)
		sim_violate(chip, "open/short detection starts with GCC = %02Xh, below %02Xh",
		            current, matrix->least_test_current);
	if (matrix->tests_without_pulls && (controls(chip)[PULL_RESISTORS] & 0x77))
		sim_violate(chip, "open/short detection starts with pull resistors on");

	memset(state->found, 0, sizeof(state->found));
	for (unsigned i = 0; i < scanned_lines(chip) * matrix->sinks; i++) {
		unsigned line = i / matrix->sinks, sink = i % matrix->sinks;
		unsigned result = line * results_per_line(matrix) + sink / matrix->result_bits;
		struct sim_dot dot = matrix->dot(line, sink);

		if (chip->leds[i] == sought && chip->registers[dot.scaling_page][dot.reg] != 0)
			state->found[result] |= (uint8_t)(1U << (sink % matrix->result_bits));
	}
	state->detection_ends = now + detection_time(chip);
}

static void finish_detection(struct sim_chip *chip, usec_t now)
{
	struct sim_matrix_state *state = state_of(chip);

	if (state->detection_ends == 0 || now < state->detection_ends)
		return;
	memcpy(controls(chip) + RESULTS, state->found, result_count(matrix_of(chip)));
	state->detection_ends = 0;
}

static void configure(struct sim_chip *chip, usec_t now, uint8_t value)
{
	const struct sim_matrix *matrix = matrix_of(chip);
	unsigned before = sim_field(controls(chip)[CONFIGURATION], 2, 1);
	unsigned osde = sim_field(value, 2, 1);

	finish_detection(chip, now);
	sim_store(chip, matrix->function_page, matrix->configuration, value);
	if (sim_field(value, 7, 4) > matrix->last_scan_code)
		sim_violate(chip, "the configuration %02Xh has a reserved scan code", value);
	if (osde == 0)
		state_of(chip)->detection_ends = 0;
	else if (before == 0)
		start_detection(chip, now, osde == OSDE_SHORT ? SIM_LED_SHORTED : SIM_LED_OPEN);
	else if (osde != before)
		sim_violate(chip, "OSDE changes without passing 00, which starts no detection");
}

static void write_function(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	const struct sim_matrix *matrix = matrix_of(chip);

	if (reg == matrix->configuration) {
		configure(chip, now, value);
	} else if (reg == matrix->reset && value == RESET_KEY) {
		sim_reset(chip);
		state_of(chip)->reset_at = now;
		state_of(chip)->page_unknown = true;
	} else if (reg == matrix->reset) {
		sim_violate(chip, "%02Xh takes only AEh, not %02Xh", reg, value);
	} else if (reg == FREQUENCY && matrix->rate == SIM_RATE_IN_E2H &&
	           !functions(chip)[FREQUENCY_ENABLE]) {
		if (value != 0)
			sim_violate(chip, "E2h is written while E0h does not enable it");
	} else if (sim_store(chip, matrix->function_page, reg, value)) {
		if (reg == RATE_OF_3741 && rate_halvings(chip) < 0)
			sim_violate(chip, "36h = %02Xh is no PWM rate", value);
	}
}

/* Tables 3 and 4. */
static void select_page(struct sim_chip *chip, uint8_t page)
{
	struct sim_matrix_state *state = state_of(chip);

	if (!state->unlocked) {
		sim_violate(chip, "FDh is written without C5h in FEh first");
	} else if (page >= chip->model->pages) {
		sim_violate(chip, "FDh = %02Xh selects a reserved page", page);
	} else {
		state->page = page;
		state->page_unknown = false;
	}
	state->unlocked = false;
}

static void check_access(struct sim_chip *chip, usec_t now, uint8_t reg)
{
	if (now - state_of(chip)->reset_at < RESET_TIME)
		sim_violate(chip, "%02Xh is used less than 10 ms after a reset", reg);
	if (reg < ID && state_of(chip)->page_unknown)
		sim_violate(chip, "%02Xh is used after a reset with no page selected", reg);
}

void sim_matrix_write(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	struct sim_matrix_state *state = state_of(chip);

	check_access(chip, now, reg);
	if (reg == COMMAND_LOCK)
		state->unlocked = value == UNLOCK_KEY;
	else if (reg == COMMAND)
		select_page(chip, value);
	else if (state->page == matrix_of(chip)->function_page)
		write_function(chip, now, reg, value);
	else
		sim_store(chip, state->page, reg, value);
}

/* Table 5: the results can be read, and so can whatever can be written. */
uint8_t sim_matrix_read(struct sim_chip *chip, usec_t now, uint8_t reg)
{
	const struct sim_matrix *matrix = matrix_of(chip);
	const struct sim_matrix_state *state = state_of(chip);
	unsigned first_result = matrix->configuration + RESULTS;
	bool is_result = state->page == matrix->function_page && reg >= first_result &&
	                 reg < first_result + result_count(matrix);

	check_access(chip, now, reg);
	if (reg == ID)
		return matrix->id_unknown ? 0x00 : chip->id;
	if (reg == COMMAND_LOCK)
		return state->unlocked ? UNLOCK_KEY : 0;
	if (!is_result && !sim_find_register(chip, state->page, reg)) {
		sim_violate(chip, "%02Xh on page %u cannot be read", reg, state->page);
		return 0xFF;
	}

	finish_detection(chip, now);
	if (is_result && state->detection_ends != 0)
		sim_violate(chip, "%02Xh is read before open/short detection has finished", reg);
	return chip->registers[state->page][reg];
}

void sim_matrix_reset(struct sim_chip *chip)
{
	state_of(chip)->reset_at = SIM_LONG_AGO;
}

void sim_matrix_scramble(struct sim_chip *chip, usec_t now __attribute__((unused)), uint32_t *seed)
{
	const struct sim_matrix *matrix = matrix_of(chip);

	state_of(chip)->page = (uint8_t)(sim_random(seed) % chip->model->pages);
	state_of(chip)->unlocked = sim_random(seed) & 1;
	for (unsigned i = 0; i < result_count(matrix); i++)
		controls(chip)[RESULTS + i] =
			(uint8_t)(sim_random(seed) % (1U << matrix->result_bits));
}

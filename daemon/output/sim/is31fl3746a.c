/* The IS31FL3746A: an 18 × 4 matrix with two pages of registers and open/short detection. */
#include <math.h>
#include <string.h>

#include "daemon/output/sim/model.h"

enum {
	PAGE_PWM,
	PAGE_FUNCTION,
	PAGES,
};

enum {
	FIRST_DOT = 0x01, /* PWM on page 0, scaling on page 1 */
	LAST_DOT = 0x48,
	CONFIGURATION = 0x50,
	GLOBAL_CURRENT = 0x51,
	PULL_RESISTORS = 0x52,
	OPEN_SHORT = 0x53,
	TEMPERATURE = 0x5F,
	SPREAD_SPECTRUM = 0x60,
	RESET = 0x8F,
	FREQUENCY_ENABLE = 0xE0,
	FREQUENCY = 0xE2,
	/* These are on no page. */
	ID = 0xFC,
	COMMAND = 0xFD,
	COMMAND_LOCK = 0xFE,
};

#define COLUMNS 18
#define UNLOCK_KEY 0xC5
#define RESET_KEY 0xAE
#define RESET_TIME (10 * USEC_PER_MSEC)
#define OSDE_SHORT 2
/* Formula 2: with its blanking, each of four lines is lit for 1/4.14 of the time. */
#define LINE_SLOT (4.14 / 4)

struct matrix {
	uint8_t page;
	bool page_unknown, unlocked;
	usec_t reset_at;
	usec_t detection_ends; /* when `found` reaches the registers; 0 if no detection runs */
	uint8_t found[12];
};

static struct matrix *matrix_of(const struct sim_chip *chip)
{
	return chip->state;
}

static uint8_t function(const struct sim_chip *chip, unsigned reg)
{
	return chip->registers[PAGE_FUNCTION][reg];
}

static bool enabled(const struct sim_chip *chip)
{
	return sim_bit(function(chip, CONFIGURATION), 0);
}

/* Table 9. Without a scan, the sinks show the first line. */
static unsigned scan_lines(const struct sim_chip *chip)
{
	unsigned sws = sim_field(function(chip, CONFIGURATION), 7, 4);

	return sws < 4 ? 4 - sws : 4;
}

/* Formulas 1 and 3. */
static void get_light(const struct sim_chip *chip, usec_t now __attribute__((unused)),
                      struct sim_channel *channels)
{
	double global = 343e6 / chip->config.resistor * function(chip, GLOBAL_CURRENT) / 256;
	unsigned lines = scan_lines(chip);
	/* One line is not scanned, so it is never blanked. */
	double duty = lines > 1 ? 1 / (lines * LINE_SLOT) : 1;

	for (unsigned i = 0; i < lines * COLUMNS; i++) {
		uint8_t pwm = chip->registers[PAGE_PWM][FIRST_DOT + i];

		channels[i].peak = global * function(chip, FIRST_DOT + i) / 256;
		channels[i].average = channels[i].peak * pwm / 256 * duty;
		channels[i].crest = channels[i].average;
	}
}

/* Two full scans at the frequency of table 16, and never under 2 ms. */
static usec_t detection_time(const struct sim_chip *chip)
{
	unsigned code = sim_field(function(chip, FREQUENCY), 7, 5) % 7;
	double period = 1e6 / 29e3 * (1U << code);

	return MAX(2 * USEC_PER_MSEC, (usec_t)(2 * scan_lines(chip) * LINE_SLOT * period));
}

/* Table 12. The settings asked for are those of a later revision of the datasheet. */
static void start_detection(struct sim_chip *chip, usec_t now, enum sim_led sought)
{
	struct matrix *matrix = matrix_of(chip);
	uint8_t current = function(chip, GLOBAL_CURRENT);

	if (!sim_is_running(chip) || current == 0) {
		sim_violate(chip, "open/short detection starts with no current to test with");
		return;
	}
	if (current > 0x40)
		sim_violate(chip, "open/short detection starts with GCC = %02Xh, above 40h",
		            current);
	if (function(chip, PULL_RESISTORS) & 0x77)
		sim_violate(chip, "open/short detection starts with pull resistors on in 52h");

	memset(matrix->found, 0, sizeof(matrix->found));
	for (unsigned i = 0; i < scan_lines(chip) * COLUMNS; i++)
		if (chip->leds[i] == sought && function(chip, FIRST_DOT + i) != 0)
			matrix->found[i / 6] |= (uint8_t)(1U << (i % 6));
	matrix->detection_ends = now + detection_time(chip);
}

static void finish_detection(struct sim_chip *chip, usec_t now)
{
	struct matrix *matrix = matrix_of(chip);

	if (matrix->detection_ends == 0 || now < matrix->detection_ends)
		return;
	memcpy(&chip->registers[PAGE_FUNCTION][OPEN_SHORT], matrix->found, sizeof(matrix->found));
	matrix->detection_ends = 0;
}

static void configure(struct sim_chip *chip, usec_t now, uint8_t value)
{
	unsigned before = sim_field(function(chip, CONFIGURATION), 2, 1);
	unsigned osde = sim_field(value, 2, 1);

	finish_detection(chip, now);
	sim_store(chip, PAGE_FUNCTION, CONFIGURATION, value);
	if (osde == 0)
		matrix_of(chip)->detection_ends = 0;
	else if (before == 0)
		start_detection(chip, now, osde == OSDE_SHORT ? SIM_LED_SHORTED : SIM_LED_OPEN);
	else if (osde != before)
		sim_violate(chip, "OSDE changes without passing 00, which starts no detection");
}

static void write_function(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	if (reg == CONFIGURATION) {
		configure(chip, now, value);
	} else if (reg == RESET && value == RESET_KEY) {
		sim_reset(chip);
		matrix_of(chip)->reset_at = now;
		matrix_of(chip)->page_unknown = true;
	} else if (reg == RESET) {
		sim_violate(chip, "8Fh takes only AEh, not %02Xh", value);
	} else if (reg == FREQUENCY && !function(chip, FREQUENCY_ENABLE)) {
		if (value != 0)
			sim_violate(chip, "E2h is written while E0h does not enable it");
	} else {
		sim_store(chip, PAGE_FUNCTION, reg, value);
	}
}

/* Tables 3 and 4. */
static void select_page(struct sim_chip *chip, uint8_t page)
{
	struct matrix *matrix = matrix_of(chip);

	if (!matrix->unlocked) {
		sim_violate(chip, "FDh is written without C5h in FEh first");
	} else if (page >= PAGES) {
		sim_violate(chip, "FDh = %02Xh selects a reserved page", page);
	} else {
		matrix->page = page;
		matrix->page_unknown = false;
	}
	matrix->unlocked = false;
}

static void check_access(struct sim_chip *chip, usec_t now, uint8_t reg)
{
	if (now - matrix_of(chip)->reset_at < RESET_TIME)
		sim_violate(chip, "%02Xh is used less than 10 ms after a reset", reg);
	if (reg < ID && matrix_of(chip)->page_unknown)
		sim_violate(chip, "%02Xh is used after a reset with no page selected", reg);
}

static void write_register(struct sim_chip *chip, usec_t now, uint8_t reg, uint8_t value)
{
	check_access(chip, now, reg);
	if (reg == COMMAND_LOCK)
		matrix_of(chip)->unlocked = value == UNLOCK_KEY;
	else if (reg == COMMAND)
		select_page(chip, value);
	else if (matrix_of(chip)->page == PAGE_FUNCTION)
		write_function(chip, now, reg, value);
	else
		sim_store(chip, PAGE_PWM, reg, value);
}

/* Table 5. */
static bool is_readable(unsigned page, uint8_t reg)
{
	if (reg >= FIRST_DOT && reg <= LAST_DOT)
		return true;
	return page == PAGE_FUNCTION && ((reg >= CONFIGURATION && reg <= SPREAD_SPECTRUM) ||
	                                 reg == FREQUENCY_ENABLE || reg == FREQUENCY);
}

static uint8_t read_register(struct sim_chip *chip, usec_t now, uint8_t reg)
{
	const struct matrix *matrix = matrix_of(chip);

	check_access(chip, now, reg);
	if (reg == ID)
		return chip->id;
	if (reg == COMMAND_LOCK)
		return matrix->unlocked ? UNLOCK_KEY : 0;
	if (!is_readable(matrix->page, reg)) {
		sim_violate(chip, "%02Xh on page %u cannot be read", reg, matrix->page);
		return 0xFF;
	}

	finish_detection(chip, now);
	if (reg >= OPEN_SHORT && reg < TEMPERATURE && matrix->detection_ends != 0)
		sim_violate(chip, "%02Xh is read before open/short detection has finished", reg);
	return chip->registers[matrix->page][reg];
}

static void reset(struct sim_chip *chip)
{
	matrix_of(chip)->reset_at = SIM_LONG_AGO;
}

static void scramble(struct sim_chip *chip, usec_t now __attribute__((unused)), uint32_t *seed)
{
	matrix_of(chip)->page = sim_random(seed) & 1;
	matrix_of(chip)->unlocked = sim_random(seed) & 1;
	for (unsigned reg = OPEN_SHORT; reg < TEMPERATURE; reg++)
		chip->registers[PAGE_FUNCTION][reg] = sim_random(seed) & 0x3F;
}

/* Table 5. */
static const struct sim_registers registers[] = {
	{ PAGE_PWM, FIRST_DOT, LAST_DOT, 0xFF, 0x00 },
	{ PAGE_FUNCTION, FIRST_DOT, LAST_DOT, 0xFF, 0x00 },
	{ PAGE_FUNCTION, CONFIGURATION, CONFIGURATION, 0xF7, 0x00 },
	{ PAGE_FUNCTION, GLOBAL_CURRENT, GLOBAL_CURRENT, 0xFF, 0x00 },
	{ PAGE_FUNCTION, PULL_RESISTORS, PULL_RESISTORS, 0xF7, 0x33 },
	{ PAGE_FUNCTION, TEMPERATURE, TEMPERATURE, 0x0F, 0x00 },
	{ PAGE_FUNCTION, SPREAD_SPECTRUM, SPREAD_SPECTRUM, 0x1F, 0x00 },
	{ PAGE_FUNCTION, FREQUENCY_ENABLE, FREQUENCY_ENABLE, 0x01, 0x00 },
	{ PAGE_FUNCTION, FREQUENCY, FREQUENCY, 0xE0, 0x00 },
	{ 0 },
};

const struct sim_model sim_is31fl3746a = {
	.name = "is31fl3746a",
	.channels = 4 * COLUMNS,
	.pages = PAGES,
	.state_size = sizeof(struct matrix),
	.first_address = 0x60,
	.last_address = 0x6F,
	.max_resistor = INFINITY,
	.auto_increment = true,
	.sdb_resets_i2c = true,
	.writable = registers,
	.reset = reset,
	.scramble = scramble,
	.write = write_register,
	.read = read_register,
	.enabled = enabled,
	.light = get_light,
};

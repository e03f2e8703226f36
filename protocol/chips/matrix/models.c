/* The scaled matrices' registers, limits, keys and checks. */
#include <errno.h>

#include "protocol/chips/keys.h"
#include "protocol/chips/matrix/codes.h"
#include "protocol/chips/matrix/driver.h"

/* Table 11 of the IS31FL3746A. */
static int parse_pull(const struct key *key, const char *text, void *field, struct problem *problem)
{
	static const struct chip_pull pulls[] = {
		{ 0, false },   { 500, false }, { 1000, false }, { 2000, false },
		{ 1000, true }, { 2000, true }, { 4000, true },  { 8000, true },
	};
	const char *rest = text_equal(text, "off") ? "0" : text;
	double ohms;

	if (value_scan(&rest, UNIT_OHMS, true, &ohms)) {
		for (size_t i = 0; i < ARRAY_SIZE(pulls); i++) {
			if (ohms == pulls[i].ohms && text_equal(list_skip_separators(rest),
			                                        pulls[i].always ? "always" : "")) {
				*(struct chip_pull *)field = pulls[i];
				return 0;
			}
		}
	}
	return problem_set(problem, -EINVAL, "'%s' is not %s", EXCERPT(text),
	                   key->type->description);
}

static const struct key_type key_pull = {
	.parse = parse_pull,
	.description = "off, 0.5k, 1k, 2k, 1k always, 2k always, 4k always or 8k always",
	.print = key_print_lower
};

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct matrix_settings, member)
static const struct key keys_3741[] = {
	{ "scan-lines",      &key_count,   FIELD(scan_lines),      "9",      RANGE(UNIT_COUNT, "1", "9") },
	{ "pwm-frequency",   &key_real,    FIELD(pwm_frequency),   "29kHz",  ONE_OF(UNIT_HERTZ, "29kHz|3.6kHz|1.8kHz|900Hz") },
	{ "pulls",           &key_real,    FIELD(equal_pulls),     "8k",     ONE_OF(UNIT_OHMS, "0.5k|1k|2k|4k|8k|16k|32k"), .special = "off" },
	{ 0 },
};
static const struct key keys_3743a[] = {
	{ "scan-lines",      &key_count,   FIELD(scan_lines),      "11",     RANGE(UNIT_COUNT, "1", "11") },
	{ 0 },
};
static const struct key keys_3746a[] = {
	{ "scan-lines",      &key_count,   FIELD(scan_lines),      "4",      RANGE(UNIT_COUNT, "1", "4") },
	{ "pwm-frequency",   &key_real,    FIELD(pwm_frequency),   "29kHz",  ONE_OF(UNIT_HERTZ, "29kHz|14.5kHz|7.25kHz|3.63kHz|1.81kHz|906Hz|453Hz") },
	{ "phase-shift",     &key_boolean, FIELD(phase_shift),     "no" },
	{ 0 },
};
/* All but the IS31FL3741 have these. */
static const struct key shared_keys[] = {
	{ "spread-spectrum", &key_real,    FIELD(spread_range),    "off",    ONE_OF(UNIT_FRACTION, "5%|15%|24%|34%"), .special = "off" },
	{ "spread-cycle",    &key_real,    FIELD(spread_cycle),    "1980us", ONE_OF(UNIT_TIME, "1980us|1200us|820us|660us") },
	{ "sw-pull-down",    &key_pull,    FIELD(sw_pull_down),    "2k" },
	{ "cs-pull-up",      &key_pull,    FIELD(cs_pull_up),      "2k" },
	{ "thermal-start",   &key_real,    FIELD(thermal_start),   "140",    ONE_OF(UNIT_CELSIUS, "140|120|100|90") },
	{ "thermal-current", &key_real,    FIELD(thermal_current), "100%",   ONE_OF(UNIT_FRACTION, "100%|75%|55%|30%") },
	{ 0 },
};
/* clang-format on */

static void check_keys(struct chip_check *check)
{
	check->wiring.scan_lines = matrix_settings(check->settings)->scan_lines;
	if (check->wiring.scan_lines == 1)
		CHIP_NOTE(
			check, "scan-lines",
			"scan-lines = 1 stops the scan, and the chip may then not supply SW1; feed the LEDs from the supply, or use 2 if they hang on SW1");
	chip_key_needs(check, "spread-cycle", "spread-spectrum");
}

#define KEYS(...) \
	(&(const struct chip_keys){ .settings_size = sizeof(struct matrix_settings), \
	                            .tables = { __VA_ARGS__ }, \
	                            .check = check_keys })

static const struct pwm_rate rates_3741[] = {
	{ 29000, 0x00 }, { 3600, 0x03 }, { 1800, 0x07 }, { 900, 0x0b }, { 0, 0 },
};

/* The IS31FL3741A's datasheet, revision C. */
static const struct matrix_variant is31fl3741 = {
	.lines = 9,
	.sinks = 39,
	.leading_sinks = 30,
	.dots_per_page = 180,
	.scaling_page = 2,
	.function_page = 4,
	.rate_register = 0x36,
	.scan_base = 9,
	.rates = rates_3741,
	.has_equal_pulls = true,
	.volts = 383,
	.lit_share = 1 / 1.125,
	.test_gcc = 0x01,
	.faults_per_register = 8,
};

#define EIGHTEEN_SINKS(line_count) \
	.lines = (line_count), .sinks = 18, .leading_sinks = 18, \
	.dots_per_page = 18 * (line_count), .first_dot_register = 0x01, .scaling_page = 1, \
	.volts = 343

/* Its datasheet, revision A. */
static const struct matrix_variant is31fl3743a = {
	EIGHTEEN_SINKS(11),     .function_page = 2, .thermal_register = 0x24, .scan_base = 11,
	.lit_share = 1 / 1.034, .test_gcc = 0x0f,   .faults_per_register = 6,
};

/* No datasheet was found. The current is that of its siblings, and a budget assumes no blanking. */
static const struct matrix_variant is31fl3745 = {
	EIGHTEEN_SINKS(8), .function_page = 2, .thermal_register = 0x24,
	.scan_base = 11,   .lit_share = 1,
};

/* Table 16. */
static const struct pwm_rate rates_3746a[] = {
	{ 29000, 0x00 }, { 14500, 0x20 }, { 7250, 0x40 }, { 3630, 0x60 },
	{ 1810, 0x80 },  { 906, 0xa0 },   { 453, 0xc0 },  { 0, 0 },
};

/* Its datasheet, revision 0A: tables 2 and 5, and formulas 2 and 3. */
static const struct matrix_variant is31fl3746a = {
	EIGHTEEN_SINKS(4),
	.function_page = 1,
	.config_register = 0x50,
	.thermal_register = 0x5f,
	.rate_register = 0xe2,
	.rate_enable_register = 0xe0,
	.scan_base = 4,
	.rates = rates_3746a,
	.other_first_id = 0xa0, /* what another driver expects */
	.lit_share = 33 / (33 + 0.83 + 0.3),
	.test_gcc = 0x0f, /* revision 0A asks for 01h; later ones are said to ask for 0Fh to 40h */
	.faults_per_register = 6,
};

#define RESISTORS(least) \
	.default_resistor = MATRIX_RATED_RESISTOR, .min_resistor = (least), \
	.max_resistor = CHIP_LARGEST_RESISTOR

const struct chip_model matrix_models[] = {
	{
		.name = "is31fl3746a",
		.channels = 72,
		.columns = 18,
		.first_address = 0x60,
		.last_address = 0x6f,
		.features = CHIP_HAS_DIAGNOSTICS,
		RESISTORS(MATRIX_RATED_RESISTOR),
		.keys = KEYS(keys_3746a, shared_keys),
		.driver = &matrix_driver,
		.variant = &is31fl3746a,
	},
	{
		.name = "is31fl3741",
		.aliases = { "is31fl3741a" },
		.channels = 351,
		.columns = 39,
		.first_address = 0x30,
		.last_address = 0x33,
		.features = CHIP_HAS_DIAGNOSTICS,
		RESISTORS(2.2e3), /* as on Adafruit's 13x9 board */
		.keys = KEYS(keys_3741),
		.driver = &matrix_driver,
		.variant = &is31fl3741,
	},
	{
		.name = "is31fl3743a",
		.channels = 198,
		.columns = 18,
		.first_address = 0x20,
		.last_address = 0x2f,
		.features = CHIP_HAS_DIAGNOSTICS,
		RESISTORS(MATRIX_RATED_RESISTOR),
		.keys = KEYS(keys_3743a, shared_keys),
		.driver = &matrix_driver,
		.variant = &is31fl3743a,
	},
	{
		.name = "is31fl3745",
		.channels = 144,
		.columns = 18,
		.first_address = 0x20,
		.last_address = 0x2f,
		RESISTORS(MATRIX_RATED_RESISTOR),
		.keys = KEYS(shared_keys),
		.driver = &matrix_plain_driver,
		.variant = &is31fl3745,
	},
	{ 0 },
};

/* The IS31FL3746A's limits, keys and checks. */
#include <errno.h>

#include "protocol/chips/is31fl3746a/codes.h"
#include "protocol/chips/is31fl3746a/driver.h"
#include "protocol/chips/keys.h"

/* Table 11. */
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
#define FIELD(member) .offset = offsetof(struct is31fl3746a_settings, member)
static const struct key own_keys[] = {
	{ "scan-lines",      &key_count,   FIELD(scan_lines),      "4",      RANGE(UNIT_COUNT, "1", "4") },
	{ "pwm-frequency",   &key_real,    FIELD(pwm_frequency),   "29kHz",  ONE_OF(UNIT_HERTZ, "29kHz|14.5kHz|7.25kHz|3.63kHz|1.81kHz|906Hz|453Hz") },
	{ "spread-spectrum", &key_real,    FIELD(spread_range),    "off",    ONE_OF(UNIT_FRACTION, "5%|15%|24%|34%"), .special = "off" },
	{ "spread-cycle",    &key_real,    FIELD(spread_cycle),    "1980us", ONE_OF(UNIT_TIME, "1980us|1200us|820us|660us") },
	{ "phase-shift",     &key_boolean, FIELD(phase_shift),     "no" },
	{ "sw-pull-down",    &key_pull,    FIELD(sw_pull_down),    "2k" },
	{ "cs-pull-up",      &key_pull,    FIELD(cs_pull_up),      "2k" },
	{ "thermal-start",   &key_real,    FIELD(thermal_start),   "140",    ONE_OF(UNIT_CELSIUS, "140|120|100|90") },
	{ "thermal-current", &key_real,    FIELD(thermal_current), "100%",   ONE_OF(UNIT_FRACTION, "100%|75%|55%|30%") },
	{ 0 },
};
/* clang-format on */

static void check_keys(struct chip_check *check)
{
	check->wiring.scan_lines = is31fl3746a_settings(check->settings)->scan_lines;
	if (check->wiring.scan_lines == 1)
		CHIP_NOTE(
			check, "scan-lines",
			"scan-lines = 1 stops the scan, and the chip may then not supply SW1; feed the LEDs from the supply, or use 2 if they hang on SW1");
	chip_key_needs(check, "spread-cycle", "spread-spectrum");
}

static const struct chip_keys keys = {
	.settings_size = sizeof(struct is31fl3746a_settings),
	.tables = { own_keys },
	.check = check_keys,
};

const struct chip_model is31fl3746a_models[] = {
	{
		.name = "is31fl3746a",
		.channels = IS31FL3746A_CHANNELS,
		.columns = IS31FL3746A_CHANNELS / IS31FL3746A_ROWS,
		.first_address = 0x60,
		.last_address = 0x6f,
		.features = CHIP_HAS_DIAGNOSTICS,
		.default_resistor = 10e3,
		.min_resistor = 10e3,
		.max_resistor = CHIP_LARGEST_RESISTOR,
		.keys = &keys,
		.driver = &is31fl3746a_driver,
	},
	{ 0 },
};

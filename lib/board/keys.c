/* A test holds docs/configuration.md and docs/effects.md to these tables. */
#include "lib/board/keys.h"

/* clang-format off */

#define FIELD(member) .offset = offsetof(struct daemon_settings, member)
const struct key daemon_keys[] = {
	{ "fps",     &key_count, FIELD(fps),     "60",  RANGE(UNIT_COUNT, "1", "240") },
	{ "on-exit", &key_word,  FIELD(on_exit), "off", .choices = "off|keep" },
	{ 0 },
};
#undef FIELD

#define FIELD(member) .offset = offsetof(struct audio_settings, member)
const struct key audio_keys[] = {
	{ "server",     &key_device, FIELD(server) },
	{ "source",     &key_device, FIELD(source),     AUDIO_DEFAULT_MONITOR },
	{ "gain",       &key_real,   FIELD(gain),       "auto",  RANGE(UNIT_DECIBELS, "-60dB", "60dB"), .special = "auto" },
	{ "noise-gate", &key_real,   FIELD(noise_gate), "-60dB", RANGE(UNIT_DECIBELS, "-120dB", "0dB") },
	{ "delay",      &key_time,   FIELD(delay),      "0",     RANGE(UNIT_TIME, "0", "2s") },
	{ 0 },
};
#undef FIELD

#define FIELD(member) .offset = offsetof(struct chip_section, member)
#define SETTING(member) FIELD(chip.settings.member)
const struct key chip_keys[] = {
	{ "model",           &key_model,    FIELD(chip.model),          .required = true },
	{ "bus",             &key_bus,      FIELD(chip.bus),            .required = true },
	{ "address",         &key_address,  SETTING(address),           .required = true },
	{ "layout",          &key_layout,   FIELD(layout),              "mono" },
	{ "columns",         &key_count,    FIELD(columns),             RANGE(UNIT_COUNT, "1", "72") },
	{ "origin",          &key_position, FIELD(origin),              "0 0" },
	{ "sdb-gpio",        &key_gpio,     FIELD(chip.sdb_gpio) },
	{ "resistor",        &key_real,     SETTING(resistor),          RANGE(UNIT_OHMS, "1R", "10M") },
	{ "max-current",     &key_real,     SETTING(max_current),       "20mA", RANGE(UNIT_CURRENT, "1uA", "10A") },
	{ "min-current",     &key_real,     SETTING(min_current),       "0",    RANGE(UNIT_CURRENT, "0", "10A") },
	{ "current-budget",  &key_real,     SETTING(current_budget),    "0",    RANGE(UNIT_CURRENT, "0", "10A") },
	{ "gamma",           &key_real,     FIELD(chip.gamma),          "2.2",  RANGE(UNIT_NUMBER, "0.5", "4") },
	{ "white-balance",   &key_balance,  FIELD(white_balance),       "100% 100% 100%" },
	{ "refresh",         &key_time,     FIELD(chip.refresh),        "0",    RANGE(UNIT_TIME, "10ms", "24h"), .special = "0" },
	{ "max-transfer",    &key_count,    FIELD(chip.max_transfer),           RANGE(UNIT_COUNT, "1", "8191") },
	{ "id-check",        &key_boolean,  FIELD(chip.id_check),       "yes" },

	{ "cascade-from",    &key_name,     FIELD(cascade_from),                .scope = CHIP_HAS_CASCADE },
	{ "line-in-gain",    &key_real,     SETTING(line_in_gain),      "0dB",  .scope = CHIP_HAS_LINE_IN, ONE_OF(UNIT_DECIBELS, "0dB|3dB|6dB|9dB|12dB|15dB|18dB|21dB") },
	{ "line-in-agc",     &key_word,     FIELD(agc),                 "on",   .scope = CHIP_HAS_LINE_IN, .choices = "off|fast|slow|on" },

	{ "gpio-inputs",     &key_inputs,   FIELD(inputs),                       .scope = CHIP_HAS_GPIO },
	{ "gpio-outputs",    &key_outputs,  FIELD(outputs),                      .scope = CHIP_HAS_GPIO },
	{ "intb-gpio",       &key_gpio,     FIELD(chip.intb_gpio),               .scope = CHIP_HAS_GPIO },
	{ "line-in-rate",    &key_real,     SETTING(line_in_rate),      "100Hz", .scope = CHIP_HAS_FRAMES, RANGE(UNIT_HERTZ, "61Hz", "15625Hz") },

	{ "mark-gpio",       &key_gpio,     FIELD(chip.mark_gpio),               .scope = CHIP_HAS_BREATHING },
	{ "mark-channel",    &key_count,    FIELD(chip.mark_channel),            .scope = CHIP_HAS_BREATHING, RANGE(UNIT_COUNT, "1", "9") },
	{ "burst",           &key_boolean,  SETTING(burst),             "no",    .scope = CHIP_HAS_OPTIONAL_BURST },

	{ "scan-lines",      &key_count,    SETTING(scan_lines),      "4",      .scope = CHIP_HAS_MATRIX, RANGE(UNIT_COUNT, "1", "4") },
	{ "pwm-frequency",   &key_real,     SETTING(pwm_frequency),   "29kHz",  .scope = CHIP_HAS_MATRIX, ONE_OF(UNIT_HERTZ, "29kHz|14.5kHz|7.25kHz|3.63kHz|1.81kHz|906Hz|453Hz") },
	{ "spread-spectrum", &key_real,     SETTING(spread_range),    "off",    .scope = CHIP_HAS_MATRIX, ONE_OF(UNIT_FRACTION, "5%|15%|24%|34%"), .special = "off" },
	{ "spread-cycle",    &key_real,     SETTING(spread_cycle),    "1980us", .scope = CHIP_HAS_MATRIX, ONE_OF(UNIT_TIME, "1980us|1200us|820us|660us") },
	{ "phase-shift",     &key_boolean,  SETTING(phase_shift),     "no",     .scope = CHIP_HAS_MATRIX },
	{ "sw-pull-down",    &key_pull,     SETTING(sw_pull_down),    "2k",     .scope = CHIP_HAS_MATRIX },
	{ "cs-pull-up",      &key_pull,     SETTING(cs_pull_up),      "2k",     .scope = CHIP_HAS_MATRIX },
	{ "thermal-start",   &key_real,     SETTING(thermal_start),   "140",    .scope = CHIP_HAS_MATRIX, ONE_OF(UNIT_CELSIUS, "140|120|100|90") },
	{ "thermal-current", &key_real,     SETTING(thermal_current), "100%",   .scope = CHIP_HAS_MATRIX, ONE_OF(UNIT_FRACTION, "100%|75%|55%|30%") },
	{ 0 },
};
#undef FIELD

#define FIELD(member) .offset = offsetof(struct led_section, member)
const struct key led_keys[] = {
	{ "chip",     &key_name,     FIELD(chip),     .required = true },
	{ "channels", &key_names,    FIELD(channels), .required = true },
	{ "position", &key_position, FIELD(position) },
	{ 0 },
};
#undef FIELD

#define FIELD(member) .offset = offsetof(struct target_section, member)
const struct key zone_keys[] = {
	{ "leds",   &key_names, FIELD(target), .required = true },
	{ "effect", &key_name,  FIELD(effect) },
	{ 0 },
};

const struct key cue_keys[] = {
	{ "target", &key_names, FIELD(target), "all" },
	{ "effect", &key_name,  FIELD(effect), "solid" },
	{ 0 },
};
#undef FIELD
/* clang-format on */

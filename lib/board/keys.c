/* A test holds docs/configuration.md and docs/effects.md to these tables. */
#include "lib/board/keys.h"

/* clang-format off */
#define RANGE(kind, lowest, highest) .unit = (kind), .min = (lowest), .max = (highest)
#define ONE_OF(kind, list) .unit = (kind), .choices = (list)
#define TIME_FROM(lowest) RANGE(UNIT_TIME, lowest, "24h")
#define SHARE RANGE(UNIT_FRACTION, "0%", "100%")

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

#define FIELD(member) .offset = offsetof(struct effect_config, member)
#define ANY_EFFECT (USE_DEFINITION | USE_ZONE | USE_BASE | USE_LAYER)
#define ANY_LAYER (USE_LAYER | USE_PIXELS)
#define EVERY .scope = ANY_EFFECT
#define FOR(list) .scope = ANY_EFFECT, .types = (list)
const struct key effect_keys[] = {
	{ "type",            &key_name,      FIELD(type),                   EVERY },
	{ "based-on",        &key_name,      FIELD(based_on),               .scope = USE_DEFINITION },
	{ "description",     &key_text,      FIELD(description),            EVERY },

	{ "color",           &key_color,     FIELD(effect.color),           "white",   EVERY },
	{ "colors",          &key_colors,    FIELD(effect.colors),                     FOR("solid|breathe|sparkle|meter|spectrum") },
	{ "background",      &key_color,     FIELD(effect.background),      "off",     FOR("sparkle|meter|spectrum") },
	{ "direction",       &key_word,      FIELD(effect.direction),       "forward", FOR("solid|keyframes|meter"), .choices = "forward|backward|left|right|up|down|in|out" },

	{ "delay",           &key_time,      FIELD(effect.delay),           "0",       FOR("breathe"), TIME_FROM("0") },
	{ "rise",            &key_time,      FIELD(effect.rise),            "1040ms",  FOR("breathe"), TIME_FROM("0") },
	{ "hold",            &key_time,      FIELD(effect.hold),            "0",       FOR("breathe"), TIME_FROM("0"), .special = "forever" },
	{ "fall",            &key_time,      FIELD(effect.fall),            "1040ms",  FOR("breathe"), TIME_FROM("0") },
	{ "rest",            &key_time,      FIELD(effect.rest),            "0",       FOR("breathe"), TIME_FROM("0") },
	{ "stagger",         &key_time,      FIELD(effect.stagger),         "0",       FOR("breathe"), TIME_FROM("0") },
	{ "channel-stagger", &key_time,      FIELD(effect.channel_stagger), "0",       FOR("breathe"), TIME_FROM("0") },

	{ "keys",            &key_keyframes, FIELD(effect.keys),                       FOR("keyframes") },
	{ "period",          &key_time,      FIELD(effect.period),          "2s",      FOR("keyframes"), TIME_FROM("1ms") },
	{ "easing",          &key_word,      FIELD(effect.easing),          "linear",  FOR("keyframes"), .choices = "linear|smooth|step" },
	{ "spread",          &key_real,      FIELD(effect.spread),          "0",       FOR("keyframes"), RANGE(UNIT_FRACTION, "0", "10000") },

	/* Each frame is parsed into a palette of its own. */
	{ "frame-N",         &key_frame,     .offset = 0,                              FOR("frames") },
	{ "frame-time",      &key_time,      FIELD(effect.frame_time),      "256ms",   FOR("frames"), TIME_FROM("1ms") },
	{ "advance",         &key_word,      FIELD(effect.advance),         "time",    FOR("frames"), .choices = "time|beat|line-in" },

	{ "density",         &key_real,      FIELD(effect.density),         "30%",     FOR("sparkle"), SHARE },
	{ "decay",           &key_time,      FIELD(effect.decay),           "1s",      FOR("sparkle"), TIME_FROM("1ms") },

	{ "value",           &key_real,      FIELD(effect.value),           "0%",      FOR("meter"), SHARE },
	{ "input",           &key_word,      FIELD(effect.input),           "none",    FOR("meter"), .choices = "none|level|left|right|bass|mid|treble" },
	{ "peak-hold",       &key_time,      FIELD(effect.peak_hold),       "0",       FOR("meter"), TIME_FROM("0") },

	{ "low",             &key_real,      FIELD(effect.low),             "40Hz",    FOR("spectrum"), RANGE(UNIT_HERTZ, "20Hz", "20kHz") },
	{ "high",            &key_real,      FIELD(effect.high),            "16kHz",   FOR("spectrum"), RANGE(UNIT_HERTZ, "20Hz", "20kHz") },

	{ "speed",           &key_real,      FIELD(effect.speed),           "1",       EVERY, RANGE(UNIT_FRACTION, "0.01", "100") },
	{ "brightness",      &key_real,      FIELD(effect.brightness),      "100%",    .scope = ANY_EFFECT | USE_PIXELS, SHARE },
	{ "repeat",          &key_count,     FIELD(effect.repeat),          "forever", EVERY, RANGE(UNIT_COUNT, "1", "1000000"), .special = "forever" },
	{ "modulate",        &key_word,      FIELD(effect.modulate),        "none",    EVERY, .choices = "none|level|bass|mid|treble|beat|line-in" },
	{ "depth",           &key_real,      FIELD(effect.depth),           "100%",    EVERY, SHARE },
	{ "offload",         &key_word,      FIELD(effect.offload),         "auto",    EVERY, .choices = "auto|never|require" },

	{ "priority",        &key_count,     FIELD(layer.priority),         "50",      .scope = ANY_LAYER, RANGE(UNIT_COUNT, "1", "100") },
	{ "duration",        &key_time,      FIELD(layer.duration),         "forever", .scope = ANY_LAYER, RANGE(UNIT_TIME, "0", "8760h"), .special = "forever" },
	{ "fade",            &key_time,      FIELD(layer.fade),             "0",       .scope = ANY_LAYER | USE_BASE | USE_ZONE, TIME_FROM("0") },
	{ "opacity",         &key_real,      FIELD(layer.opacity),          "100%",    .scope = ANY_LAYER, SHARE },
	{ "lease",           &key_boolean,   FIELD(layer.lease),            "no",      .scope = ANY_LAYER },
	{ "silence",         &key_time,      FIELD(layer.silence),          "0",       .scope = ANY_LAYER, TIME_FROM("0") },
	{ 0 },
};
/* clang-format on */

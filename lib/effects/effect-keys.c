/* A test checks docs/effects.md against this table. */
#include "lib/effects/effect-config.h"
#include "lib/value/color-value.h"

/* clang-format off */
#define RANGE(kind, lowest, highest) .unit = (kind), .min = (lowest), .max = (highest)
#define TIME_FROM(lowest) RANGE(UNIT_TIME, lowest, "24h")
#define SHARE RANGE(UNIT_FRACTION, "0%", "100%")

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

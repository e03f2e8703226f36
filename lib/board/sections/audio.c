#include "lib/board/sections/audio.h"

#include "lib/board/builder.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct audio_settings, member)
static const struct key keys[] = {
	{ "server",      &key_device, FIELD(server) },
	{ "source",      &key_device, FIELD(source),      AUDIO_DEFAULT_MONITOR },
	{ "gain",        &key_real,   FIELD(gain),        "auto",  RANGE(UNIT_DECIBELS, "-60dB", "60dB"), .special = "auto" },
	{ "noise-gate",  &key_real,   FIELD(noise_gate),  "-60dB", RANGE(UNIT_DECIBELS, "-120dB", "0dB") },
	{ "delay",       &key_time,   FIELD(delay),       "0",     RANGE(UNIT_TIME, "0", "2s") },
	{ "flash-limit", &key_count,  FIELD(flash_limit), "3",     RANGE(UNIT_COUNT, "1", "25"), .special = "off" },
	{ 0 },
};
/* clang-format on */

static void build(struct builder *builder, struct section_list *list)
{
	static const char *const keywords[] = { AUDIO_DEFAULT_MONITOR, AUDIO_NO_SOURCE };
	struct audio_settings *audio = list->data;

	single_section_build(builder, list);
	/* A file may write these in any letter case, but the audio code compares them exactly. */
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (text_equal(audio->source, keywords[i]))
			text_format(audio->source, sizeof(audio->source), "%s", keywords[i]);
}

const struct section_type audio_section = {
	.word = "audio",
	.data_size = sizeof(struct audio_settings),
	.keys = keys,
	.build = build,
	.print = single_section_print,
};

#include "lib/board/sections/daemon.h"

#include "lib/board/builder.h"

/* clang-format off */
#define FIELD(member) .offset = offsetof(struct daemon_settings, member)
static const struct key keys[] = {
	{ "fps",     &key_count, FIELD(fps),     "60",  RANGE(UNIT_COUNT, "1", "240") },
	{ "on-exit", &key_word,  FIELD(on_exit), "off", .choices = "off|keep" },
	{ "fade",    &key_time,  FIELD(fade),    "0",   RANGE(UNIT_TIME, "0", "24h") },
	{ 0 },
};
/* clang-format on */

const struct section_type daemon_section = {
	.word = "daemon",
	.data_size = sizeof(struct daemon_settings),
	.keys = keys,
	.build = single_section_build,
	.print = single_section_print,
};

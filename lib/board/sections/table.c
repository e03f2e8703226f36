#include "lib/board/sections/table.h"

#include "lib/effects/effect-config.h"

/* A row for each type of section, in the order in which they are built and printed. */
/* clang-format off */
#define TYPES(ROW) \
	ROW(daemon_section) \
	ROW(audio_section) \
	ROW(named_board_section) \
	ROW(chip_section) \
	ROW(led_section) \
	ROW(input_section) \
	ROW(zone_section) \
	ROW(palette_section) \
	ROW(effect_section) \
	ROW(cue_section) \
	ROW(scene_section)
/* clang-format on */

#define DECLARE(type) extern const struct section_type(type);
#define LIST(type) &(type),

TYPES(DECLARE)
const struct section_type *const section_types[] = { TYPES(LIST) };
const size_t section_type_count = ARRAY_SIZE(section_types);

const struct key *section_key_table(const struct section_type *type, size_t index)
{
	if (index == 0)
		return type->keys ?: effect_keys(NULL);
	return type->more_keys ? type->more_keys(index - 1) : NULL;
}

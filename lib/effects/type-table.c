#include "lib/effects/type-table.h"

/* A row for each `effect_NAME` that a file in types/ defines. */
#define TYPES(ROW) \
	ROW(effect_solid) \
	ROW(effect_breathe) \
	ROW(effect_keyframes) \
	ROW(effect_frames) \
	ROW(effect_sparkle) \
	ROW(effect_noise) \
	ROW(effect_text) \
	ROW(effect_meter) \
	ROW(effect_spectrum) \
	ROW(effect_sequence)

#define DECLARE(type) extern const struct effect_type type;
#define ADDRESS(type) &(type),

TYPES(DECLARE)

const struct effect_type *const effect_types[] = { TYPES(ADDRESS) NULL };

const struct effect_type *effect_find_type(const char *name)
{
	const struct effect_type *const *type = effect_types;

	while (*type && !text_equal(name, (*type)->name))
		type++;
	return *type;
}

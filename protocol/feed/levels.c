#include "protocol/feed/levels.h"

#include "lib/util/macros.h"

_Static_assert(offsetof(struct levels, beats) == LEVELS_VALUE_COUNT * sizeof(float),
               "the values come first, with nothing between them");

float levels_get(const struct levels *levels, size_t index)
{
	return *(const float *)(const void *)((const char *)levels + index * sizeof(float));
}

void levels_set(struct levels *levels, size_t index, float value)
{
	*(float *)(void *)((char *)levels + index * sizeof(float)) = value;
}

bool levels_at_rest(const struct levels *levels)
{
	if (levels->sound || levels->tempo > 0)
		return false;
	for (size_t i = 0; i < LEVELS_VALUE_COUNT; i++)
		if (levels_get(levels, i) > 0)
			return false;
	return true;
}

/* An exponential fall looks even to the eye. The subtraction makes it reach 0. */
float levels_release(float value)
{
	return MAX(value * 0.88F - 0.006F, 0.0F);
}

#include "lib/engine/scenes/times.h"

#include "lib/util/memory.h"

static size_t index_of(const struct seen_times *times, const char *input)
{
	size_t index = 0;

	while (index < times->count && !text_equal(times->items[index].input, input))
		index++;
	return index;
}

const struct seen_time *seen_times_find(const struct seen_times *times, const char *input)
{
	size_t index = index_of(times, input);

	return index < times->count ? &times->items[index] : NULL;
}

bool seen_times_note(struct seen_times *times, const char *input, int64_t occurrence)
{
	size_t index = index_of(times, input);

	if (index == times->count && occurrence == 0)
		return false;
	if (index == times->count)
		text_format(APPEND(times->items, times->count)->input, NAME_MAX_BYTES + 1, "%s",
		            input);

	struct seen_time *time = &times->items[index];

	time->holds = occurrence != 0;
	if (!time->holds || occurrence == time->occurrence)
		return false;
	time->occurrence = occurrence;
	return true;
}

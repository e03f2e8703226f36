/*
 * A shortest path, worked out from the last register backwards. Let cost[i] be the fewest bytes for
 * the registers from i on. A clean register costs nothing. At a dirty one a message starts, and if
 * it stops before `end` then
 *
 *     cost[i] = BURST_OVERHEAD + (end - i) + cost[end]
 *
 * So the best end is the one within reach that has the least end + cost[end], whatever i is. It
 * carries over from one register to the next, and is searched for anew once it is beyond max_data.
 */
#include "protocol/chips/burst.h"

#include <assert.h>

/* Of equally good ends this takes the farthest, for fewer messages. */
static size_t best_end(const size_t *cost, size_t nearest, size_t farthest)
{
	size_t best = farthest;

	for (size_t end = farthest; end-- > nearest;)
		if (end + cost[end] < best + cost[best])
			best = end;
	return best;
}

size_t burst_plan(const bool *dirty, size_t count, size_t max_data, struct burst *bursts)
{
	size_t cost[BURST_MAX_SPAN + 1];
	uint8_t sizes[BURST_MAX_SPAN];
	size_t end = count, planned = 0;

	assert(count <= BURST_MAX_SPAN && max_data > 0);

	cost[count] = 0;
	for (size_t i = count; i-- > 0;) {
		if (end - i > max_data)
			end = best_end(cost, i + 1, i + max_data);
		else if (i + 1 + cost[i + 1] < end + cost[end])
			end = i + 1;
		sizes[i] = (uint8_t)(end - i);
		cost[i] = dirty[i] ? BURST_OVERHEAD + sizes[i] + cost[end] : cost[i + 1];
	}

	for (size_t i = 0; i < count; i += dirty[i] ? sizes[i] : 1)
		if (dirty[i])
			bursts[planned++] = (struct burst){ (uint8_t)i, sizes[i] };
	return planned;
}

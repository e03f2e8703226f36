#include "protocol/chips/registers.h"

#include <string.h>

#include "protocol/chips/burst.h"

bool registers_differ(const struct registers *shadow, uint8_t first, const uint8_t *values,
                      size_t count)
{
	return memcmp(&shadow->value[first], values, count) != 0 ||
	       memchr(&shadow->sure[first], false, count);
}

void registers_doubt(struct registers *shadow)
{
	memset(shadow->sure, false, sizeof(shadow->sure));
}

static void send(struct link *link, uint8_t reg, const uint8_t *data, size_t size)
{
	if (!link->error)
		link->error = link->io->write(link->io, reg, data, size);
}

void link_sync(struct link *link, uint8_t first, const uint8_t *values, size_t count)
{
	struct registers *shadow = link->shadow;
	struct burst bursts[BURST_MAX_SPAN];
	bool dirty[BURST_MAX_SPAN];

	if (!registers_differ(shadow, first, values, count))
		return;

	for (size_t i = 0; i < count; i++)
		dirty[i] = !shadow->sure[first + i] || shadow->value[first + i] != values[i];
	size_t planned = burst_plan(dirty, count, link->max_data, bursts);

	for (size_t i = 0; i < planned; i++)
		send(link, first + bursts[i].offset, values + bursts[i].offset, bursts[i].size);
	memcpy(&shadow->value[first], values, count);
	memset(&shadow->sure[first], !link->error, count);
}

void link_set(struct link *link, uint8_t reg, uint8_t value)
{
	link_sync(link, reg, &value, 1);
}

void link_command(struct link *link, uint8_t reg, uint8_t value)
{
	send(link, reg, &value, 1);
}

void link_read(struct link *link, uint8_t first, uint8_t *values, size_t count)
{
	for (size_t done = 0; done < count && !link->error;) {
		size_t size = MIN(count - done, link->max_data);

		link->error =
			link->io->read(link->io, (uint8_t)(first + done), values + done, size);
		done += size;
	}
}

void link_wait(struct link *link, usec_t time)
{
	if (!link->error)
		link->io->wait(link->io, time);
}

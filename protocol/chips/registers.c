#include "protocol/chips/registers.h"

#include <string.h>

#include "protocol/chips/burst.h"

bool registers_differ(const struct registers *shadow, uint8_t first, const uint8_t *values,
                      size_t count)
{
	return memcmp(&shadow->value[first], values, count) != 0 ||
	       memchr(&shadow->sure[first], false, count);
}

void registers_mark_unsure(struct registers *shadow)
{
	memset(shadow->sure, false, sizeof(shadow->sure));
}

static void send(struct batch *batch, uint8_t reg, const uint8_t *data, size_t size)
{
	if (!batch->error)
		batch->error = batch->io->write(batch->io, reg, data, size);
}

void batch_sync(struct batch *batch, uint8_t first, const uint8_t *values, size_t count)
{
	struct registers *shadow = batch->shadow;
	struct burst bursts[BURST_MAX_SPAN];
	bool dirty[BURST_MAX_SPAN];

	if (!registers_differ(shadow, first, values, count))
		return;

	for (size_t i = 0; i < count; i++)
		dirty[i] = !shadow->sure[first + i] || shadow->value[first + i] != values[i];
	size_t planned = burst_plan(dirty, count, batch->max_data, bursts);

	for (size_t i = 0; i < planned; i++)
		send(batch, first + bursts[i].offset, values + bursts[i].offset, bursts[i].size);
	memcpy(&shadow->value[first], values, count);
	memset(&shadow->sure[first], !batch->error, count);
}

void batch_set(struct batch *batch, uint8_t reg, uint8_t value)
{
	batch_sync(batch, reg, &value, 1);
}

void batch_command(struct batch *batch, uint8_t reg, uint8_t value)
{
	send(batch, reg, &value, 1);
}

void batch_read(struct batch *batch, uint8_t first, uint8_t *values, size_t count)
{
	for (size_t done = 0; done < count && !batch->error;) {
		size_t size = MIN(count - done, batch->max_data);

		batch->error =
			batch->io->read(batch->io, (uint8_t)(first + done), values + done, size);
		done += size;
	}
}

void batch_wait(struct batch *batch, usec_t time)
{
	if (!batch->error)
		batch->io->wait(batch->io, time);
}

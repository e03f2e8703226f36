#include "lib/i2c/i2c-link.h"

#include <errno.h>

#include "lib/i2c/i2c-dev.h"
#include "lib/util/clock.h"

#define ARBITRATION_TRIES 4
#define SMBUS_BLOCK 32

/* Exactly one of `out` and `in` is set. */
struct message {
	uint8_t reg;
	const uint8_t *out;
	uint8_t *in;
	size_t size;
};

static int transfer(struct i2c_link *link, const struct message *message, size_t offset,
                    size_t size)
{
	struct transport *transport = link->transport;
	uint8_t reg = (uint8_t)(message->reg + offset);
	usec_t start = clock_now();
	int r = -EAGAIN;

	for (unsigned i = 0; i < ARBITRATION_TRIES && r == -EAGAIN; i++)
		r = message->in
		            ? transport->ops->read(transport, reg, message->in + offset, size)
		            : transport->ops->write(transport, reg, message->out + offset, size);
	link->traffic.busy += clock_now() - start;
	if (r < 0)
		return r;
	/* A read is two messages, so its address goes out twice. */
	link->traffic.messages += message->in ? 2 : 1;
	link->traffic.bytes += (message->in ? 3 : 2) + size;
	return 0;
}

static bool is_refusal(int error)
{
	return error == -EOPNOTSUPP || error == -EINVAL;
}

/*
 * An adapter tells its length limit only by refusing a message, before a byte has gone out. A burst
 * may be cut anywhere, so the rest goes in shorter ones, and the driver plans for those from now.
 */
static int send_message(struct i2c_link *link, const struct message *message)
{
	const struct transport_ops *ops = link->transport->ops;

	if (link->may_be_taken && ops->is_taken && ops->is_taken(link->transport))
		return I2C_LINK_TAKEN;
	link->may_be_taken = false;

	for (size_t offset = 0; offset < message->size;) {
		size_t size = MIN(message->size - offset, link->io.max_data);
		int r = transfer(link, message, offset, size);

		if (r == 0) {
			offset += size;
		} else if (is_refusal(r) && size > 1) {
			link->transport->max_data = size > SMBUS_BLOCK ? SMBUS_BLOCK : size / 2;
			link->io.max_data = link->transport->max_data;
		} else {
			link->traffic.errors++;
			return is_refusal(r) ? -EOPNOTSUPP : r;
		}
	}
	return 0;
}

static int link_write(struct chip_io *io, uint8_t reg, const uint8_t *data, size_t size)
{
	const struct message message = { .reg = reg, .out = data, .size = size };

	return send_message((struct i2c_link *)io, &message);
}

static int link_read(struct chip_io *io, uint8_t reg, uint8_t *data, size_t size)
{
	const struct message message = { .reg = reg, .in = data, .size = size };

	return send_message((struct i2c_link *)io, &message);
}

static void link_wait(struct chip_io *io UNUSED, usec_t time)
{
	i2c_link_sleep(time);
}

void i2c_link_sleep(usec_t time)
{
	struct timespec left = clock_to_timespec(time);

	while (nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

void i2c_link_open(struct i2c_link *link, struct transport *transport)
{
	link->transport = transport;
	link->io = (struct chip_io){ link_write, link_read, link_wait, transport->max_data };
}

void i2c_link_close(struct i2c_link *link)
{
	transport_close(link->transport);
	link->transport = NULL;
}

void i2c_link_limit(struct i2c_link *link, unsigned max_transfer)
{
	size_t most = link->transport->max_data;

	link->io.max_data = max_transfer ? MIN(max_transfer, most) : most;
}

bool i2c_link_is_stuck(int error)
{
	return error == -ETIMEDOUT || error == -EBUSY;
}

/* The kernel's Documentation/i2c/fault-codes.rst has the meanings. */
const char *i2c_link_explain(int error)
{
	if (i2c_is_unanswered(error))
		return "the chip does not answer; check its address, power and wiring";
	if (i2c_link_is_stuck(error))
		return "the bus is stuck; check the pull-ups, and what holds SDA or SCL low";
	if (is_refusal(error))
		return "the adapter cannot do a transfer that the chip needs";
	switch (error) {
	case -EAGAIN:
		return "arbitration is lost again and again; another master is on the bus";
	case -ESHUTDOWN:
		return "the adapter is suspended";
	case -ENODEV:
		return "the adapter is gone";
	default:
		return "a transfer failed";
	}
}

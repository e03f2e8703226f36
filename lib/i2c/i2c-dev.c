/*
 * Each address has a descriptor of its own, which carries both its I2C_SLAVE setting and its lock.
 * I2C_TIMEOUT and I2C_RETRIES are left alone, since they act on every user of the adapter.
 */
#include "lib/i2c/i2c-dev.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>

#include "lib/i2c/kernel-driver.h"
#include "lib/i2c/quirks.h"
#include "lib/util/memory.h"

struct i2c_dev {
	struct transport transport;
	int fd;
	uint8_t address;
	unsigned long functions;
	struct quirks quirks;
};

static int transfer_error(const struct i2c_dev *dev)
{
	return errno == ETIMEDOUT && dev->quirks.nak_is_timeout ? -ENXIO : -errno;
}

static int plain_transfer(const struct i2c_dev *dev, struct i2c_msg *messages, unsigned count)
{
	struct i2c_rdwr_ioctl_data arguments = { .msgs = messages, .nmsgs = count };
	int done = ioctl(dev->fd, I2C_RDWR, &arguments);

	if (done < 0)
		return transfer_error(dev);
	return (unsigned)done == count ? 0 : -EIO;
}

static int smbus_transfer(const struct i2c_dev *dev, uint8_t direction, uint8_t reg, unsigned kind,
                          union i2c_smbus_data *data)
{
	struct i2c_smbus_ioctl_data arguments = {
		.read_write = direction,
		.command = reg,
		.size = kind,
		.data = data,
	};

	return ioctl(dev->fd, I2C_SMBUS, &arguments) < 0 ? transfer_error(dev) : 0;
}

static int plain_write(const struct i2c_dev *dev, uint8_t reg, const uint8_t *data, size_t size)
{
	uint8_t bytes[1 + TRANSPORT_MAX_DATA];
	struct i2c_msg message = { .addr = dev->address,
		                   .len = (uint16_t)(1 + size),
		                   .buf = bytes };

	bytes[0] = reg;
	memcpy(bytes + 1, data, size);
	return plain_transfer(dev, &message, 1);
}

/* The I2C block write, because the SMBus one would put a count byte into the first register. */
static int smbus_write(const struct i2c_dev *dev, uint8_t reg, const uint8_t *data, size_t size)
{
	union i2c_smbus_data block = { .block = { (uint8_t)size } };

	if (size == 1 && (dev->functions & I2C_FUNC_SMBUS_WRITE_BYTE_DATA)) {
		block.byte = data[0];
		return smbus_transfer(dev, I2C_SMBUS_WRITE, reg, I2C_SMBUS_BYTE_DATA, &block);
	}
	if (size > I2C_SMBUS_BLOCK_MAX || !(dev->functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return -EOPNOTSUPP;
	memcpy(block.block + 1, data, size);
	return smbus_transfer(dev, I2C_SMBUS_WRITE, reg, I2C_SMBUS_I2C_BLOCK_DATA, &block);
}

static int plain_read(const struct i2c_dev *dev, uint8_t reg, uint8_t *data, size_t size)
{
	struct i2c_msg messages[] = {
		{ .addr = dev->address, .len = 1, .buf = &reg },
		{ .addr = dev->address, .flags = I2C_M_RD, .len = (uint16_t)size, .buf = data },
	};

	return plain_transfer(dev, messages, ARRAY_SIZE(messages));
}

/* A byte at a time: reads are few and short, and every SMBus adapter has this one. */
static int smbus_read(const struct i2c_dev *dev, uint8_t reg, uint8_t *data, size_t size)
{
	if (!(dev->functions & I2C_FUNC_SMBUS_READ_BYTE_DATA))
		return -EOPNOTSUPP;
	for (size_t i = 0; i < size; i++) {
		union i2c_smbus_data value = { 0 };
		int r = smbus_transfer(dev, I2C_SMBUS_READ, (uint8_t)(reg + i), I2C_SMBUS_BYTE_DATA,
		                       &value);

		if (r < 0)
			return r;
		data[i] = value.byte;
	}
	return 0;
}

/* An adapter's quirks do not show in I2C_FUNCS, so SMBus also gets what plain I2C has refused. */
static int i2c_dev_write(struct transport *transport, uint8_t reg, const uint8_t *data, size_t size)
{
	const struct i2c_dev *dev = (struct i2c_dev *)transport;
	int r = dev->functions & I2C_FUNC_I2C ? plain_write(dev, reg, data, size) : -EOPNOTSUPP;

	return r == -EOPNOTSUPP ? smbus_write(dev, reg, data, size) : r;
}

static int i2c_dev_read(struct transport *transport, uint8_t reg, uint8_t *data, size_t size)
{
	const struct i2c_dev *dev = (struct i2c_dev *)transport;
	int r = dev->functions & I2C_FUNC_I2C ? plain_read(dev, reg, data, size) : -EOPNOTSUPP;

	return r == -EOPNOTSUPP ? smbus_read(dev, reg, data, size) : r;
}

/*
 * Plain I2C comes first, because the FT260's and MCP2221's drivers put a data byte into a Quick
 * write. An adapter that does not offer Quick gets no empty message: not all of them refuse it.
 */
int i2c_dev_probe(struct transport *transport)
{
	const struct i2c_dev *dev = (struct i2c_dev *)transport;
	uint8_t nothing = 0;
	struct i2c_msg message = { .addr = dev->address, .buf = &nothing };

	if (!(dev->functions & I2C_FUNC_SMBUS_QUICK) && !dev->quirks.sends_empty)
		return -EOPNOTSUPP;
	if (dev->functions & I2C_FUNC_I2C)
		return plain_transfer(dev, &message, 1);
	return smbus_transfer(dev, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL);
}

bool i2c_is_unanswered(int error)
{
	return error == -ENXIO || error == -EREMOTEIO || error == -EIO;
}

static void i2c_dev_close(struct transport *transport)
{
	struct i2c_dev *dev = (struct i2c_dev *)transport;

	(void)close(dev->fd);
	free(dev);
}

static bool i2c_dev_is_taken(struct transport *transport)
{
	const struct i2c_dev *dev = (struct i2c_dev *)transport;

	return ioctl(dev->fd, I2C_SLAVE, (unsigned long)dev->address) < 0 && errno == EBUSY;
}

static const struct transport_ops i2c_dev_ops = {
	.write = i2c_dev_write,
	.read = i2c_dev_read,
	.close = i2c_dev_close,
	.is_taken = i2c_dev_is_taken,
};

static size_t max_data(unsigned long functions)
{
	if (functions & I2C_FUNC_I2C)
		return TRANSPORT_MAX_DATA;
	if (functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)
		return I2C_SMBUS_BLOCK_MAX;
	return functions & I2C_FUNC_SMBUS_WRITE_BYTE_DATA ? 1 : 0;
}

/*
 * I2C_SLAVE is the only call that looks for a kernel driver. It does not see other programs, so
 * each address is also a byte of the device node, locked by the open file description.
 */
static int claim(int fd, const char *node, uint8_t address, struct problem *problem)
{
	struct flock lock = { .l_type = F_WRLCK, .l_start = address, .l_len = 1 };

	if (ioctl(fd, I2C_SLAVE, (unsigned long)address) < 0) {
		if (errno != EBUSY)
			return problem_set(problem, -EIO, "cannot select 0x%02x on %s: %m", address,
			                   node);
		kernel_driver_describe(node, address, problem);
		return -EBUSY;
	}
	if (fcntl(fd, F_OFD_SETLK, &lock) == 0)
		return 0;
	if (errno == EAGAIN || errno == EACCES)
		return problem_set(problem, -EADDRINUSE, "another isledd is using 0x%02x on %s",
		                   address, node);
	return problem_set(problem, -ENOLCK, "cannot lock 0x%02x on %s: %m", address, node);
}

int i2c_dev_open(const char *node, uint8_t address, struct transport **ret, struct problem *problem)
{
	CLEANUP(close) int fd = open(node, O_RDWR | O_CLOEXEC | O_NOCTTY);
	unsigned long functions = 0;

	if (fd < 0 && (errno == EACCES || errno == EPERM))
		return problem_set(problem, -EACCES,
		                   "cannot open %s: %m; it takes root or the group that owns it",
		                   node);
	if (fd < 0)
		return problem_set(problem, -ENODEV, "cannot open %s: %m", node);
	if (ioctl(fd, I2C_FUNCS, &functions) < 0)
		return problem_set(problem, -ENOTTY, "%s is not an I2C adapter: %m", node);
	if (max_data(functions) == 0)
		return problem_set(problem, -EOPNOTSUPP,
		                   "%s can write a register neither by I2C nor by SMBus", node);

	int r = claim(fd, node, address, problem);

	if (r < 0)
		return r;

	struct i2c_dev *dev = NEW(struct i2c_dev, 1);

	*dev = (struct i2c_dev){
		.transport = { .ops = &i2c_dev_ops, .max_data = max_data(functions) },
		.fd = TAKE_FD(fd),
		.address = address,
		.functions = functions,
		.quirks = quirks_find(node),
	};
	if (dev->quirks.max_message)
		dev->transport.max_data = MIN(dev->transport.max_data, dev->quirks.max_message - 1);
	*ret = &dev->transport;
	return 0;
}

/*
 * Hands I2C and GPIO ioctls to the rig: one connection, one packet each way. The other end is
 * tests/system/harness/device.py.
 *
 * The sockets are used through syscall(). ThreadSanitizer would otherwise take them for
 * synchronisation between the threads under test, and miss their races.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include "tests/rig/preload.h"

#define I2C_TYPE 0x07
#define GPIO_TYPE 0xB4

/* The reply has the same form, with `result` and any output filled in. */
struct packet {
	struct {
		uint64_t inode;      /* of the descriptor that the ioctl is for */
		uint64_t connection; /* the inode of this connection */
		uint32_t request;
		int32_t result;
	} header;
	uint8_t body[16384];
};

struct call {
	int fd;
	struct sockaddr_un address;
	struct packet packet;
	size_t size; /* of the body */
};

/* The kernel's own view, which paths.c does not dress up. */
static struct statx examine(int fd)
{
	struct statx info = { 0 };

	(void)syscall(SYS_statx, fd, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &info);
	return info;
}

/* A node names its socket. A line request is a connection to its chip's. */
static bool find_device(struct call *call)
{
	struct statx info = examine(call->fd);
	socklen_t size = sizeof(call->address);

	call->packet.header.inode = info.stx_ino;
	call->address.sun_family = AF_UNIX;
	if (IS_NODE(info.stx_mode))
		return pread(call->fd, call->address.sun_path, sizeof(call->address.sun_path) - 1,
		             0) > 0;
	return syscall(SYS_getpeername, call->fd, &call->address, &size) == 0;
}

static void *put(struct call *call, const void *data, size_t size)
{
	uint8_t *place = call->packet.body + call->size;

	if (size > sizeof(call->packet.body) - call->size)
		return NULL;
	if (data)
		memcpy(place, data, size);
	call->size += size;
	return place;
}

/* On success, `keep` takes the connection if it is not NULL. */
static int exchange(struct call *call, int *keep)
{
	size_t size = sizeof(call->packet.header) + call->size;
	int fd = (int)syscall(SYS_socket, AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	int result = -ENODEV;

	if (fd < 0)
		return -errno;
	call->packet.header.connection = examine(fd).stx_ino;
	if (TEMP_FAILURE_RETRY(syscall(SYS_connect, fd, &call->address, sizeof(call->address))) ==
	            0 &&
	    syscall(SYS_sendto, fd, &call->packet, size, MSG_NOSIGNAL, NULL, 0) > 0 &&
	    TEMP_FAILURE_RETRY(syscall(SYS_read, fd, &call->packet, size)) > 0)
		result = call->packet.header.result;

	if (keep && result >= 0)
		*keep = fd;
	else
		(void)syscall(SYS_close, fd);
	return result;
}

static int gpio_ioctl(struct call *call, unsigned long request, uint8_t *argument)
{
	bool takes_lines = request == GPIO_GET_LINEHANDLE_IOCTL ||
	                   request == GPIO_GET_LINEEVENT_IOCTL || request == GPIO_V2_GET_LINE_IOCTL;
	size_t size = _IOC_SIZE(request);
	int lines = -1, result;

	put(call, argument, size);
	result = exchange(call, takes_lines ? &lines : NULL);
	if (result < 0)
		return result;

	memcpy(argument, call->packet.body, size);
	/* All three structures end with the new descriptor. */
	if (takes_lines)
		memcpy(argument + size - sizeof(lines), &lines, sizeof(lines));
	return result;
}

static int i2c_transfer(struct call *call, const struct i2c_rdwr_ioctl_data *transfer)
{
	const void *data[I2C_RDWR_IOCTL_MAX_MSGS];
	uint32_t count = transfer->nmsgs;
	int result;

	if (count == 0 || count > I2C_RDWR_IOCTL_MAX_MSGS)
		return -EINVAL;
	for (uint32_t i = 0; i < count; i++) {
		const struct i2c_msg *message = &transfer->msgs[i];
		uint16_t head[] = { message->addr, message->flags, message->len };

		if (!put(call, head, sizeof(head)))
			return -EINVAL;
		data[i] = put(call, message->buf, message->len);
		if (!data[i])
			return -EINVAL;
	}

	result = exchange(call, NULL);
	for (uint32_t i = 0; result >= 0 && i < count; i++)
		if ((transfer->msgs[i].flags & I2C_M_RD) && transfer->msgs[i].len > 0)
			memcpy(transfer->msgs[i].buf, data[i], transfer->msgs[i].len);
	return result;
}

/* The address from I2C_SLAVE belongs to the open file, so the file's offset keeps it. */
static int i2c_select(struct call *call, unsigned long address)
{
	uint32_t word = (uint32_t)address;
	int result;

	put(call, &word, sizeof(word));
	result = exchange(call, NULL);
	if (result == 0)
		(void)lseek(call->fd, (off_t)address, SEEK_SET);
	return result;
}

static int i2c_smbus(struct call *call, const struct i2c_smbus_ioctl_data *smbus)
{
	uint8_t head[] = {
		(uint8_t)lseek(call->fd, 0, SEEK_CUR),
		smbus->read_write,
		smbus->command,
		(uint8_t)smbus->size,
	};
	const void *data;
	int result;

	put(call, head, sizeof(head));
	data = put(call, smbus->data, sizeof(*smbus->data));
	result = exchange(call, NULL);
	if (result == 0 && smbus->data && smbus->read_write == I2C_SMBUS_READ)
		memcpy(smbus->data, data, sizeof(*smbus->data));
	return result;
}

static int i2c_ioctl(struct call *call, unsigned long request, void *argument)
{
	int result;

	switch (request) {
	case I2C_RDWR:
		return i2c_transfer(call, argument);
	case I2C_SMBUS:
		return i2c_smbus(call, argument);
	case I2C_SLAVE:
		return i2c_select(call, (unsigned long)argument);
	case I2C_FUNCS:
		result = exchange(call, NULL);
		if (result < 0)
			return result;
		*(unsigned long *)argument = (unsigned long)result;
		return 0;
	default:
		return exchange(call, NULL);
	}
}

static int rig_ioctl(int fd, unsigned long request, void *argument)
{
	struct call call = { .fd = fd, .packet.header.request = (uint32_t)request };

	if (!find_device(&call))
		return -ENOTTY;
	if (_IOC_TYPE(request) == I2C_TYPE)
		return i2c_ioctl(&call, request, argument);
	return gpio_ioctl(&call, request, argument);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int ioctl(int fd, unsigned long request, ...)
{
	va_list rest;
	void *argument;
	int result;

	va_start(rest, request);
	argument = va_arg(rest, void *);
	va_end(rest);

	if (_IOC_TYPE(request) != I2C_TYPE && _IOC_TYPE(request) != GPIO_TYPE)
		return NEXT(ioctl)(fd, request, argument);

	result = rig_ioctl(fd, request, argument);
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

/*
 * An I2C adapter that costs one system call a message, for LD_PRELOAD. Any plain file serves as its
 * node. Each write is logged in the file $ISLED_WIRE_LOG, which wire.py reads, and so is the number
 * of allocations that the process has made.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define LOG_ENTRIES 65536

struct entry {
	_Atomic int64_t nanoseconds; /* on CLOCK_MONOTONIC; set last */
	uint16_t address, size;
	uint8_t first_register;
	uint8_t lit; /* whether any data byte is not 0 */
	uint8_t padding[2];
};

static struct {
	_Atomic uint64_t messages, allocations;
	struct entry ring[LOG_ENTRIES];
} * wire_log;

__attribute__((constructor)) static void open_log(void)
{
	const char *path = getenv("ISLED_WIRE_LOG");
	int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;

	if (fd < 0 || ftruncate(fd, sizeof(*wire_log)) < 0)
		abort();
	wire_log = mmap(NULL, sizeof(*wire_log), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (wire_log == MAP_FAILED)
		abort();
	(void)close(fd);
}

static void log_write(const struct i2c_msg *message)
{
	struct entry *entry = &wire_log->ring[wire_log->messages++ % LOG_ENTRIES];
	struct timespec now;

	(void)clock_gettime(CLOCK_MONOTONIC, &now);
	entry->address = message->addr;
	entry->size = message->len;
	entry->first_register = message->buf[0];
	entry->lit = 0;
	for (size_t i = 1; i < message->len && !entry->lit; i++)
		entry->lit = message->buf[i] != 0;
	entry->nanoseconds = now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

/* Every register reads as the 8-bit address: the IS31FL3746A's ID, and no sign of a reset. */
static int transfer(const struct i2c_rdwr_ioctl_data *request)
{
	for (const struct i2c_msg *each = request->msgs; each < request->msgs + request->nmsgs;
	     each++) {
		if (each->flags & I2C_M_RD)
			memset(each->buf, each->addr << 1, each->len);
		else
			log_write(each);
	}
	return (int)request->nmsgs;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved. */
int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;

	va_start(arguments, request);
	void *argument = va_arg(arguments, void *);
	va_end(arguments);

	int result = request == I2C_RDWR ? transfer(argument) : 0;
	int real_result = (int)syscall(SYS_ioctl, fd, request, argument);

	if (request == I2C_FUNCS)
		*(unsigned long *)argument = I2C_FUNC_I2C;
	return request == I2C_RDWR || request == I2C_FUNCS || request == I2C_SLAVE ? result
	                                                                           : real_result;
}

/* NOLINTBEGIN: these are glibc's names. */

/* A plain file has the device number 0:0. An adapter that sysfs lacks would get short messages. */
char *realpath(const char *path, char *resolved)
{
	__typeof__(&realpath) next = (__typeof__(&realpath))dlsym(RTLD_NEXT, "realpath");
	bool is_adapter = strcmp(path, "/sys/dev/char/0:0/device") == 0;

	return next(is_adapter ? getenv("ISLED_WIRE_SYSFS") : path, resolved);
}

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static void *counted(void *memory)
{
	if (wire_log)
		wire_log->allocations++;
	return memory;
}

void *malloc(size_t size)
{
	return counted(__libc_malloc(size));
}

void *calloc(size_t count, size_t size)
{
	return counted(__libc_calloc(count, size));
}

void *realloc(void *memory, size_t size)
{
	return counted(__libc_realloc(memory, size));
}
/* NOLINTEND */

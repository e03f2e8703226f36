// SPDX-License-Identifier: GPL-2.0
/*
 * A board for the test guest: a plain I2C adapter, an SMBus-only one and a GPIO chip.
 *
 * Whatever is done to them becomes a request on /dev/isled-board, where tests/vm/board.py answers
 * from the chip models. One request is open at a time, so the models see messages, line changes
 * and sleep in their true order.
 */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/suspend.h>
#include <linux/uaccess.h>

#define MAX_DATA 512
#define PATIENCE (10 * HZ)

enum kind {
	KIND_WRITE,
	KIND_READ,
	KIND_LINE,
	KIND_POWER
};
enum bus {
	BUS_PLAIN,
	BUS_SMBUS
};

struct packet {
	u32 serial; /* an answer repeats it, so a late one is told from the next */
	u16 kind;
	u16 unit;  /* the bus or the line */
	u16 value; /* the address or the level; in an answer, an errno */
	u16 size;
	u8 data[MAX_DATA];
};

#define HEADER_SIZE offsetof(struct packet, data)

static DEFINE_MUTEX(turn);
static DEFINE_MUTEX(packet_lock);
static DECLARE_WAIT_QUEUE_HEAD(progress);
static struct packet packet;
static enum {
	IDLE,
	ASKED,
	TAKEN,
	ANSWERED
} stage;
static bool served;

static int request(enum kind kind, u16 unit, u16 value, u8 *data, u16 size)
{
	int r = -ETIMEDOUT;

	if (size > MAX_DATA)
		return -EOPNOTSUPP;
	mutex_lock(&turn);
	mutex_lock(&packet_lock);
	packet = (struct packet){ packet.serial + 1, kind, unit, value, size };
	if (size && kind == KIND_WRITE)
		memcpy(packet.data, data, size);
	stage = ASKED;
	mutex_unlock(&packet_lock);

	wake_up(&progress);
	wait_event_timeout(progress, stage == ANSWERED || !served, PATIENCE);

	mutex_lock(&packet_lock);
	if (stage == ANSWERED)
		r = -packet.value;
	else if (!served)
		r = -ENXIO;
	if (r == 0 && size && kind == KIND_READ)
		memcpy(data, packet.data, size);
	stage = IDLE;
	mutex_unlock(&packet_lock);
	mutex_unlock(&turn);
	return r;
}

static int plain_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		int r = request(message->flags & I2C_M_RD ? KIND_READ : KIND_WRITE, BUS_PLAIN,
		                message->addr, message->buf, message->len);

		if (r < 0)
			return r;
	}
	return count;
}

static u32 plain_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static int smbus_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
                          char direction, u8 command, int protocol, union i2c_smbus_data *data)
{
	u8 message[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	u8 *payload, size;

	if (protocol == I2C_SMBUS_QUICK)
		return request(KIND_WRITE, BUS_SMBUS, address, NULL, 0);
	if (protocol != I2C_SMBUS_BYTE_DATA && protocol != I2C_SMBUS_I2C_BLOCK_DATA)
		return -EOPNOTSUPP;
	payload = protocol == I2C_SMBUS_BYTE_DATA ? &data->byte : data->block + 1;
	size = protocol == I2C_SMBUS_BYTE_DATA ? 1 : data->block[0];
	if (size > I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;

	if (direction == I2C_SMBUS_READ)
		return request(KIND_WRITE, BUS_SMBUS, address, message, 1)
		               ?: request(KIND_READ, BUS_SMBUS, address, payload, size);
	memcpy(message + 1, payload, size);
	return request(KIND_WRITE, BUS_SMBUS, address, message, 1 + size);
}

static u32 smbus_functions(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_I2C_BLOCK;
}

static const struct i2c_algorithm algorithms[] = {
	[BUS_PLAIN] = { .master_xfer = plain_transfer, .functionality = plain_functions },
	[BUS_SMBUS] = { .smbus_xfer = smbus_transfer, .functionality = smbus_functions },
};

static struct i2c_adapter adapters[] = {
	{ .owner = THIS_MODULE, .algo = &algorithms[BUS_PLAIN], .nr = 7, .name = "board i2c" },
	{ .owner = THIS_MODULE, .algo = &algorithms[BUS_SMBUS], .nr = 8, .name = "board smbus" },
};

static const char *const line_names[] = { "SDB_A", "SDB_B", "INTB", "BUTTON" };
static unsigned long levels;

static int line_get(struct gpio_chip *chip, unsigned line)
{
	return test_bit(line, &levels);
}

static void line_set(struct gpio_chip *chip, unsigned line, int level)
{
	assign_bit(line, &levels, level);
	request(KIND_LINE, line, level, NULL, 0);
}

static int line_make_input(struct gpio_chip *chip, unsigned line)
{
	return 0;
}

static int line_make_output(struct gpio_chip *chip, unsigned line, int level)
{
	line_set(chip, line, level);
	return 0;
}

/* SDB has a pull-down, so a chip shuts down when its line is let go. */
static void line_release(struct gpio_chip *chip, unsigned line)
{
	if (str_has_prefix(line_names[line], "SDB"))
		line_set(chip, line, 0);
}

static void edge_ignore(struct irq_data *data)
{
}

static int edge_choose(struct irq_data *data, unsigned type)
{
	return 0;
}

static const struct irq_chip edges = {
	.name = "board",
	.irq_mask = edge_ignore,
	.irq_unmask = edge_ignore,
	.irq_set_type = edge_choose,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct miscdevice server;

static struct gpio_chip lines = {
	.label = "board",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = ARRAY_SIZE(line_names),
	.names = line_names,
	.can_sleep = true,
	.get = line_get,
	.set = line_set,
	.direction_input = line_make_input,
	.direction_output = line_make_output,
	.free = line_release,
	.irq = { .chip = (struct irq_chip *)&edges,
	         .handler = handle_simple_irq,
	         .threaded = true },
};

/* The server drives an input with ioctl(fd, DRIVE_LINE, line << 1 | level). */
#define DRIVE_LINE _IO('L', 0)

static long server_ioctl(struct file *file, unsigned command, unsigned long argument)
{
	unsigned line = argument >> 1, level = argument & 1, irq;

	if (command != DRIVE_LINE || line >= lines.ngpio)
		return -EINVAL;
	if (test_bit(line, &levels) == level)
		return 0;
	assign_bit(line, &levels, level);
	irq = irq_find_mapping(lines.irq.domain, line);
	if (irq &&
	    irq_get_trigger_type(irq) & (level ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
		handle_nested_irq(irq);
	return 0;
}

static int server_open(struct inode *inode, struct file *file)
{
	served = true;
	return 0;
}

static int server_release(struct inode *inode, struct file *file)
{
	served = false;
	wake_up(&progress);
	return 0;
}

static ssize_t server_read(struct file *file, char __user *buffer, size_t size, loff_t *offset)
{
	if (wait_event_interruptible(progress, stage == ASKED))
		return -ERESTARTSYS;
	mutex_lock(&packet_lock);
	size = min(size, HEADER_SIZE + packet.size);
	if (copy_to_user(buffer, &packet, size))
		size = -EFAULT;
	else if (stage == ASKED)
		stage = TAKEN;
	mutex_unlock(&packet_lock);
	return size;
}

static ssize_t server_write(struct file *file, const char __user *buffer, size_t size,
                            loff_t *offset)
{
	struct packet answer = {};

	if (size > sizeof(answer) || copy_from_user(&answer, buffer, size))
		return -EINVAL;
	mutex_lock(&packet_lock);
	if (stage == TAKEN && answer.serial == packet.serial) {
		packet = answer;
		stage = ANSWERED;
	}
	mutex_unlock(&packet_lock);
	wake_up(&progress);
	return size;
}

static const struct file_operations server_operations = {
	.owner = THIS_MODULE,
	.open = server_open,
	.release = server_release,
	.read = server_read,
	.write = server_write,
	.unlocked_ioctl = server_ioctl,
};

static struct miscdevice server = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "isled-board",
	.fops = &server_operations,
};

/* The chips' supply is off during sleep. Both notices come while the server is not frozen. */
static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event == PM_SUSPEND_PREPARE || event == PM_POST_SUSPEND)
		request(KIND_POWER, 0, event == PM_POST_SUSPEND, NULL, 0);
	return NOTIFY_OK;
}

static struct notifier_block sleep_notifier = { .notifier_call = on_sleep };

/* It is never unloaded, and a guest in which it fails is of no further use. */
static int __init board_init(void)
{
	int r = misc_register(&server);

	lines.parent = server.this_device;
	r = r ?: gpiochip_add_data(&lines, NULL);
	r = r ?: i2c_add_numbered_adapter(&adapters[BUS_PLAIN]);
	r = r ?: i2c_add_numbered_adapter(&adapters[BUS_SMBUS]);
	return r ?: register_pm_notifier(&sleep_notifier);
}

module_init(board_init);
MODULE_DESCRIPTION("A board for testing isled");
MODULE_LICENSE("GPL");

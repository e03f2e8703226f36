/*
 * kernel-led = NAME: an LED in /sys/class/leds, which lasts while we hold /dev/uleds open. See the
 * kernel's Documentation/leds/uleds.rst.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/uleds.h>
#include <string.h>

#include "daemon/sources/probe.h"
#include "lib/util/descriptor.h"

#define ULEDS "/dev/uleds"

struct kernel_led {
	struct probe *probe;
	sd_event_source *brightness; /* NULL while there is no LED */
	unsigned failures;
};

struct registration {
	bool is_needed;
	int fd, error;
};

static void prepare_registration(struct source *source, void *data)
{
	const struct kernel_led *led = source->data;

	*(struct registration *)data =
		(struct registration){ .is_needed = !led->brightness, .fd = -1 };
}

static void register_led(const char *name, void *data)
{
	struct uleds_user_dev led = { .max_brightness =
		                              (int)source_kind_info(SOURCE_KERNEL_LED)->max };
	CLEANUP(free) char *folder = xasprintf("/sys/class/leds/%s", name);
	struct registration *registration = data;

	if (!registration->is_needed)
		return;
	/* The kernel would silently give ours another name. */
	if (access(folder, F_OK) == 0) {
		registration->error = -EEXIST;
		return;
	}
	text_format(led.name, sizeof(led.name), "%s", name);
	registration->fd = open(ULEDS, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (registration->fd < 0 || write(registration->fd, &led, sizeof(led)) < 0)
		registration->error = -errno;
}

static void clear_registration(void *data)
{
	closep(&((struct registration *)data)->fd);
}

static const char *explain(int error)
{
	switch (error) {
	case -ENOENT:
	case -ENODEV:
		return "there is no " ULEDS
		       "; it takes a kernel with CONFIG_LEDS_USER, and 'modprobe uleds'";
	case -EACCES:
		return "the daemon's user may not open " ULEDS;
	case -EPERM:
		return "the service may not open " ULEDS
		       "; if uleds was loaded after it, restart isled";
	case -EEXIST:
		return "/sys/class/leds has that name already";
	default:
		return strerror(-error);
	}
}

static void fail(struct source *source, int error)
{
	struct kernel_led *led = source->data;

	source_set_unknown(source, "cannot offer the LED %s: %s", source->text, explain(error));
	probe_watch(led->probe, ULEDS);
	if (error != -ENOENT && error != -EACCES)
		probe_run_in(led->probe, source_retry_delay(&led->failures));
}

static int on_brightness(sd_event_source *io UNUSED, int fd, uint32_t events UNUSED, void *userdata)
{
	struct source *source = userdata;
	struct kernel_led *led = source->data;
	int brightness;
	ssize_t size = read(fd, &brightness, sizeof(brightness));

	if (size == sizeof(brightness)) {
		source_set(source, SOURCE_PART_VALUE, "%d", brightness);
	} else if (size >= 0 || errno != EAGAIN) {
		led->brightness = sd_event_source_disable_unref(led->brightness);
		fail(source, -EIO);
	}
	return 0;
}

static void take_registration(struct source *source, void *data)
{
	struct kernel_led *led = source->data;
	struct registration *registration = data;
	int r = registration->error;

	if (!registration->is_needed)
		return;
	if (r >= 0)
		r = descriptor_watch(source->host->event, TAKE_FD(registration->fd), EPOLLIN,
		                     on_brightness, source, &led->brightness);
	if (r < 0) {
		fail(source, r);
		return;
	}
	led->failures = 0;
	probe_watch(led->probe, NULL);
	source_set(source, SOURCE_PART_VALUE, "0");
}

static int start(struct source *source)
{
	static const struct probe_type registrar = { sizeof(struct registration),
		                                     prepare_registration, register_led,
		                                     take_registration, clear_registration };
	struct kernel_led *led = source->data;
	int r = probe_new(source, &registrar, &led->probe);

	if (r >= 0)
		probe_watch(led->probe, ULEDS);
	return r;
}

static void stop(struct source *source)
{
	struct kernel_led *led = source->data;

	sd_event_source_disable_unref(led->brightness);
	probe_free(led->probe);
}

const struct source_type kernel_led_source = { sizeof(struct kernel_led), .start = start,
	                                       .stop = stop };

#include "daemon/output/kernel/device.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/output/kernel/loan.h"
#include "lib/util/attribute.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

/* A trigger's files appear with it, and udev then needs a moment to give them to us. */
#define ACCESS_TIMEOUT (10 * USEC_PER_SEC)
#define ACCESS_POLL (10 * USEC_PER_MSEC)

#define TEXT_SIZE (LED_CLASS_MAX_COLORS * sizeof(" 4294967295"))

static int fail(const struct led_device *device, const char *file, int error,
                struct problem *problem)
{
	const char *advice =
		error == -EBUSY
			? "; the kernel keeps this LED for itself, as in a multicolour group"
		: error == -EACCES || error == -EROFS
			? "; if this lasts, restart isled.service to get access"
			: "";

	device->traffic->errors++;
	return problem_set(problem, error, "%s/%s: %s%s", device->folder, file, strerror(-error),
	                   advice);
}

static int put(struct led_device *device, const char *file, const char *text,
               struct problem *problem)
{
	int r = attribute_write(device->folder, file, text);

	device->traffic->writes++;
	device->traffic->bytes += strlen(text);
	if (r >= 0)
		return 0;
	device->is_known = false;
	return fail(device, file, r, problem);
}

static int put_numbers(struct led_device *device, const char *file, const unsigned *numbers,
                       size_t count, struct problem *problem)
{
	char text[TEXT_SIZE] = "";

	for (size_t i = 0; i < count; i++)
		text_append(text, sizeof(text), "%u%c", numbers[i], i + 1 < count ? ' ' : '\n');
	return put(device, file, text, problem);
}

static int put_number(struct led_device *device, const char *file, unsigned number,
                      struct problem *problem)
{
	return put_numbers(device, file, &number, 1, problem);
}

static struct led_triggers read_triggers(const struct led_device *device)
{
	CLEANUP(free) char *list = attribute_read(device->folder, "trigger");

	return led_triggers_parse(list);
}

static int take_over(struct led_device *device, struct problem *problem)
{
	CLEANUP(free) char *colors = attribute_read(device->folder, "multi_index");
	CLEANUP(free) char *max = attribute_read(device->folder, "max_brightness");

	if (!max)
		return fail(device, "max_brightness", -errno, problem);
	if (!led_emitters_parse(max, colors, &device->emitters))
		return problem_set(
			problem, -EINVAL,
			"%s is not an LED: its max_brightness or multi_index makes no sense",
			device->folder);

	int r = attribute_check_writable(device->folder, "brightness");

	if (r < 0)
		return fail(device, "brightness", r, problem);
	device->triggers = read_triggers(device);
	r = loan_take(device->folder, device->inode, &device->triggers, &device->loan);
	return r < 0 ? fail(device, "trigger", r, problem) : 0;
}

static void reset(struct led_device *device)
{
	free(device->loan);
	free(device->folder);
	*device = (struct led_device){ .pattern = device->pattern, .traffic = device->traffic };
}

int device_find(struct led_device *device, struct problem *problem)
{
	struct stat status;

	if (device->loan && stat(device->folder, &status) == 0 && status.st_ino == device->inode)
		return 0;
	if (device->loan)
		loan_forget(device->inode);
	reset(device);
	device->folder = attribute_find_folder(device->pattern);

	int r = stat(device->folder, &status) < 0 ? -errno : 0;

	if (r == -ENOENT)
		return problem_set(problem, -ENODEV, "there is no LED at %s", device->folder);
	if (r < 0)
		return fail(device, "", r, problem);
	device->inode = status.st_ino;
	return take_over(device, problem);
}

static bool is_multicolor(const struct led_device *device)
{
	return device->emitters.count > 0;
}

static bool is_dark(const unsigned levels[LED_CLASS_MAX_COLORS])
{
	static const unsigned dark[LED_CLASS_MAX_COLORS];

	return memcmp(levels, dark, sizeof(dark)) == 0;
}

static bool is_trigger(enum blinker blinker)
{
	return blinker == BLINKER_TIMER || blinker == BLINKER_PATTERN;
}

/* A multicolour device keeps `brightness` at its maximum, so that a colour is one write. */
static unsigned lit_brightness(const struct led_device *device)
{
	return is_multicolor(device) ? device->emitters.max : device->levels[0];
}

static int put_levels(struct led_device *device, const unsigned *levels, struct problem *problem)
{
	bool was_known = device->is_known;
	int r = 0;

	if (was_known && memcmp(levels, device->levels, sizeof(device->levels)) == 0)
		return 0;
	memcpy(device->levels, levels, sizeof(device->levels));
	device->is_known = true;
	if (is_multicolor(device))
		r = put_numbers(device, "multi_intensity", levels, device->emitters.count, problem);
	if (r < 0 || (is_multicolor(device) && was_known))
		return r;
	return put_number(device, "brightness", lit_brightness(device), problem);
}

/*
 * Some drivers run `timer` in hardware, so it comes first. A multicolour device prefers `pattern`,
 * because a new colour can end the timer's blink.
 */
static enum blinker choose_blinker(const struct led_device *device)
{
	const struct led_triggers *triggers = &device->triggers;

	if (device->triggers_failed || (!triggers->has_timer && !triggers->has_pattern))
		return BLINKER_WORKER;
	if (triggers->has_pattern && (is_multicolor(device) || !triggers->has_timer))
		return BLINKER_PATTERN;
	return BLINKER_TIMER;
}

/* The levels come before the trigger, since `timer` blinks at the brightness that it finds. */
static int change_blinker(struct led_device *device, enum blinker blinker, const unsigned *levels,
                          struct problem *problem)
{
	int r = 0;

	if (is_trigger(device->blinker)) {
		device->is_known = false;
		r = put(device, "trigger", "none", problem);
	}
	if (r >= 0)
		r = put_levels(device, levels, problem);
	if (r >= 0 && is_trigger(blinker))
		r = put(device, "trigger", blinker == BLINKER_TIMER ? "timer" : "pattern", problem);
	if (r < 0)
		return r;
	device->blinker = blinker;
	device->is_blinking = false;
	device->since = clock_now();
	return 0;
}

bool device_awaits_access(const struct led_device *device)
{
	if (!is_trigger(device->blinker) || device->is_blinking)
		return false;
	if (device->blinker == BLINKER_PATTERN)
		return attribute_check_writable(device->folder, "pattern") < 0;
	return attribute_check_writable(device->folder, "delay_on") < 0 ||
	       attribute_check_writable(device->folder, "delay_off") < 0;
}

/* Returns whether the worker's own blink is in its lit half. */
static bool follow_blink(const struct led_device *device, usec_t now, usec_t *next)
{
	usec_t on = device->blink.on_ms * USEC_PER_MSEC;
	usec_t turn = on + device->blink.off_ms * USEC_PER_MSEC,
	       time = (now - device->since) % turn;

	*next = MIN(*next, now - time + (time < on ? on : turn));
	return time < on;
}

int device_show(struct led_device *device, const uint8_t rgb[3], struct kernel_blink blink,
                usec_t *next, struct problem *problem)
{
	unsigned levels[LED_CLASS_MAX_COLORS];
	usec_t now = clock_now();

	if (now - device->since > ACCESS_TIMEOUT && device_awaits_access(device)) {
		log_warning("%s: cannot write the files of its trigger, so isledd blinks it",
		            device->folder);
		device->triggers_failed = true;
	}
	led_emitters_mix(&device->emitters, rgb, levels);

	enum blinker blinker =
		blink.on_ms == 0 || is_dark(levels) ? BLINKER_NONE : choose_blinker(device);
	bool has_new_levels = memcmp(levels, device->levels, sizeof(levels)) != 0;
	bool loses_timer = has_new_levels && blinker == BLINKER_TIMER && is_multicolor(device);
	/* A mono device has its level in the pattern. */
	bool has_new_pattern =
		has_new_levels && blinker == BLINKER_PATTERN && !is_multicolor(device);
	int r;

	if (has_new_pattern || memcmp(&blink, &device->blink, sizeof(blink)) != 0) {
		device->is_blinking = false;
		device->since = now;
	}
	device->blink = blink;
	if (blinker != device->blinker || !device->is_known || loses_timer) {
		r = change_blinker(device, blinker, levels, problem);
	} else {
		if (blinker == BLINKER_WORKER && device->is_blinking &&
		    !follow_blink(device, now, next))
			memset(levels, 0, sizeof(levels));
		r = put_levels(device, levels, problem);
	}
	if (r >= 0 && device->blinker != BLINKER_NONE && !device->is_blinking)
		*next = MIN(*next, now + ACCESS_POLL);
	return r;
}

/* Each new delay turns the LED over. A delay_on of 0 darkens it, so that it then starts lit. */
static int start_timer(struct led_device *device, struct problem *problem)
{
	int r = put_number(device, "delay_off", device->blink.off_ms, problem);

	if (r >= 0)
		r = put_number(device, "delay_on", 0, problem);
	return r < 0 ? r : put_number(device, "delay_on", device->blink.on_ms, problem);
}

/* Pairs of a brightness and a time. A time of 0 jumps to the next pair, where others would ramp. */
static int start_pattern(struct led_device *device, struct problem *problem)
{
	unsigned lit = lit_brightness(device);
	unsigned pairs[] = { lit, device->blink.on_ms, lit, 0, 0, device->blink.off_ms, 0, 0 };

	return put_numbers(device, "pattern", pairs, ARRAY_SIZE(pairs), problem);
}

int device_start_blink(struct led_device *device, usec_t now, struct problem *problem)
{
	int r = device->blinker == BLINKER_TIMER     ? start_timer(device, problem)
	        : device->blinker == BLINKER_PATTERN ? start_pattern(device, problem)
	                                             : 0;

	device->is_blinking = r >= 0;
	device->since = now;
	return r;
}

void device_forget(struct led_device *device)
{
	struct problem unused;

	if (!device->loan)
		return;
	if (!is_trigger(device->blinker) && strcmp(read_triggers(device).active, "none") != 0)
		(void)put(device, "trigger", "none", &unused);
	device->is_known = false;
}

void device_release(struct led_device *device, bool keep_light)
{
	bool stays = keep_light && device->blinker != BLINKER_WORKER && !is_dark(device->levels);
	struct problem unused;

	if (device->loan && !stays) {
		if (is_trigger(device->blinker))
			(void)put(device, "trigger", "none", &unused);
		(void)put_number(device, "brightness", 0, &unused);
		loan_give_back(device->folder, device->inode, device->loan);
	}
	reset(device);
}

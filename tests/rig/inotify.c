/*
 * libsystemd 249, the oldest that meson accepts, uses an inotify source after its callback has
 * freed it. Later versions do not, so the rig aborts a program that relies on them.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <systemd/sd-event.h>

/* NEXT() would miss the library in a program that has loaded it with dlopen(). */
#define REAL(function) \
	((__typeof__(&(function)))dlsym(dlopen("libsystemd.so.0", RTLD_LAZY), #function))

/* Only the loop's thread has such sources. */
static struct watch {
	struct watch *next;
	sd_event_source *source;
	sd_event_inotify_handler_t callback;
} * watches;
static _Thread_local sd_event_source *dispatched;

static struct watch *find(const sd_event_source *source)
{
	struct watch *watch = watches;

	while (watch && watch->source != source)
		watch = watch->next;
	return watch;
}

static int dispatch(sd_event_source *source, const struct inotify_event *event, void *userdata)
{
	dispatched = source;

	int result = find(source)->callback(source, event, userdata);

	dispatched = NULL;
	return result;
}

static sd_event_source *check_release(sd_event_source *source)
{
	if (source && source == dispatched) {
		(void)fputs("rig: an inotify source is freed in its own callback\n", stderr);
		abort();
	}
	return source;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int sd_event_add_inotify(sd_event *event, sd_event_source **ret, const char *path, uint32_t mask,
                         sd_event_inotify_handler_t callback, void *userdata)
{
	int result = REAL(sd_event_add_inotify)(event, ret, path, mask, dispatch, userdata);

	if (result < 0)
		return result;

	struct watch *watch = find(*ret);

	if (!watch) {
		watch = malloc(sizeof(*watch));
		if (!watch)
			abort();
		*watch = (struct watch){ .next = watches, .source = *ret };
		watches = watch;
	}
	watch->callback = callback;
	return result;
}

sd_event_source *sd_event_source_unref(sd_event_source *source)
{
	return REAL(sd_event_source_unref)(check_release(source));
}

sd_event_source *sd_event_source_disable_unref(sd_event_source *source)
{
	return REAL(sd_event_source_disable_unref)(check_release(source));
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

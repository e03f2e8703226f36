#include "daemon/service/logind.h"

#include <fcntl.h>

#include "daemon/service/resume.h"
#include "lib/util/log.h"
#include "lib/util/memory.h"

#define LOGIND_NAME "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define LOGIND_MANAGER "org.freedesktop.login1.Manager"

#define ONLY_THE_HOOK "only the system-sleep hook makes sleep wait for the lights"

enum phase {
	PHASE_UNKNOWN, /* we may have been started in the middle of a sleep */
	PHASE_AWAKE,
	PHASE_PREPARING, /* logind waits for our lock */
	PHASE_ASLEEP,
};

struct logind {
	sd_bus *bus; /* or NULL */
	struct logind_events events;
	void *userdata;

	sd_bus_slot *sleep_match, *shutdown_match, *owner_match, *lock_request;
	int lock;
	enum phase phase;
	unsigned preparations; /* under way; one for a sleep that failed may outlast it */
	bool shutting_down;
	struct resume_watch *resume_watch;
};

static bool sleep_is_announced(const struct logind *logind)
{
	return logind->phase == PHASE_PREPARING || logind->phase == PHASE_ASLEEP;
}

static void begin_sleep(struct logind *logind)
{
	if (sleep_is_announced(logind))
		return;
	logind->phase = PHASE_PREPARING;
	logind->preparations++;
	logind->events.suspend(logind->userdata);
}

static void end_sleep(struct logind *logind)
{
	resume_watch_forget(logind->resume_watch);
	logind->phase = PHASE_AWAKE;
	logind->events.resume(logind->userdata);
}

static void release_lock(struct logind *logind)
{
	logind->lock_request = sd_bus_slot_unref(logind->lock_request);
	closep(&logind->lock);
	logind->lock = -1;
}

static int on_lock(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);
	struct logind *logind = userdata;
	int fd;

	logind->lock_request = sd_bus_slot_unref(logind->lock_request);
	if (!sd_bus_is_open(logind->bus))
		return 1;
	if (sd_bus_error_has_name(refusal, LOGIND_NAME ".OperationInProgress"))
		begin_sleep(logind); /* we missed the announcement */
	else if (sd_bus_error_has_name(refusal, SD_BUS_ERROR_SERVICE_UNKNOWN))
		log_debug("there is no logind, so " ONLY_THE_HOOK);
	else if (refusal) /* logind refuses wherever there is no polkit */
		log_info("logind gave no delay lock (%s), so " ONLY_THE_HOOK,
		         refusal->message ?: refusal->name);
	else if (sd_bus_message_read(reply, "h", &fd) > 0)
		logind->lock = fcntl(fd, F_DUPFD_CLOEXEC, 3); /* the message owns the original */
	return 1;
}

static void take_lock(struct logind *logind)
{
	int r;

	if (logind->lock >= 0 || logind->lock_request)
		return;
	r = sd_bus_call_method_async(logind->bus, &logind->lock_request, LOGIND_NAME, LOGIND_PATH,
	                             LOGIND_MANAGER, "Inhibit", on_lock, logind, "ssss", "sleep",
	                             "isled", "Setting the lights for sleep", "delay");
	if (r < 0)
		log_errno(r, "cannot ask logind for a delay lock");
}

static int on_prepare_for_sleep(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	struct logind *logind = userdata;
	int starting;

	if (sd_bus_message_read(signal, "b", &starting) <= 0)
		return 0;
	if (starting) {
		begin_sleep(logind);
		return 0;
	}
	if (logind->phase != PHASE_AWAKE)
		end_sleep(logind);
	take_lock(logind);
	return 0;
}

static int on_prepare_for_shutdown(sd_bus_message *signal, void *userdata,
                                   sd_bus_error *error UNUSED)
{
	struct logind *logind = userdata;
	int starting;

	if (sd_bus_message_read(signal, "b", &starting) > 0)
		logind->shutting_down = starting;
	return 0;
}

static void lose_logind(struct logind *logind)
{
	release_lock(logind);
	if (sleep_is_announced(logind))
		end_sleep(logind); /* nobody is left to tell us when it is over */
}

static int on_owner_changed(sd_bus_message *signal, void *userdata, sd_bus_error *error UNUSED)
{
	const char *name, *old_owner, *new_owner;
	struct logind *logind = userdata;

	if (sd_bus_message_read(signal, "sss", &name, &old_owner, &new_owner) <= 0)
		return 0;
	if (old_owner[0])
		lose_logind(logind);
	if (new_owner[0])
		take_lock(logind);
	return 0;
}

/* Only logind ends a sleep that it announced, since the system may go on to hibernate. */
static void on_kernel_resumed(void *logind)
{
	if (!sleep_is_announced(logind))
		end_sleep(logind);
}

/* The filter in access.c keeps forged signals away from these matches. */
static int watch_logind(struct logind *logind)
{
	int r;

	r = sd_bus_match_signal_async(logind->bus, &logind->sleep_match, LOGIND_NAME, LOGIND_PATH,
	                              LOGIND_MANAGER, "PrepareForSleep", on_prepare_for_sleep, NULL,
	                              logind);
	if (r < 0)
		return r;
	r = sd_bus_match_signal_async(logind->bus, &logind->shutdown_match, LOGIND_NAME,
	                              LOGIND_PATH, LOGIND_MANAGER, "PrepareForShutdown",
	                              on_prepare_for_shutdown, NULL, logind);
	if (r < 0)
		return r;
	return sd_bus_add_match_async(logind->bus, &logind->owner_match,
	                              "type='signal',sender='org.freedesktop.DBus',"
	                              "interface='org.freedesktop.DBus',member='NameOwnerChanged',"
	                              "arg0='" LOGIND_NAME "'",
	                              on_owner_changed, NULL, logind);
}

static void unwatch_logind(struct logind *logind)
{
	logind->sleep_match = sd_bus_slot_unref(logind->sleep_match);
	logind->shutdown_match = sd_bus_slot_unref(logind->shutdown_match);
	logind->owner_match = sd_bus_slot_unref(logind->owner_match);
	logind->bus = sd_bus_unref(logind->bus);
}

DEFINE_CLEANUP(struct logind *, logind_free)

int logind_new(sd_event *event, const struct logind_events *events, void *userdata,
               struct logind **ret)
{
	CLEANUP(logind_free) struct logind *logind = NEW(struct logind, 1);

	*logind = (struct logind){ .events = *events, .userdata = userdata, .lock = -1 };

	int r = resume_watch_new(event, on_kernel_resumed, logind, &logind->resume_watch);

	if (r >= 0)
		*ret = TAKE(logind);
	return r;
}

int logind_set_bus(struct logind *logind, sd_bus *bus)
{
	lose_logind(logind);
	unwatch_logind(logind);
	if (!bus)
		return 0;
	logind->bus = sd_bus_ref(bus);
	/* A shutdown may take the bus away first, but it brings no new one. */
	logind->shutting_down = false;

	int r = watch_logind(logind);

	if (r >= 0)
		take_lock(logind);
	return r;
}

void logind_free(struct logind *logind)
{
	if (!logind)
		return;
	release_lock(logind);
	unwatch_logind(logind);
	resume_watch_free(logind->resume_watch);
	free(logind);
}

void logind_allow_sleep(struct logind *logind)
{
	if (logind->preparations > 0)
		logind->preparations--;
	if (logind->preparations > 0 || logind->phase != PHASE_PREPARING)
		return;
	logind->phase = PHASE_ASLEEP;
	release_lock(logind);
}

bool logind_is_shutting_down(const struct logind *logind)
{
	return logind->shutting_down;
}

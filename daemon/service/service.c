/* The service's life: it joins the bus and takes its name, as often as the bus comes. */
#include "daemon/service/service.h"

#include <string.h>

#include "daemon/service/access.h"
#include "daemon/service/backlog.h"
#include "daemon/service/connection.h"
#include "daemon/service/logind.h"
#include "daemon/service/objects.h"
#include "lib/util/log.h"
#include "lib/util/timer.h"

#define SYSTEMD_TIMEOUT USEC_PER_SEC

/* At boot the bus's socket takes connections long before the bus answers them. */
#define READY_TIMEOUT (5 * USEC_PER_SEC)

/* The reply to RequestName that grants the name, from the D-Bus specification. */
#define PRIMARY_OWNER 1

static void on_standing_by(void *userdata)
{
	struct service *service = userdata;

	if (service->logind)
		logind_allow_sleep(service->logind);
}

static void on_suspend(void *userdata)
{
	struct service *service = userdata;

	runtime_suspend(service->runtime, on_standing_by, service);
}

static void on_resume(void *userdata)
{
	struct service *service = userdata;

	runtime_resume(service->runtime);
}

static void become_ready(struct service *service)
{
	if (!service->ready_timer)
		return;
	service->ready_timer = sd_event_source_disable_unref(service->ready_timer);
	service->events->ready(service->userdata);
}

static int on_ready_timeout(sd_event_source *source UNUSED, uint64_t time UNUSED, void *service)
{
	log_info("the bus has not answered yet; running without it until it does");
	become_ready(service);
	return 0;
}

static int on_name(sd_bus_message *reply, void *userdata, sd_bus_error *error UNUSED)
{
	const sd_bus_error *refusal = sd_bus_message_get_error(reply);
	struct service *service = userdata;
	uint32_t result = 0;

	/* The bus is gone, or so slow that its answer has yet to come. */
	if (sd_bus_error_has_names(refusal, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_TIMEOUT))
		return 1;
	if (!refusal && sd_bus_message_read(reply, "u", &result) > 0 && result == PRIMARY_OWNER) {
		become_ready(service);
		return 1;
	}
	if (!refusal)
		log_error("another isledd is running: the name " ISLED_BUS_NAME " is taken");
	else if (sd_bus_error_has_name(refusal, SD_BUS_ERROR_ACCESS_DENIED))
		log_error("may not own " ISLED_BUS_NAME
		          " on this bus; install isled's bus policy, or try --session");
	else
		log_error("cannot take the name " ISLED_BUS_NAME ": %s",
		          refusal->message ?: refusal->name);
	service->events->refused(service->userdata);
	return 1;
}

/* The name comes last, so that whoever sees it finds the objects. */
static int on_bus_up(void *userdata, sd_bus *bus)
{
	struct service *service = userdata;

	service->bus = bus;
	sources_set_bus(service->runtime->sources, bus);

	int r = timer_new(sd_bus_get_event(bus), announce_lists, service, &service->list_timer);

	if (r >= 0)
		r = backlog_watch_new(bus, announce_postponed, service, &service->backlog_watch);
	if (r >= 0)
		r = access_new(bus, service->session, &service->access);
	if (r >= 0)
		r = logind_set_bus(service->logind, bus);
	if (r >= 0)
		r = objects_add(service);
	return r < 0 ? r
	             : sd_bus_request_name_async(bus, &service->name_request, ISLED_BUS_NAME, 0,
	                                         on_name, service);
}

static void stop_announcing(struct service *service)
{
	service->list_timer = sd_event_source_disable_unref(service->list_timer);
	backlog_watch_free(TAKE(service->backlog_watch));
	service->stale_lists = 0;
	service->long_signal_is_queued = false;
}

/* It leaves the runtime alone, which may have been freed. */
static void forget_bus(struct service *service)
{
	stop_announcing(service);
	service->name_request = sd_bus_slot_unref(service->name_request);
	service->state_question = sd_bus_slot_unref(service->state_question);
	leases_clear(service);
	access_free(TAKE(service->access));
	objects_remove(service);
	service->bus = NULL;
}

static void on_bus_down(void *userdata)
{
	struct service *service = userdata;

	if (service->bus) {
		service->runtime->listener = NULL;
		leases_end(service);
		sources_set_bus(service->runtime->sources, NULL);
		(void)logind_set_bus(service->logind, NULL);
		forget_bus(service);
	}
	become_ready(service);
}

DEFINE_CLEANUP(struct service *, service_free)

int service_new(sd_event *event, struct runtime *runtime, bool session,
                const struct service_events *events, void *userdata, struct service **ret)
{
	static const struct logind_events logind_events = { on_suspend, on_resume };
	static const struct connection_events connection_events = { on_bus_up, on_bus_down };
	CLEANUP(service_free) struct service *service = NEW(struct service, 1);

	*service = (struct service){
		.runtime = runtime, .session = session, .events = events, .userdata = userdata
	};

	int r = timer_new(event, on_ready_timeout, service, &service->ready_timer);

	if (r >= 0)
		r = logind_new(event, &logind_events, service, &service->logind);
	if (r >= 0)
		r = connection_new(event, session, &connection_events, service,
		                   &service->connection);
	if (r < 0)
		return r;
	timer_set(service->ready_timer, clock_now() + READY_TIMEOUT);
	*ret = TAKE(service);
	return 0;
}

static void stop(struct service *service, bool system_is_going_down)
{
	service->runtime->listener = NULL;
	stop_announcing(service);
	service->state_question = sd_bus_slot_unref(service->state_question);
	logind_free(TAKE(service->logind));
	leases_clear(service);
	/* Calls from here on fail when the connection closes, so none is accepted and then lost. */
	connection_stop(service->connection);
	service->events->stopped(service->userdata, system_is_going_down);
}

static int on_system_state(sd_bus_message *reply, void *service, sd_bus_error *error UNUSED)
{
	const char *state;

	stop(service, !sd_bus_message_is_method_error(reply, NULL) &&
	                      sd_bus_message_read(reply, "v", "s", &state) > 0 &&
	                      strcmp(state, "stopping") == 0);
	return 1;
}

static int ask_system_state(struct service *service)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *question = NULL;
	int r = sd_bus_message_new_method_call(service->bus, &question, "org.freedesktop.systemd1",
	                                       "/org/freedesktop/systemd1",
	                                       "org.freedesktop.DBus.Properties", "Get");

	if (r >= 0)
		r = sd_bus_message_set_auto_start(question, false);
	if (r >= 0)
		r = sd_bus_message_append(question, "ss", "org.freedesktop.systemd1.Manager",
		                          "SystemState");
	return r < 0 ? r
	             : sd_bus_call_async(service->bus, &service->state_question, question,
	                                 on_system_state, service, SYSTEMD_TIMEOUT);
}

/* Not every shutdown goes through logind, so systemd is asked as well. */
void service_stop(struct service *service, bool system_is_going_down)
{
	service->ready_timer = sd_event_source_disable_unref(service->ready_timer);
	if (system_is_going_down || logind_is_shutting_down(service->logind))
		stop(service, true);
	else if (!service->bus || ask_system_state(service) < 0)
		stop(service, false);
}

void service_free(struct service *service)
{
	if (!service)
		return;
	sd_event_source_disable_unref(service->ready_timer);
	logind_free(service->logind);
	forget_bus(service);
	connection_free(service->connection);
	free(service);
}

#include "clients/openrgb/link.h"

#include <string.h>

#include "clients/openrgb/calls.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/text.h"
#include "lib/util/timer.h"
#include "protocol/dbus/names.h"

#define CALL_TIMEOUT (5 * USEC_PER_SEC)
#define MANAGER_SIGNALS "type='signal',sender='" ISLED_BUS_NAME "',path='" ISLED_MANAGER_PATH "'"

struct link {
	sd_bus *bus;
	sd_bus_slot *owner_match, *signal_match, *call;
	sd_event_source *starter; /* makes the next call */
	sd_event_source *rest_timer;
	const struct link_events *events;
	void *userdata;
	struct log_limit log_limit;

	struct device_board board;

	bool stale; /* the board has to be fetched again */
	const struct board_query *query;
	struct device_board fetched;

	struct scene_queue scenes;
	bool in_scene_call; /* for the first in the queue */

	uint64_t turn;
	size_t device; /* whose turn it is, or was */
	unsigned jobs; /* left in this turn; the lowest is under way */
};

static unsigned current_job(const struct link *link)
{
	return link->jobs & -link->jobs;
}

static void carry_on(struct link *link)
{
	if (!link->call)
		(void)sd_event_source_set_enabled(link->starter, SD_EVENT_ONESHOT);
}

static void set_rest_timer(struct link *link)
{
	usec_t next = USEC_NEVER;

	for (size_t i = 0; i < link->board.device_count; i++)
		next = MIN(next, canvas_rests_at(&link->board.devices[i].wishes.canvas));
	timer_set(link->rest_timer, next);
}

static int on_rest(sd_event_source *source UNUSED, uint64_t time UNUSED, void *userdata)
{
	struct link *link = userdata;

	for (size_t i = 0; i < link->board.device_count; i++)
		if (canvas_rests_at(&link->board.devices[i].wishes.canvas) <= clock_now())
			device_rest(&link->board.devices[i]);
	(void)link_update(link);
	return 0;
}

static bool means_absent(const sd_bus_error *error)
{
	return sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN,
	                              SD_BUS_ERROR_NAME_HAS_NO_OWNER);
}

/* Whether the call got no reply. A retry cannot spin: the daemon hangs, or has just died. */
static bool means_silent(const sd_bus_error *error)
{
	return sd_bus_error_has_names(error, SD_BUS_ERROR_NO_REPLY, SD_BUS_ERROR_TIMEOUT);
}

static void complain(struct link *link, const char *subject, const sd_bus_error *error)
{
	if (!means_absent(error) && log_limit_allows(&link->log_limit, clock_now()))
		log_warning("A call to isledd about %s failed: %s", subject,
		            error->message ?: error->name);
}

static void finish_query(struct link *link, const sd_bus_error *error)
{
	if (!error && (++link->query)->visit)
		return;
	link->query = NULL;
	if (error) {
		link->board.away = true;
		complain(link, "the board", error);
		link->stale |= means_silent(error);
		board_clear(&link->fetched);
		log_info("Waiting for isledd");
	} else {
		board_finish(&link->fetched, &link->board);
		board_clear(&link->board);
		link->board = link->fetched;
		link->fetched = (struct device_board){ 0 };
		log_info("Serving %zu device%s", link->board.device_count,
		         link->board.device_count == 1 ? "" : "s");
	}
	link->events->board_changed(link->userdata);
}

static bool needs_another_call(const struct link *link, const struct device *device, unsigned job)
{
	return job == JOB_OTHERS_OFF && board_next_other(&link->board, device);
}

/* Even a failed read is answered, with the last known values, or clients would wait for ever. */
static void finish_job(struct link *link, const sd_bus_error *error)
{
	struct device *device = &link->board.devices[link->device];
	unsigned job = current_job(link);
	bool is_lost = means_silent(error) || means_absent(error);

	if (error || !needs_another_call(link, device, job))
		link->jobs &= ~job;
	if (error)
		complain(link, device->name, error);
	/* A later job may build on this one, so they are tried again together. */
	if (is_lost && job & JOBS_KEPT) {
		device->jobs |= (job | link->jobs) & JOBS_KEPT;
		link->jobs &= ~JOBS_KEPT;
	}
	link->stale |= means_absent(error);
	if (job == JOB_SAVE && !(device->jobs & JOB_SAVE))
		device->wishes.at_rest = (struct picture){ 0 };
	if (job == JOB_PAINT &&
	    sd_bus_error_has_names(error, SD_BUS_ERROR_ACCESS_DENIED, ISLED_ERROR_LIMIT_EXCEEDED))
		device->wishes.canvas = (struct canvas){ 0 };
	if (job == JOB_READ_BASE)
		device_follow_base(device);
	if (job == JOB_READ_PIXELS)
		link->events->device_read(link->userdata, link->device, link->turn);
}

static void finish_scene_call(struct link *link, const sd_bus_error *error)
{
	if (error)
		complain(link, "a profile", error);
	link->in_scene_call = false;
	link->events->scene_done(link->userdata, scene_queue_pop(&link->scenes));
}

/* `result` is for a failure on this side of the bus. */
static void finish(struct link *link, const sd_bus_error *error, int result)
{
	CLEAR_WITH(sd_bus_error_free) sd_bus_error own = SD_BUS_ERROR_NULL;

	if (sd_bus_error_set_errno(&own, MIN(result, 0)) < 0)
		error = &own;
	link->call = sd_bus_slot_unref(link->call);
	if (link->query)
		finish_query(link, error);
	else if (link->in_scene_call)
		finish_scene_call(link, error);
	else
		finish_job(link, error);
	carry_on(link);
}

static int read_reply(struct link *link, sd_bus_message *reply)
{
	if (link->query)
		return link->query->read(reply, link->query->visit, &link->fetched);
	if (!link->in_scene_call)
		return call_read_result(reply, &link->board.modes,
		                        &link->board.devices[link->device], current_job(link));
	if (link->scenes.waiting[0].id == OPENRGB_PROFILES)
		return scene_queue_read_names(&link->scenes, reply);
	return 0;
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *ret_error UNUSED)
{
	struct link *link = userdata;
	const sd_bus_error *error = sd_bus_message_get_error(reply);

	finish(link, error, error ? 0 : read_reply(link, reply));
	return 0;
}

static bool scene_call_is_due(const struct link *link)
{
	for (size_t i = 0; !link->board.away && i < link->board.device_count; i++)
		if (link->board.devices[i].is_awaited && link->board.devices[i].jobs)
			return false;
	return link->scenes.count > 0;
}

static void begin_turn(struct link *link)
{
	if (link->stale) {
		link->stale = false;
		link->query = board_queries;
		return;
	}
	link->in_scene_call = scene_call_is_due(link);
	if (link->in_scene_call)
		return;
	for (size_t i = 0; !link->board.away && i < link->board.device_count && !link->jobs; i++) {
		link->device = (link->device + 1) % link->board.device_count;

		struct device *device = &link->board.devices[link->device];

		link->jobs = device->jobs;
		device->jobs = 0;
		device->is_awaited = false;
	}
	link->turn++;
}

static int make_next_call(sd_event_source *source UNUSED, void *userdata)
{
	struct link *link = userdata;
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL;
	int r;

	if (!link->query && !link->jobs)
		begin_turn(link);
	if (link->query)
		r = call_for_query(link->bus, link->query, &call);
	else if (link->in_scene_call)
		r = call_for_scene(link->bus, &link->scenes.waiting[0], &call);
	else if (link->jobs)
		r = call_for_job(link->bus, &link->board, &link->board.devices[link->device],
		                 current_job(link), &call);
	else
		return 0;
	if (r >= 0 && call)
		r = sd_bus_call_async(link->bus, &link->call, call, on_reply, link, CALL_TIMEOUT);
	if (r < 0 || !call)
		finish(link, NULL, r);
	return 0;
}

/* Pixels that someone has stopped must not come back, unless newer ones are on their way. */
static void on_layer_ended(struct link *link, const char *layer)
{
	for (size_t i = 0; i < link->board.device_count; i++) {
		struct device *device = &link->board.devices[i];
		unsigned jobs = device->jobs | (i == link->device ? link->jobs : 0);

		if (text_equal(device->layer, layer) && !(jobs & JOB_PAINT))
			device->wishes.canvas = (struct canvas){ 0 };
	}
}

static int on_signal(sd_bus_message *signal, void *userdata, sd_bus_error *ret_error UNUSED)
{
	struct link *link = userdata;
	const char *layer;

	if (sd_bus_message_is_signal(signal, NULL, "LayerEnded") &&
	    sd_bus_message_read(signal, "s", &layer) > 0)
		on_layer_ended(link, layer);
	/* Each reload announces the effects, and nothing else does. */
	if (sd_bus_message_is_signal(signal, NULL, "NameOwnerChanged") ||
	    (sd_bus_message_is_signal(signal, NULL, "PropertiesChanged") &&
	     record_announces(signal, "Effects"))) {
		link->stale = true;
		carry_on(link);
	}
	return 0;
}

int link_new(sd_bus *bus, const struct link_events *events, void *userdata, struct link **ret)
{
	CLEANUP(link_free) struct link *link = NEW(struct link, 1);

	*link = (struct link){ .bus = bus, .events = events, .userdata = userdata, .stale = true };

	int r = sd_event_add_defer(sd_bus_get_event(bus), &link->starter, make_next_call, link);

	if (r >= 0)
		r = timer_new(sd_bus_get_event(bus), on_rest, link, &link->rest_timer);
	if (r >= 0)
		r = sd_bus_add_match_async(bus, &link->owner_match, ISLED_OWNER_MATCH, on_signal,
		                           NULL, link);
	if (r >= 0)
		r = sd_bus_add_match_async(bus, &link->signal_match, MANAGER_SIGNALS, on_signal,
		                           NULL, link);
	if (r < 0)
		return r;
	*ret = TAKE(link);
	return 0;
}

void link_free(struct link *link)
{
	if (!link)
		return;
	sd_bus_slot_unref(link->call);
	sd_bus_slot_unref(link->owner_match);
	sd_bus_slot_unref(link->signal_match);
	sd_event_source_disable_unref(link->starter);
	sd_event_source_disable_unref(link->rest_timer);
	scene_queue_clear(&link->scenes);
	board_clear(&link->board);
	board_clear(&link->fetched);
	free(link);
}

const struct device_board *link_board(const struct link *link)
{
	return &link->board;
}

const struct scene_queue *link_scenes(const struct link *link)
{
	return &link->scenes;
}

uint64_t link_update(struct link *link)
{
	set_rest_timer(link);
	carry_on(link);
	return link->turn + 1;
}

uint64_t link_request_scene(struct link *link, enum openrgb_id id, const char *name)
{
	for (size_t i = 0; i < link->board.device_count; i++)
		link->board.devices[i].is_awaited = link->board.devices[i].jobs;
	(void)link_update(link);
	return scene_queue_push(&link->scenes, id, name);
}

static int do_job_now(struct link *link, struct device *device, enum device_job job)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *call = NULL, *reply = NULL;
	int r = call_for_job(link->bus, &link->board, device, job, &call);

	if (r < 0 || !call)
		return r;
	r = sd_bus_call(link->bus, call, CALL_TIMEOUT, NULL, &reply);
	return r < 0 ? r : call_read_result(reply, &link->board.modes, device, job);
}

void link_flush(struct link *link)
{
	int r = 0;

	if (link->jobs)
		link->board.devices[link->device].jobs |= link->jobs;
	for (size_t i = 0; !link->board.away && i < link->board.device_count; i++) {
		struct device *device = &link->board.devices[i];

		for (unsigned jobs = device->jobs & JOBS_KEPT; jobs && r >= 0; jobs &= jobs - 1)
			do
				r = do_job_now(link, device, jobs & -jobs);
			while (r >= 0 && needs_another_call(link, device, jobs & -jobs));
	}
	if (r < 0)
		log_warning("The last changes did not reach isledd: %s", strerror(-r));
}

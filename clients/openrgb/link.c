#include "clients/openrgb/link.h"

#include "clients/openrgb/calls.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"
#include "lib/util/text.h"
#include "protocol/dbus/names.h"

#define CALL_TIMEOUT (5 * USEC_PER_SEC)
#define MANAGER_SIGNALS "type='signal',sender='" ISLED_BUS_NAME "',path='" ISLED_MANAGER_PATH "'"

struct link {
	sd_bus *bus;
	sd_bus_slot *owner_match, *signal_match, *call;
	sd_event_source *starter; /* makes the next call */
	const struct link_events *events;
	void *userdata;
	struct log_limit log_limit;

	struct device_board board;

	bool stale; /* the board has to be fetched again */
	const struct board_query *query;
	struct device_board fetched;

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
		board_inherit(&link->fetched, &link->board);
		board_clear(&link->board);
		link->board = link->fetched;
		link->fetched = (struct device_board){ 0 };
		log_info("Serving %zu device%s", link->board.device_count,
		         link->board.device_count == 1 ? "" : "s");
	}
	link->events->board_changed(link->userdata);
}

/* Even a failed read is answered, with the last known values, or clients would wait for ever. */
static void finish_job(struct link *link, const sd_bus_error *error)
{
	struct device *device = &link->board.devices[link->device];
	unsigned job = current_job(link);

	link->jobs &= ~job;
	if (error)
		complain(link, device->name, error);
	if (means_silent(error) || means_absent(error))
		device->jobs |= job & (JOB_MODE | JOB_PAINT);
	link->stale |= means_absent(error);
	if (job == JOB_PAINT &&
	    sd_bus_error_has_names(error, SD_BUS_ERROR_ACCESS_DENIED, ISLED_ERROR_LIMIT_EXCEEDED))
		device->canvas = (struct canvas){ 0 };
	if (job == JOB_READ_PIXELS)
		link->events->device_read(link->userdata, link->device, link->turn);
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
	else
		finish_job(link, error);
	carry_on(link);
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *ret_error UNUSED)
{
	struct link *link = userdata;
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	int r = 0;

	if (!error && link->query)
		r = link->query->read(reply, link->query->visit, &link->fetched);
	else if (!error)
		r = call_read_result(reply, &link->board, link->device, current_job(link));
	finish(link, error, r);
	return 0;
}

static void begin_turn(struct link *link)
{
	if (link->stale) {
		link->stale = false;
		link->query = board_queries;
		return;
	}
	for (size_t i = 0; !link->board.away && i < link->board.device_count && !link->jobs; i++) {
		link->device = (link->device + 1) % link->board.device_count;
		link->jobs = link->board.devices[link->device].jobs;
		link->board.devices[link->device].jobs = 0;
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
	else if (link->jobs)
		r = call_for_job(link->bus, &link->board.devices[link->device], current_job(link),
		                 &call);
	else
		return 0;
	if (r >= 0)
		r = sd_bus_call_async(link->bus, &link->call, call, on_reply, link, CALL_TIMEOUT);
	if (r < 0)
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
			device->canvas = (struct canvas){ 0 };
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
	board_clear(&link->board);
	board_clear(&link->fetched);
	free(link);
}

const struct device_board *link_board(const struct link *link)
{
	return &link->board;
}

uint64_t link_request(struct link *link, struct device *device, unsigned jobs)
{
	device->jobs |= jobs;
	carry_on(link);
	return link->turn + 1;
}

void link_release(struct link *link, const void *painter)
{
	for (size_t i = 0; i < link->board.device_count; i++)
		if (canvas_release(&link->board.devices[i].canvas, painter))
			(void)link_request(link, &link->board.devices[i], JOB_PAINT);
}

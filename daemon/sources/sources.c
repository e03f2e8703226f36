#include "daemon/sources/sources.h"

#include <string.h>

#include "daemon/sources/source.h"
#include "lib/util/log.h"

static const struct source_type *const types[SOURCE_KINDS] = {
	[SOURCE_FILE] = &file_source,
	[SOURCE_LINK] = &link_source,
	[SOURCE_UNIT] = &property_source,
	[SOURCE_PROPERTY] = &property_source,
	[SOURCE_TIME] = &local_time_source,
	[SOURCE_CLOCK] = &local_time_source,
	[SOURCE_GPIO] = &gpio_source,
	[SOURCE_PIN] = &pin_source,
	[SOURCE_KERNEL_LED] = &kernel_led_source,
};

struct sources {
	struct source_host host;
	const struct sources_events *events;
	void *userdata;
	struct source **items; /* by input; NULL for one that has no source */
	size_t count;
};

/* Calls an optional operation of a source, which may be NULL. */
#define CALL(item, operation, ...) \
	do { \
		struct source *callee_ = (item); \
		if (callee_ && callee_->data && types[callee_->config.kind]->operation) \
			types[callee_->config.kind]->operation(callee_, ##__VA_ARGS__); \
	} while (0)

static void tell_part(struct sources *sources, size_t input, enum source_part part)
{
	struct source *source = sources->items[input];

	if (source_part_is_event(part)) {
		sources->events->happened(sources->userdata, input, part);
		return;
	}

	struct source_value *value = &source->values[part];
	const struct source_reading reading = {
		.text = value->known ? value->text : NULL,
		.reason = value->known ? "" : source->reason.text,
		.is_first = !value->was_told,
		.occurrence = source->occurrence,
	};

	value->was_told |= value->known || source->awaits_news;
	sources->events->changed(sources->userdata, input, part, &reading);
}

static int on_news(sd_event_source *news UNUSED, void *userdata)
{
	struct sources *sources = userdata;

	for (size_t i = 0; i < sources->count; i++) {
		struct source *source = sources->items[i];

		while (source && source->news) {
			enum source_part part = __builtin_ctz(source->news);

			source->news &= ~(1U << part);
			tell_part(sources, i, part);
		}
	}
	sources->events->settled(sources->userdata);
	return 0;
}

static void stop_source(struct source *source)
{
	CALL(source, stop);
	free(TAKE(source->data));
}

static struct source *start_source(struct source_host *host, const struct source_request *request)
{
	const struct source_type *type = types[request->config.kind];
	struct source *source = NEW(struct source, 1);

	*source = (struct source){
		.host = host,
		.name = xstrdup(request->name),
		.text = xstrdup(request->config.text),
		.config = request->config,
		.data = xcalloc(1, type->data_size),
	};
	source->config.text = source->text;
	source_set_unknown(source, "it has not been read yet");

	int r = type->start(source);

	if (r < 0) {
		(void)log_errno(r, "cannot start the source of input %s", source->name);
		stop_source(source);
		source_set_unknown(source, "its source could not start: %s", strerror(-r));
	}
	return source;
}

static void free_all(struct sources *sources)
{
	for (size_t i = 0; i < sources->count; i++) {
		struct source *source = sources->items[i];

		if (!source)
			continue;
		stop_source(source);
		free(source->name);
		free(source->text);
		free(source);
	}
	free(sources->items);
}

/* Takes the running source that fits the request out of the list. NULL if there is none. */
static struct source *take_running(struct sources *sources, const struct source_request *request)
{
	for (size_t i = 0; i < sources->count; i++) {
		const struct source *source = sources->items[i];

		if (source && source->data && text_equal(source->name, request->name) &&
		    source_config_equal(&source->config, &request->config))
			return TAKE(sources->items[i]);
	}
	return NULL;
}

static void carry_over(struct source *source)
{
	source_tell(source, SOURCE_PART_VALUE);
	if (source_kind_info(source->config.kind)->parts & 1U << SOURCE_PART_TRAFFIC)
		source_tell(source, SOURCE_PART_TRAFFIC);
	CALL(source, chip_changed, NO_CHIP);
}

void sources_configure(struct sources *sources, const struct board *board,
                       const struct source_request *requests, size_t count)
{
	struct source **items = NEW(struct source *, count);

	for (size_t i = 0; i < count; i++)
		items[i] = take_running(sources, &requests[i]);
	/* The old sources go first, since a new one may need their line or their LED's name. */
	free_all(sources);
	sources->items = items;
	sources->count = count;
	sources->host.board = board;
	for (size_t i = 0; i < count; i++) {
		if (items[i])
			carry_over(items[i]);
		else if (requests[i].config.kind != SOURCE_NONE)
			items[i] = start_source(&sources->host, &requests[i]);
	}
}

void sources_want(struct sources *sources, size_t input, enum source_part part, bool wanted)
{
	struct source *source = sources->items[input];

	if (!source || source_is_wanted(source, part) == wanted)
		return;
	source->wanted ^= 1U << part;
	CALL(source, wanted_changed);
}

void sources_set_bus(struct sources *sources, sd_bus *bus)
{
	CLEANUP(sd_bus_unref) UNUSED sd_bus *before = sources->host.bus;

	sources->host.bus = sd_bus_ref(bus);
	for (size_t i = 0; i < sources->count; i++)
		CALL(sources->items[i], bus_changed);
}

void sources_pin_changed(struct sources *sources, size_t chip, unsigned channel, bool level)
{
	for (size_t i = 0; i < sources->count; i++)
		CALL(sources->items[i], pin_changed, chip, channel, level);
}

void sources_chip_changed(struct sources *sources, size_t chip)
{
	for (size_t i = 0; i < sources->count; i++)
		CALL(sources->items[i], chip_changed, chip);
}

void sources_resume(struct sources *sources)
{
	for (size_t i = 0; i < sources->count; i++)
		CALL(sources->items[i], resume);
}

DEFINE_CLEANUP(struct sources *, sources_free)

int sources_new(sd_event *event, struct output *output, bool simulate,
                const struct sources_events *events, void *userdata, struct sources **ret)
{
	CLEANUP(sources_free) struct sources *sources = NEW(struct sources, 1);

	*sources = (struct sources){
		.host = { .event = event, .output = output, .simulate = simulate },
		.events = events,
		.userdata = userdata,
	};
	sources->host.paths = path_watcher_new(event);

	int r = sd_event_add_defer(event, &sources->host.news, on_news, sources);

	/* News goes out before any source is heard again, so that no change hides another. */
	if (r >= 0)
		r = sd_event_source_set_priority(sources->host.news, SD_EVENT_PRIORITY_IMPORTANT);
	if (r >= 0)
		r = sd_event_source_set_enabled(sources->host.news, SD_EVENT_OFF);
	if (r >= 0)
		*ret = TAKE(sources);
	return r;
}

void sources_free(struct sources *sources)
{
	if (!sources)
		return;
	free_all(sources);
	path_watcher_free(sources->host.paths);
	sd_event_source_disable_unref(sources->host.news);
	sd_bus_unref(sources->host.bus);
	free(sources);
}

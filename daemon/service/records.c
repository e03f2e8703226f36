/* The Manager's lists, each an a(sa{sv}) of names and records. */
#include <string.h>

#include "daemon/service/objects.h"
#include "daemon/service/sink.h"
#include "lib/board/sections/cue.h"
#include "lib/board/sections/effect.h"
#include "lib/board/sections/input.h"

static void put_motion(struct sink *sink, const struct playback *playback)
{
	sink_put_text(sink, "engine", motion_name(playback->offload.motion));
	sink_put_text(sink, "reason", playback->offload.reason);
}

ACCESSOR(get_leds)
{
	struct sink sink = sink_open_list(message, userdata);

	for (size_t i = 0; i < sink.board->led_count; i++) {
		const struct led *led = &sink.board->leds[i];

		sink_open_record(&sink, led->name);
		sink_put_text(&sink, "chip", sink.board->chips[led->chip].name);
		sink_open_array(&sink, "channels", "au");
		for (unsigned part = 0; part < led->colors.count; part++)
			sink_put(&sink, "u", led->channels[part]);
		sink_close_array(&sink);
		sink_open_array(&sink, "colors", "as");
		for (unsigned part = 0; part < led->colors.count; part++)
			sink_put(&sink, "s", led_colors_name(&led->colors, part));
		sink_close_array(&sink);
		sink_put(&sink, "{sv}", "position", "ad", led->position.is_set ? 2 : 0,
		         (double)led->position.x, (double)led->position.y);
		sink_close_record(&sink);
	}
	return sink_close_list(&sink);
}

ACCESSOR(get_zones)
{
	struct sink sink = sink_open_list(message, userdata);

	for (size_t i = 0; i < sink.board->zone_count; i++) {
		const struct zone *zone = &sink.board->zones[i];

		sink_open_record(&sink, zone->base.name);
		sink_open_array(&sink, "leds", "as");
		for (size_t led = 0; led < zone->leds.count; led++)
			sink_put(&sink, "s", sink.board->leds[zone->leds.items[led]].name);
		sink_close_array(&sink);
		sink_close_record(&sink);
	}
	return sink_close_list(&sink);
}

ACCESSOR(get_cues)
{
	struct sink sink = sink_open_list(message, userdata);
	struct problem unused;

	for (size_t i = 0; i < board_cues(sink.board)->count; i++) {
		const struct placed_effect *cue = &board_cues(sink.board)->items[i];
		CLEAR_WITH(effect_config_clear) struct effect_config config = { 0 };

		if (board_make_config(sink.board, cue->effect, &cue->keys, USE_LAYER, &config,
		                      &unused) < 0)
			continue;
		sink_open_record(&sink, cue->name);
		sink_put_text(&sink, "target", cue->target);
		sink_put_text(&sink, "effect", cue->effect);
		sink_put_description(&sink, props_get(&cue->keys, "description"));
		sink_put(&sink, "{sv}", "priority", "u", config.layer.priority);
		sink_put_text(&sink, "when", cue->when ? cue->when->text : "");
		sink_close_record(&sink);
	}
	return sink_close_list(&sink);
}

static void put_input(struct sink *sink, const struct rules *rules, size_t index)
{
	const struct input *input = &board_inputs(sink->board)->items[index];
	const struct source_config *source =
		&board_input_sections(sink->board)->sources[input->whole];
	const struct input_value *value = &rules_values(rules)[index];
	char text[MAX_TEXT] = "";

	if (input->has_source)
		text_format(text, sizeof(text), "%s = %s", source_kind_info(source->kind)->key,
		            source->text);
	sink_open_record(sink, input->name);
	sink_put_text(sink, "value", value->text);
	sink_put(sink, "{sv}", "known", "b", value->known);
	sink_put_text(sink, "source", text);
	sink_put_text(sink, "reason", rules_reason(rules, index));
	sink_open_array(sink, "values", "as");
	for (size_t i = 0; i < input->value_count; i++)
		sink_put(sink, "s", input->values[i]);
	sink_close_array(sink);
	sink_close_record(sink);
}

ACCESSOR(get_inputs)
{
	struct sink sink = sink_open_list(message, userdata);
	const struct inputs *inputs = board_inputs(sink.board);

	for (size_t i = 0; i < inputs->count; i++)
		if (inputs->items[i].kind != INPUT_EVENT)
			put_input(&sink, runtime_of(userdata)->rules, i);
	return sink_close_list(&sink);
}

ACCESSOR(get_layers)
{
	struct sink sink = sink_open_list(message, userdata);
	size_t count;
	const struct layer *const *layers = engine_layers(runtime_of(userdata)->engine, &count);

	while (count-- > 0) {
		const struct layer *layer = layers[count];

		sink_open_record(&sink, layer->name);
		sink_put_text(&sink, "target", layer->request.target);
		sink_put_text(&sink, "effect", layer->request.effect);
		sink_put_keys(&sink, &layer->request.keys);
		sink_put(&sink, "{sv}", "priority", "u", layer->playback->config.layer.priority);
		sink_put(&sink, "{sv}", "owner", "u", (uint32_t)layer->owner);
		sink_put(&sink, "{sv}", "lease", "b", layer->lessee != NULL);
		sink_put_text(&sink, "lessee", layer->lessee ?: "");
		sink_put(&sink, "{sv}", "ending", "b", layer->ending);
		put_motion(&sink, layer->playback);
		sink_close_record(&sink);
	}
	return sink_close_list(&sink);
}

static void put_base(struct sink *sink, const struct engine *engine, const struct base *base)
{
	size_t first = 0;

	while (first < base->leds.count && engine_base_of(engine, base->leds.items[first]) != base)
		first++;
	if (first == base->leds.count)
		return;

	sink_open_record(sink, base->request.target);
	sink_put_text(sink, "effect", base->request.effect);
	sink_put_keys(sink, &base->request.keys);
	sink_put_text(sink, "source", base->from_user ? "user" : "config");
	put_motion(sink, base->playback);
	sink_open_array(sink, "leds", "as");
	for (size_t i = first; i < base->leds.count; i++)
		if (engine_base_of(engine, base->leds.items[i]) == base)
			sink_put(sink, "s", sink->board->leds[base->leds.items[i]].name);
	sink_close_array(sink);
	sink_close_record(sink);
}

ACCESSOR(get_bases)
{
	const struct engine *engine = runtime_of(userdata)->engine;
	struct sink sink = sink_open_list(message, userdata);
	size_t count;
	const struct base *const *bases = engine_bases(engine, &count);

	for (size_t i = 0; i < count; i++)
		put_base(&sink, engine, bases[i]);
	return sink_close_list(&sink);
}

static size_t request_size(const struct request *request)
{
	return strlen(request->target) + props_size(&request->keys);
}

size_t layers_text_size(const struct runtime *runtime)
{
	size_t count, size = 0;
	const struct layer *const *layers = engine_layers(runtime->engine, &count);

	for (size_t i = 0; i < count; i++)
		size += request_size(&layers[i]->request);
	return size;
}

size_t bases_text_size(const struct runtime *runtime)
{
	size_t count, size = 0;
	const struct base *const *bases = engine_bases(runtime->engine, &count);

	for (size_t i = 0; i < count; i++)
		size += request_size(&bases[i]->request);
	return size;
}

size_t inputs_text_size(const struct runtime *runtime)
{
	const struct inputs *inputs = board_inputs(runtime->board);
	size_t size = 0;

	for (size_t i = 0; i < inputs->count; i++)
		size += MAX_TEXT + inputs->items[i].value_count * NAME_MAX_BYTES;
	return size;
}

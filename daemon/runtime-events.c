#include "daemon/runtime-events.h"

#include <math.h>

#include "daemon/runtime-update.h"
#include "lib/board/sections/input.h"
#include "lib/util/clock.h"
#include "lib/util/log.h"

/* In beats a minute. A smaller change of the tempo is not worth a signal. */
#define TEMPO_JITTER 0.5

static void on_scene(void *userdata, size_t chip, const struct chip_scene *scene, bool resend_all)
{
	struct runtime *runtime = userdata;

	output_set_scene(runtime->output, chip, scene, resend_all);
}

static void on_queue_frame(void *userdata, size_t chip, usec_t time, const struct chip_scene *scene)
{
	struct runtime *runtime = userdata;

	output_queue_frame(runtime->output, chip, time, scene);
}

static void on_layer_ended(void *userdata, const char *name, const char *reason)
{
	struct runtime *runtime = userdata;

	log_debug("layer %s has ended: %s", name, reason);
	if (runtime->listener)
		runtime->listener->layer_ended(runtime->listener_data, name, reason);
}

static void on_status_changed(void *userdata, size_t chip)
{
	struct runtime *runtime = userdata;
	struct output_status status;

	sources_chip_changed(runtime->sources, chip);
	output_get_status(runtime->output, chip, &status);
	if (status.online)
		engine_chip_restarted(runtime->engine, chip);
	runtime_update(runtime);
	runtime_notify(runtime, ENGINE_CHANGED_CHIPS);
}

static void on_pin_changed(void *userdata, size_t chip, unsigned channel, bool level)
{
	struct runtime *runtime = userdata;

	sources_pin_changed(runtime->sources, chip, channel, level);
	if (runtime->listener)
		runtime->listener->pin_changed(runtime->listener_data, chip, channel, level);
}

static void on_breath_ended(void *userdata, size_t chip)
{
	struct runtime *runtime = userdata;

	engine_breath_ended(runtime->engine, chip, clock_now());
	runtime_update(runtime);
}

static void on_levels(void *userdata, const struct levels *levels)
{
	struct runtime *runtime = userdata;

	runtime->levels = *levels;
	engine_set_levels(runtime->engine, levels, clock_now());
	runtime_update(runtime);
	if (fabs(levels->tempo - runtime->tempo) >= TEMPO_JITTER) {
		runtime->tempo = round(levels->tempo * 10.0) / 10;
		runtime_notify(runtime, RUNTIME_CHANGED_AUDIO);
	}
}

static void on_audio_state(void *userdata)
{
	runtime_notify(userdata, RUNTIME_CHANGED_AUDIO);
}

static void on_reading(void *userdata, size_t input, enum source_part part,
                       const struct source_reading *reading)
{
	struct runtime *runtime = userdata;

	rules_report(runtime->rules, board_input_part(runtime->board, input, part), reading->text,
	             reading->reason, reading->is_first, clock_now());
	if (part == SOURCE_PART_VALUE &&
	    board_input_sections(runtime->board)->sources[input].kind == SOURCE_TIME)
		scenes_report_time(runtime->scenes, input, reading->occurrence);
}

static void on_input_event(void *userdata, size_t input, enum source_part part)
{
	struct runtime *runtime = userdata;

	rules_fire_event(runtime->rules, board_input_part(runtime->board, input, part),
	                 clock_now());
}

static void on_sources_settled(void *userdata)
{
	runtime_update(userdata);
}

const struct engine_events runtime_engine_events = { on_scene, on_layer_ended, on_queue_frame };
const struct output_events runtime_output_events = { on_status_changed, on_pin_changed,
	                                             on_breath_ended };
const struct audio_events runtime_audio_events = { on_levels, on_audio_state };
const struct sources_events runtime_sources_events = { on_reading, on_input_event,
	                                               on_sources_settled };

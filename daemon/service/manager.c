/* org.isled.Manager */
#include <errno.h>

#include "build-config.h"
#include "daemon/service/access.h"
#include "daemon/service/objects.h"
#include "lib/util/clock.h"

#define REPORTED_BANDS 16

const char *audio_state_name(enum audio_state state)
{
	static const char *const names[] = { "idle", "listening", "unavailable" };

	return names[state];
}

static HANDLER(handle_reload)
{
	CLEAR_WITH(report_clear) struct report report = { 0 };
	int r = runtime_reload(runtime_of(userdata), &report);

	if (r == -EBADMSG) {
		CLEANUP(free) char *mistakes = report_errors(&report);

		return sd_bus_error_set(error, ISLED_ERROR_INVALID_CONFIG, mistakes);
	}
	return r < 0 ? r : sd_bus_reply_method_return(call, "");
}

static HANDLER(handle_reset)
{
	engine_reset(runtime_of(userdata)->engine, clock_now());
	rules_reset_inputs(runtime_of(userdata)->rules);
	runtime_update(runtime_of(userdata));
	return sd_bus_reply_method_return(call, "");
}

static void on_suspended(void *call)
{
	(void)sd_bus_reply_method_return(call, "");
	sd_bus_message_unref(call);
}

static HANDLER(handle_suspend)
{
	runtime_suspend(runtime_of(userdata), on_suspended, sd_bus_message_ref(call));
	return 1;
}

static HANDLER(handle_resume)
{
	runtime_resume(runtime_of(userdata));
	return sd_bus_reply_method_return(call, "");
}

static int append_levels(sd_bus_message *reply, const struct levels *levels)
{
	const struct {
		const char *name;
		double value;
	} named[] = {
		{ "level", levels->level },
		{ "left", levels->left },
		{ "right", levels->right },
		{ "bass", levels->bass },
		{ "mid", levels->mid },
		{ "treble", levels->treble },
		{ "beat", levels->beat },
		{ "kick", levels->kick },
		{ "peak-left", levels->peak_left },
		{ "peak-right", levels->peak_right },
	};
	const unsigned width = LEVELS_BAND_COUNT / REPORTED_BANDS;
	int r = sd_bus_message_open_container(reply, 'a', "{sd}");

	for (size_t i = 0; i < ARRAY_SIZE(named) && r >= 0; i++)
		r = sd_bus_message_append(reply, "{sd}", named[i].name, named[i].value);
	for (unsigned band = 0; band < REPORTED_BANDS && r >= 0; band++) {
		double loudest = 0;
		char name[16];

		for (unsigned i = 0; i < width; i++)
			loudest = MAX(loudest, levels->bands[band * width + i]);
		text_format(name, sizeof(name), "band-%u", band + 1);
		r = sd_bus_message_append(reply, "{sd}", name, loudest);
	}
	return r < 0 ? r : sd_bus_message_close_container(reply);
}

static HANDLER(handle_get_levels)
{
	CLEANUP(sd_bus_message_unref) sd_bus_message *reply = NULL;
	int r = sd_bus_message_new_method_return(call, &reply);

	runtime_want_levels(runtime_of(userdata));
	if (r >= 0)
		r = append_levels(reply, &runtime_of(userdata)->levels);
	return r < 0 ? r : sd_bus_send(NULL, reply, NULL);
}

static HANDLER(handle_open_audio_feed)
{
	struct service *service = service_of(userdata);
	CLEANUP(close)
	int feed = audio_open_feed(service->runtime->audio,
	                           access_get_caller(service->access, call).user);

	if (feed == -E2BIG)
		return sd_bus_error_set(error, ISLED_ERROR_LIMIT_EXCEEDED,
		                        "too many audio feeds are open; close one");
	return feed < 0 ? feed : sd_bus_reply_method_return(call, "h", feed);
}

static ACCESSOR(get_version)
{
	return sd_bus_message_append(message, "s", ISLED_VERSION);
}

static ACCESSOR(get_audio_state)
{
	return sd_bus_message_append(
		message, "s", audio_state_name(audio_get_state(runtime_of(userdata)->audio)));
}

static ACCESSOR(get_audio_detail)
{
	return sd_bus_message_append(message, "s", audio_get_detail(runtime_of(userdata)->audio));
}

static ACCESSOR(get_tempo)
{
	return sd_bus_message_append(message, "d", runtime_of(userdata)->tempo);
}

const sd_bus_vtable manager_vtable[] = {
	SD_BUS_VTABLE_START(0),
	LIGHT_MEMBERS,
	METHOD("StartCue", ("s", name, "a{ss}", keys), (NULL), handle_start_cue),
	METHOD("SetInput", ("s", name, "s", value), (NULL), handle_set_input),
	METHOD("ApplyScene", ("s", name, "a{ss}", keys), (NULL), handle_apply_scene),
	METHOD("SaveScene", ("s", name), (NULL), handle_save_scene),
	METHOD("DeleteScene", ("s", name), (NULL), handle_delete_scene),
	METHOD("GetBasePixels", ("s", target), ("ay", rgb), handle_get_base_pixels),
	METHOD("Checkpoint", (NULL), ("u", checkpoint), handle_checkpoint),
	METHOD("RollBack", ("u", checkpoint, "a{ss}", keys), (NULL), handle_roll_back),
	METHOD("Explain", ("s", target), ("a(sa{sv})", records), handle_explain),
	METHOD("Reload", (NULL), (NULL), handle_reload),
	METHOD("Reset", (NULL), (NULL), handle_reset),
	METHOD("Suspend", (NULL), (NULL), handle_suspend),
	METHOD("Resume", (NULL), (NULL), handle_resume),
	METHOD("GetLevels", (NULL), ("a{sd}", levels), handle_get_levels),
	METHOD("OpenAudioFeed", (NULL), ("h", feed), handle_open_audio_feed),
	SD_BUS_SIGNAL_WITH_ARGS("LayerEnded", SD_BUS_ARGS("s", layer, "s", reason), 0),
	SD_BUS_SIGNAL_WITH_ARGS("PropertyChanged", SD_BUS_ARGS("s", property), 0),
	SD_BUS_PROPERTY("Version", "s", get_version, 0, SD_BUS_VTABLE_PROPERTY_CONST),
	PROPERTY("Leds", "a(sa{sv})", get_leds),
	PROPERTY("Zones", "a(sa{sv})", get_zones),
	PROPERTY("Effects", "a(sa{sv})", get_effects),
	PROPERTY("Palettes", "a(sa{sv})", get_palettes),
	PROPERTY("Cues", "a(sa{sv})", get_cues),
	PROPERTY("Inputs", "a(sa{sv})", get_inputs),
	PROPERTY("Scenes", "a(sa{sv})", get_scenes),
	PROPERTY("Layers", "a(sa{sv})", get_layers),
	PROPERTY("Bases", "a(sa{sv})", get_bases),
	PROPERTY("AudioState", "s", get_audio_state),
	PROPERTY("AudioDetail", "s", get_audio_detail),
	PROPERTY("Tempo", "d", get_tempo),
	SD_BUS_VTABLE_END,
};

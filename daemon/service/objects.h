/* What the files of the service share. */
#pragma once

#include <systemd/sd-bus.h>

#include "daemon/runtime.h"
#include "protocol/dbus/names.h"

#define MAX_INTERFACES 3

/* The values that a PropertiesChanged was last sent for. */
struct announced {
	bool power;
	unsigned brightness;
	const char *state;
	enum motion motion;
	struct problem reason, last_error; /* on the Manager, the first is the audio's detail */
	double tempo;
};

/* The Manager, or a Controller. */
struct object {
	struct service *service;
	size_t chip; /* NO_CHIP for the Manager */
	char *path;
	const struct chip_model *model;
	sd_bus_slot *slots[MAX_INTERFACES];
	struct announced announced;
	bool description_is_stale;
};

struct service {
	struct connection *connection;
	sd_bus *bus; /* NULL while there is none; the objects and `access` exist only with a bus */
	bool session;
	struct runtime *runtime;
	struct access *access;
	struct logind *logind;
	struct lease *leases;
	struct pending_call *pending_calls; /* a list, oldest first */
	struct object manager;
	struct object **controllers; /* by chip */
	size_t controller_count;

	sd_event_source *list_timer;
	unsigned stale_lists; /* engine_changes that are still to be announced */
	usec_t next_lists;
	struct backlog_watch *backlog_watch;
	bool long_signal_is_queued; /* so the next waits for an empty backlog */

	sd_event_source *ready_timer; /* NULL once the service is ready */
	sd_bus_slot *name_request;
	sd_bus_slot *state_question; /* to systemd, before the service stops */
	const struct service_events *events;
	void *userdata;
};

/* Members are unprivileged, since access.c checks each call first. `in` and `out` are lists. */
#define METHOD(name, in, out, handler) \
	SD_BUS_METHOD_WITH_ARGS(name, SD_BUS_ARGS in, SD_BUS_RESULT out, handler, \
	                        SD_BUS_VTABLE_UNPRIVILEGED)
#define PROPERTY(name, type, getter) \
	SD_BUS_PROPERTY(name, type, getter, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define SETTING(name, type, getter, setter) \
	SD_BUS_WRITABLE_PROPERTY(name, type, getter, setter, 0, \
	                         SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE | SD_BUS_VTABLE_UNPRIVILEGED)

/* These hide the callback parameters that most do not need. `userdata` is a struct object. */
#define HANDLER(name) int name(sd_bus_message *call, void *userdata, sd_bus_error *error UNUSED)
#define ACCESSOR(name) \
	int name(sd_bus *bus UNUSED, const char *path UNUSED, const char *interface UNUSED, \
	         const char *property UNUSED, sd_bus_message *message, void *userdata UNUSED, \
	         sd_bus_error *error UNUSED)

static inline struct service *service_of(void *object)
{
	return ((struct object *)object)->service;
}

static inline struct runtime *runtime_of(void *object)
{
	return service_of(object)->runtime;
}

static inline size_t chip_index_of(void *object)
{
	return ((struct object *)object)->chip;
}

static inline const struct board_chip *chip_of(void *object)
{
	return &runtime_of(object)->board->chips[chip_index_of(object)];
}

/* objects.c */
/* Puts the Manager and the Controllers on the bus, and makes the service the runtime's listener. */
MUST_USE int objects_add(struct service *service);
void objects_remove(struct service *service);

/* replies.c */
/* Sets the D-Bus error that goes with one of the engine's, and returns it negative. */
int error_from_problem(sd_bus_error *error, int code, const struct problem *problem);
/* Answers a call that changes the lights. On success, the new frame is first queued for output. */
int reply_to_change(struct object *object, sd_bus_message *call, int result,
                    const struct problem *problem, sd_bus_error *error);

/* lights.c */
HANDLER(handle_set_color);
HANDLER(handle_set_effect);
HANDLER(handle_adjust);
HANDLER(handle_play);
HANDLER(handle_draw);
HANDLER(handle_stop);
HANDLER(handle_stop_layer);
HANDLER(handle_start_cue);

/* inputs.c */
HANDLER(handle_set_input);

/* scenes.c */
HANDLER(handle_apply_scene);
HANDLER(handle_save_scene);
HANDLER(handle_delete_scene);
HANDLER(handle_checkpoint);
HANDLER(handle_roll_back);
ACCESSOR(get_scenes);
size_t scenes_text_size(const struct runtime *runtime);

/* explain.c */
HANDLER(handle_explain);

/* pixels.c */
HANDLER(handle_get_pixels);
HANDLER(handle_get_light);
HANDLER(handle_get_base_pixels);

/* user-settings.c */
/* Settings for the object's chip, or for the master, with every field unset. */
struct user_settings user_settings_for(struct object *object);
void apply_user_settings(struct service *service, const struct user_settings *user_settings);
HANDLER(handle_set_power);
HANDLER(handle_set_brightness);
ACCESSOR(get_power);
ACCESSOR(set_power);
ACCESSOR(get_brightness);
ACCESSOR(set_brightness);

/* The members that the Manager and each Controller have alike. */
/* clang-format off */
#define LIGHT_MEMBERS \
	METHOD("SetColor", ("s", target, "s", color), (NULL), handle_set_color), \
	METHOD("SetEffect", ("s", target, "s", effect, "a{ss}", keys), (NULL), handle_set_effect), \
	METHOD("Adjust", ("s", target, "a{ss}", keys), (NULL), handle_adjust), \
	METHOD("Play", ("s", layer, "s", target, "s", effect, "a{ss}", keys), (NULL), handle_play), \
	METHOD("Draw", ("s", layer, "s", target, "ay", rgb, "a{ss}", keys), (NULL), handle_draw), \
	METHOD("Stop", ("s", layer), (NULL), handle_stop), \
	METHOD("StopLayer", ("s", layer, "a{ss}", keys), (NULL), handle_stop_layer), \
	METHOD("SetPower", ("b", on, "a{ss}", keys), (NULL), handle_set_power), \
	METHOD("SetBrightness", ("u", percent, "a{ss}", keys), (NULL), handle_set_brightness), \
	METHOD("GetPixels", ("s", target), ("ay", rgb), handle_get_pixels), \
	METHOD("GetLight", ("s", target), ("ay", rgb), handle_get_light), \
	SETTING("Power", "b", get_power, set_power), \
	SETTING("Brightness", "u", get_brightness, set_brightness)
/* clang-format on */

/* records.c: the Manager's lists. */
ACCESSOR(get_leds);
ACCESSOR(get_zones);
ACCESSOR(get_effects);
ACCESSOR(get_palettes);
ACCESSOR(get_cues);
ACCESSOR(get_inputs);
ACCESSOR(get_layers);
ACCESSOR(get_bases);
/* The bytes of targets and keys in the Layers and the Bases, and about those of the Inputs. */
size_t layers_text_size(const struct runtime *runtime);
size_t bases_text_size(const struct runtime *runtime);
size_t inputs_text_size(const struct runtime *runtime);

/* leases.c */
/* Watches the caller, if it now holds a lease, and forgets those that hold none. */
void leases_update(struct service *service, sd_bus_message *call);
/* Ends every leased layer, for when the bus has gone and its clients with it. */
void leases_end(struct service *service);
void leases_clear(struct service *service);

/* manager.c, controller.c, pins.c and diagnostics.c */
extern const sd_bus_vtable manager_vtable[], controller_vtable[], gpio_vtable[],
	diagnostics_vtable[];
const char *audio_state_name(enum audio_state state);
const char *controller_state(const struct object *controller, struct output_status *status);

/* pending-calls.c: a call that is answered when the chip has done something. */
struct pending_call {
	/* `chip` is the chip's present index, which a reload may have changed. */
	int (*reply)(const struct pending_call *pending, size_t chip,
	             const struct output_result *result);
	void (*undo)(struct pending_call *pending); /* called after the error reply; may be NULL */
	unsigned channel;
	struct user_settings before;

	/* pending_call_start() sets the rest. */
	struct pending_call *next;
	sd_bus_message *call;
	struct service *service;
	char chip[NAME_MAX_BYTES + 1]; /* by name, since a reload may come between */
};

/* Sets the Offline error if the chip is not online. */
MUST_USE int controller_check_online(struct object *controller, sd_bus_error *error);
MUST_USE int pending_call_start(struct object *controller, sd_bus_message *call,
                                enum output_job kind, struct pending_call pending,
                                sd_bus_error *error);

/* announce.c */
/* Sends PropertiesChanged for whatever differs from the last time. */
void announce_changes(void *userdata, unsigned changes);
/* Records the object's present values as announced, without sending a signal. */
void announce_baseline(struct object *object);
/* After a reload: announces the configured properties of each object whose description is stale. */
void announce_descriptions(struct service *service);
int announce_lists(sd_event_source *source, uint64_t time, void *userdata);
/* Sends what has waited for an empty backlog. */
void announce_postponed(void *userdata);

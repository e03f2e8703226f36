/* The daemon apart from D-Bus: connects the engine to the audio, the state file and the output. */
#pragma once

#include "daemon/audio/audio.h"
#include "daemon/output/output.h"
#include "daemon/sources/sources.h"
#include "daemon/state/saved-inputs.h"
#include "lib/engine/engine.h"
#include "lib/engine/rules/rules.h"
#include "lib/engine/scenes/scenes.h"

struct runtime_options {
	const char *config_file, *state_dir;
	bool simulate;
};

/* More flags for runtime_listener.changed, beside those of enum engine_change. */
#define RUNTIME_CHANGED_AUDIO (1U << 8)
#define RUNTIME_CHANGED_INPUTS (1U << 12)
#define RUNTIME_CHANGED_SCENES (1U << 13)

struct runtime_listener {
	void (*changed)(void *userdata, unsigned changes);
	/* Chips have new indices from here on. */
	void (*board_changed)(void *userdata, const struct board_diff *diff);
	/* Must not call the engine. */
	void (*layer_ended)(void *userdata, const char *name, const char *reason);
	void (*pin_changed)(void *userdata, size_t chip, unsigned channel, bool level);
};

/* The service reads these fields. After changing the engine, it must call runtime_update(). */
struct runtime {
	const struct runtime_options *options;
	struct board *board;
	struct engine *engine;
	struct rules *rules;
	struct scenes *scenes;
	struct sources *sources;
	struct output *output;
	struct audio *audio;
	struct levels levels;
	double tempo; /* that of the levels, without its jitter */
	bool asleep;

	const struct runtime_listener *listener; /* or NULL */
	void *listener_data;

	/* The rest is private. */
	struct store *store;
	struct saved_inputs saved_inputs;
	sd_event_source *timer;
	usec_t levels_wanted_until;
	usec_t pause_end; /* no frame is drawn before this */
	struct wait *waits;
};

typedef void (*runtime_done_fn)(void *userdata);

/* Reads the configuration, and checks that the chips can do what its zones and cues ask. */
MUST_USE int runtime_load_board(const char *file, struct report *report, struct board **ret);

/* Takes the board over. No chip is written to before runtime_start(). */
MUST_USE int runtime_new(sd_event *event, const struct runtime_options *options,
                         struct board *board, struct runtime **ret);
void runtime_free(struct runtime *runtime);
DEFINE_CLEANUP(struct runtime *, runtime_free)

/* Restores the saved state, and shows the first picture. */
MUST_USE int runtime_start(struct runtime *runtime);

/* Draws what has changed, and tells the listener. */
void runtime_update(struct runtime *runtime);

/* All or nothing. It logs the outcome, and on -EBADMSG the report has the mistakes. */
int runtime_reload(struct runtime *runtime, struct report *report);

/* Keeps the levels coming for a while, though no effect needs them. */
void runtime_want_levels(struct runtime *runtime);

/*
 * These save, put the chips on standby, and call `done` once: when both are finished, or after
 * OUTPUT_TIMEOUT. Leaving gives the disk longer.
 */
void runtime_suspend(struct runtime *runtime, runtime_done_fn done, void *userdata);
void runtime_leave(struct runtime *runtime, bool system_is_going_down, runtime_done_fn done,
                   void *userdata);

void runtime_resume(struct runtime *runtime);

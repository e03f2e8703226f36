/* The callbacks and flags through which the engine reports to its owner. */
#pragma once

#include "protocol/chips/scene.h"

/* None of these may call the engine. */
struct engine_events {
	/* With `resend_all`, every register is to be sent, whatever the chip is thought to hold. */
	void (*scene)(void *userdata, size_t chip, const struct chip_scene *scene, bool resend_all);
	void (*layer_ended)(void *userdata, const char *name, const char *reason);
	/*
	 * The chip is to show this scene's frame from `time` on, unless scene() is called first. A
	 * step queues at most CHIP_QUEUED_FRAMES, in order. If NULL, each frame needs a step.
	 */
	void (*queue_frame)(void *userdata, size_t chip, usec_t time,
	                    const struct chip_scene *scene);
};

enum engine_change {
	ENGINE_CHANGED_LAYERS = 1 << 0,
	ENGINE_CHANGED_BASES = 1 << 1,
	ENGINE_CHANGED_CHIPS = 1 << 2,   /* a chip_view may differ */
	ENGINE_CHANGED_SAVED = 1 << 3,   /* something that the state file holds */
	ENGINE_CHANGED_PICTURE = 1 << 4, /* only the light; never leaves the engine */
};

/* Converts between an effect's keys and a mode's settings. Speed and brightness are percentages. */
#pragma once

#include "clients/openrgb/record.h"
#include "protocol/openrgb/packet.h"

/* The arguments of SetEffect. */
struct mode_choice {
	char effect[128];
	struct mode_key {
		const char *name;
		char value[16];
	} keys[4];
	size_t key_count;
};

/* What a record of Effects offers, and its defaults. */
struct openrgb_settings mode_offer(const struct record *effect);

/* Takes over what a record of Bases has set. */
void mode_follow_base(struct openrgb_settings *settings, const struct record *base);

/*
 * A client sends every setting back, touched or not. Only those that differ from the mode's become
 * keys, so that the effect's definition still decides the rest.
 */
struct mode_choice mode_choose(const struct openrgb_mode *mode,
                               const struct openrgb_settings *wanted);

/* Converts between an effect's keys and a mode's settings. Speed and brightness are percentages. */
#pragma once

#include "clients/openrgb/record.h"
#include "lib/ini/props.h"
#include "protocol/openrgb/packet.h"

/* An effect as a client has asked for it. */
struct mode_choice {
	char name[128];
	struct openrgb_settings settings;
	bool is_command; /* it comes from a command line, and is no echo of what the client read */
};

struct mode_keys {
	struct mode_key {
		const char *name;
		char value[16];
	} items[4];
	size_t count;
};

/* What a record of Effects offers, and its defaults. */
struct openrgb_settings mode_offer(const struct record *effect);

/* Takes over what a record of Bases has set. */
void mode_follow_base(struct openrgb_settings *settings, const struct record *base);

/*
 * A client sends every setting back, touched or not. Only those that differ from what it was told
 * become keys, so that the effect's definition, or the running base, still decides the rest.
 */
struct mode_keys mode_changes(const struct openrgb_settings *usual,
                              const struct openrgb_settings *wanted);

/* The commands. One table serves parsing, help and completion, so a new command is one row. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "lib/util/macros.h"

#define EXIT_USAGE 2
#define COMMAND_MAX_OPTIONS 12
#define COMMAND_MAX_WORDS 4
#define ANY_NUMBER SIZE_MAX

struct client;
struct invocation;

/* What an argument stands for, and so what completes it. */
enum meaning {
	WORD_NONE,
	WORD_CHIP,
	WORD_CHOICE, /* one of the command's `choices` */
	WORD_COLOR,
	WORD_COMMAND,
	WORD_CUE,
	WORD_EFFECT,
	WORD_INPUT,
	WORD_INPUT_VALUE,
	WORD_KEYS, /* this argument and the rest */
	WORD_LAYER,
	WORD_LAYER_KEYS,
	WORD_LAYERS, /* this argument and the rest */
	WORD_PIN,
	WORD_SCENE,
	WORD_TARGET,
};

struct command_option {
	const char *name;  /* without its dashes */
	const char *value; /* what help calls the value; NULL if it takes none */
	const char *help;
	char letter;
};

struct command {
	const char *name, *synopsis, *summary;
	const char *heading;  /* opens a group of commands in help */
	const char *details;  /* optional */
	const char *examples; /* one a line, each without "isledctl " */
	size_t min_arguments, max_arguments;
	struct command_option options[COMMAND_MAX_OPTIONS];
	enum meaning words[COMMAND_MAX_WORDS];
	const char *choices; /* split by blanks */
	bool standalone;     /* needs no daemon, and gets no client */
	bool runs_program;   /* what follows "--" is a program */
	bool takes_fade;     /* fade=TIME may follow the required arguments */

	/* Gives the exit status, or a negative errno once it has told the user why. */
	int (*run)(const struct invocation *invocation);
};

/* It ends with a row that has no name. */
extern const struct command commands[];

int run_adjust(const struct invocation *invocation);
int run_brightness(const struct invocation *invocation);
int run_color(const struct invocation *invocation);
int run_cue(const struct invocation *invocation);
int run_diagnose(const struct invocation *invocation);
int run_effect(const struct invocation *invocation);
int run_effects(const struct invocation *invocation);
int run_gpio(const struct invocation *invocation);
int run_help(const struct invocation *invocation);
int run_identify(const struct invocation *invocation);
int run_inputs(const struct invocation *invocation);
int run_levels(const struct invocation *invocation);
int run_list(const struct invocation *invocation);
int run_off(const struct invocation *invocation);
int run_on(const struct invocation *invocation);
int run_play(const struct invocation *invocation);
int run_reload(const struct invocation *invocation);
int run_render(const struct invocation *invocation);
int run_reset(const struct invocation *invocation);
int run_scan(const struct invocation *invocation);
int run_scene(const struct invocation *invocation);
int run_set(const struct invocation *invocation);
int run_status(const struct invocation *invocation);
int run_stop(const struct invocation *invocation);
int run_toggle(const struct invocation *invocation);
int run_watch(const struct invocation *invocation);
int run_why(const struct invocation *invocation);

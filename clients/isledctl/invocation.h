/* The command line, taken apart. */
#pragma once

#include "clients/isledctl/command.h"
#include "lib/util/problem.h"

/* It ends with a row that has no name. */
extern const struct command_option global_options[];

/* It starts zeroed, but for `commands`. */
struct invocation {
	const struct command *commands; /* the table of all */
	const struct command *command;  /* NULL if none was named */
	char **arguments;               /* those after the command that are not options */
	size_t count;
	char **program;   /* what follows "--", ending in NULL, if the command runs one */
	const char *fade; /* the TIME of fade=TIME, if the command takes that; or NULL */
	const char *values[COMMAND_MAX_OPTIONS];
	bool session, json, help, version;
	struct client *client; /* NULL for a standalone command */
};

/* The arguments of client_call() for an a{ss} that has the fade, if any. They must come last. */
#define FADE_KEYS(invocation) (invocation)->fade != NULL, "fade", (invocation)->fade

/* `words` ends in NULL and must outlive the invocation. On failure it holds what came before. */
int invocation_parse(struct invocation *invocation, char **words, struct problem *problem);
void invocation_clear(struct invocation *invocation);

/* The value of one of the command's options: "" if it takes none, NULL if it was not given. */
const char *invocation_option(const struct invocation *invocation, const char *name);

/* These give 0, or EXIT_USAGE once they have told the user why. */

/* Reads an option that is seconds or a time, and leaves `time` alone if it was not given. */
int invocation_seconds(const struct invocation *invocation, const char *name, usec_t *time);

/* Checks that the arguments from `first` on are KEY=VALUE. */
int invocation_check_keys(const struct invocation *invocation, size_t first);

/* Prints the mistake and the command's usage. Gives EXIT_USAGE. */
PRINTF_LIKE(2) int usage_error(const struct invocation *invocation, const char *format, ...);

/* Reads decimal digits, and nothing else, as a number of at most `limit`. */
bool parse_number(const char *text, unsigned limit, unsigned *number);

/* Gives NULL, with the nearest name in the problem, if the word names no command. */
const struct command *invocation_find_command(const struct invocation *invocation, const char *word,
                                              struct problem *problem);

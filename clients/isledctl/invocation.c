#include "clients/isledctl/invocation.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "clients/isledctl/output.h"
#include "lib/util/memory.h"
#include "lib/value/value.h"

#define MAX_SECONDS 1000000

const struct command_option global_options[] = {
	{ .name = "session", .help = "Use the session bus, not the system bus" },
	{ .name = "json", .help = "Print JSON" },
	{ .name = "help", .help = "Explain isledctl, or the command", .letter = 'h' },
	{ .name = "version", .help = "Print the version" },
	{ 0 },
};

/* "-10" is an argument: it lowers the brightness. */
static bool is_option(const char *word)
{
	return word[0] == '-' && word[1] != '\0' && !isdigit((unsigned char)word[1]);
}

static const struct command_option *find_option(const struct command_option *options,
                                                const char *word, struct suggestion *suggestion)
{
	for (size_t i = 0; i < COMMAND_MAX_OPTIONS && options[i].name; i++) {
		if (word[1] == '-' ? strcmp(word + 2, options[i].name) == 0
		                   : word[1] == options[i].letter && word[2] == '\0')
			return &options[i];
		suggestion_offer(suggestion, options[i].name);
	}
	return NULL;
}

/* Takes the option at *cursor, and moves on to its value if that is the next word. */
static int take_option(struct invocation *invocation, char ***cursor, struct problem *problem)
{
	bool *const flags[] = { &invocation->session, &invocation->json, &invocation->help,
		                &invocation->version }; /* as in global_options */
	const char *word = **cursor, *equals = strchr(word, '=');
	CLEANUP(free) char *name = xstrndup(word, strcspn(word, "="));
	struct suggestion suggestion = { .word = name + strspn(name, "-") };
	const struct command_option *global = find_option(global_options, name, &suggestion);
	const struct command_option *option = global;

	if (!option && invocation->command)
		option = find_option(invocation->command->options, name, &suggestion);
	if (!option && !invocation->command && !suggestion.best)
		return problem_set(problem, -EINVAL,
		                   "unknown option '%s'; a command's own options follow its name",
		                   name);
	if (!option && suggestion.best)
		return problem_set(problem, -EINVAL, "unknown option '%s'; did you mean --%s?",
		                   name, suggestion.best);
	if (!option)
		return problem_set(problem, -EINVAL, "unknown option '%s'", name);
	if (equals && !option->value)
		return problem_set(problem, -EINVAL, "%s takes no value", name);
	if (global) {
		*flags[global - global_options] = true;
		return 0;
	}

	const char **value = &invocation->values[option - invocation->command->options];

	if (*value && option->value)
		return problem_set(problem, -EINVAL, "%s is given twice", name);
	if (option->value && !equals && !(*cursor)[1])
		return problem_set(problem, -EINVAL, "%s needs a value: %s %s", name, name,
		                   option->value);
	*value = !option->value ? "" : equals ? equals + 1 : *++*cursor;
	return 0;
}

const struct command *invocation_find_command(const struct invocation *invocation, const char *word,
                                              struct problem *problem)
{
	struct suggestion suggestion = { .word = word };

	for (const struct command *command = invocation->commands; command->name; command++) {
		if (strcmp(command->name, word) == 0)
			return command;
		suggestion_offer(&suggestion, command->name);
	}
	if (suggestion.best)
		problem_describe(problem, "unknown command '%s'; did you mean '%s'?", word,
		                 suggestion.best);
	else
		problem_describe(problem, "unknown command '%s'", word);
	return NULL;
}

static int take_argument(struct invocation *invocation, char *word, struct problem *problem)
{
	const struct command *command = invocation->command;
	const char *fade = command->takes_fade && invocation->count >= command->min_arguments
	                           ? text_after(word, "fade=")
	                           : NULL;

	if (fade && invocation->fade)
		return problem_set(problem, -EINVAL, "fade= is given twice");
	if (fade)
		invocation->fade = fade;
	else
		*APPEND(invocation->arguments, invocation->count) = word;
	return 0;
}

int invocation_parse(struct invocation *invocation, char **words, struct problem *problem)
{
	bool options_ended = false;

	for (; *words; words++) {
		if (!options_ended && strcmp(*words, "--") == 0) {
			if (invocation->command && invocation->command->runs_program) {
				invocation->program = words + 1;
				break;
			}
			options_ended = true;
		} else if (!options_ended && is_option(*words)) {
			int r = take_option(invocation, &words, problem);

			if (r < 0)
				return r;
		} else if (invocation->command) {
			if (take_argument(invocation, *words, problem) < 0)
				return -EINVAL;
		} else {
			invocation->command = invocation_find_command(invocation, *words, problem);
			if (!invocation->command)
				return -EINVAL;
		}
	}
	return 0;
}

void invocation_clear(struct invocation *invocation)
{
	free(invocation->arguments);
}

const char *invocation_option(const struct invocation *invocation, const char *name)
{
	const struct command_option *options = invocation->command->options;

	for (size_t i = 0; i < COMMAND_MAX_OPTIONS && options[i].name; i++)
		if (strcmp(options[i].name, name) == 0)
			return invocation->values[i];
	return NULL;
}

int invocation_seconds(const struct invocation *invocation, const char *name, usec_t *time)
{
	const char *text = invocation_option(invocation, name);
	struct problem unused;
	double value;

	if (!text)
		return 0;
	if (value_parse(text, UNIT_NUMBER, &value, &unused) >= 0)
		value *= (double)USEC_PER_SEC;
	else if (value_parse(text, UNIT_TIME, &value, &unused) < 0)
		value = 0;
	if (value < (double)USEC_PER_MSEC || value > MAX_SECONDS * (double)USEC_PER_SEC)
		return usage_error(
			invocation,
			"--%s takes seconds from 0.001 to %d, or a time such as 250ms, not '%s'",
			name, MAX_SECONDS, text);
	*time = (usec_t)value;
	return 0;
}

int invocation_check_keys(const struct invocation *invocation, size_t first)
{
	for (size_t i = first; i < invocation->count; i++) {
		const char *word = invocation->arguments[i];

		if (word[0] == '=' || !strchr(word, '='))
			return usage_error(invocation,
			                   "'%s' is not KEY=VALUE, as in color=teal or "
			                   "'colors=red blue'",
			                   word);
	}
	return 0;
}

int usage_error(const struct invocation *invocation, const char *format, ...)
{
	const struct command *command = invocation->command;
	char message[1024];
	va_list arguments;

	va_start(arguments, format);
	text_vformat(message, sizeof(message), format, arguments);
	va_end(arguments);
	output_complain("%s", message);
	if (command)
		(void)fprintf(stderr, "Usage: isledctl %s%s%s\nSee 'isledctl help %s'.\n",
		              command->name, command->synopsis ? " " : "", command->synopsis ?: "",
		              command->name);
	else
		(void)fputs("See 'isledctl help' for the commands.\n", stderr);
	return EXIT_USAGE;
}

bool parse_number(const char *text, unsigned limit, unsigned *number)
{
	return value_parse_digits(text, number) && *number <= limit;
}

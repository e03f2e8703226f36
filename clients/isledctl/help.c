#include "clients/isledctl/help.h"

#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"

#define TARGET_HELP \
	"A TARGET is all, or LEDs, zones, chips and ranges joined by commas, such as\n" \
	"ring,panel.1-6. 'isledctl list' shows the names."

static void print_heading(const char *heading)
{
	printf("\n%s%s:%s\n", output_style(STYLE_BOLD), heading, output_style(STYLE_PLAIN));
}

static void print_options(const struct command_option *options)
{
	for (size_t i = 0; i < COMMAND_MAX_OPTIONS && options[i].name; i++) {
		char spelling[64] = "";

		if (options[i].letter)
			text_format(spelling, sizeof(spelling), "-%c, ", options[i].letter);
		text_append(spelling, sizeof(spelling), "--%s %s", options[i].name,
		            options[i].value ?: "");
		printf("  %-22s%s\n", spelling, options[i].help);
	}
}

static void print_examples(const char *examples)
{
	CLEANUP(free) char *copy = xstrdup(examples);

	print_heading("Examples");
	for (char *rest = copy; rest;)
		printf("  isledctl %s\n", strsep(&rest, "\n"));
}

static void print_overview(const struct command *all)
{
	puts("Usage: isledctl [OPTION...] COMMAND [ARGUMENT...]\n\n"
	     "Control the LEDs that isledd drives.");
	for (const struct command *command = all; command->name; command++) {
		if (command->heading)
			print_heading(command->heading);
		printf("  %-12s%s\n", command->name, command->summary);
	}
	print_heading("Options");
	print_options(global_options);
	print_examples("color all orange\n"
	               "effect ring breathe color=teal\n"
	               "play build ring comet -- make\n"
	               "help play");
}

static void print_command(const struct command *command)
{
	printf("Usage: isledctl %s%s%s\n\n%s.\n", command->name, command->synopsis ? " " : "",
	       command->synopsis ?: "", command->summary);
	if (command->details)
		printf("\n%s\n", command->details);
	if (command->synopsis && strstr(command->synopsis, "TARGET"))
		puts("\n" TARGET_HELP);
	if (command->options[0].name) {
		print_heading("Options");
		print_options(command->options);
	}
	print_examples(command->examples);
}

static json_object *describe(const struct command *command)
{
	json_object *record = json_object_new_object(), *options = json_object_new_array();
	json_object *examples = json_object_new_array();
	CLEANUP(free) char *copy = xstrdup(command->examples);

	for (size_t i = 0; i < COMMAND_MAX_OPTIONS && command->options[i].name; i++)
		json_object_array_add(options, json_object_new_string(command->options[i].name));
	for (char *rest = copy; rest;)
		json_object_array_add(examples, json_object_new_string(strsep(&rest, "\n")));
	json_set_text(record, "name", command->name);
	json_set_text(record, "synopsis", command->synopsis ?: "");
	json_set_text(record, "summary", command->summary);
	json_set_text(record, "details", command->details ?: "");
	json_object_object_add(record, "options", options);
	json_object_object_add(record, "examples", examples);
	return record;
}

static json_object *describe_all(const struct command *all)
{
	json_object *list = json_object_new_array();

	for (const struct command *command = all; command->name; command++)
		json_object_array_add(list, describe(command));
	return list;
}

int help_print(const struct invocation *invocation, const struct command *command)
{
	if (invocation->json) {
		CLEANUP(json_object_put)
		json_object *help =
			command ? describe(command) : describe_all(invocation->commands);

		output_json(help);
	} else if (command) {
		print_command(command);
	} else {
		print_overview(invocation->commands);
	}
	return 0;
}

int run_help(const struct invocation *invocation)
{
	const struct command *command = NULL;
	struct problem problem;

	if (invocation->count > 0) {
		command = invocation_find_command(invocation, invocation->arguments[0], &problem);
		if (!command)
			return usage_error(&(struct invocation){ 0 }, "%s", problem.text);
	}
	return help_print(invocation, command);
}

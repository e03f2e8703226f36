#include <errno.h>
#include <string.h>

#include "build-config.h"
#include "clients/isledctl/client.h"
#include "clients/isledctl/complete.h"
#include "clients/isledctl/help.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"

static int print_version(bool json)
{
	CLEANUP(json_object_put) json_object *record = json_object_new_object();

	json_set_text(record, "version", ISLED_VERSION);
	if (json)
		output_json(record);
	else
		puts("isledctl " ISLED_VERSION);
	return 0;
}

static int check_arguments(const struct invocation *invocation)
{
	const struct command *command = invocation->command;

	if (invocation->count < command->min_arguments)
		return usage_error(invocation, "'%s' needs more arguments%s", command->name,
		                   command->words[invocation->count] == WORD_COLOR
		                           ? "; a colour that starts with # needs quotes"
		                           : "");
	if (invocation->count > command->max_arguments)
		return usage_error(invocation, "'%s' is one argument too many%s",
		                   invocation->arguments[command->max_arguments],
		                   command->words[0] == WORD_TARGET
		                           ? "; join the parts of a target with commas"
		                           : "");
	if (invocation->program && !invocation->program[0])
		return usage_error(invocation, "a command must follow '--'");
	for (size_t i = 0; i < invocation->count; i++)
		if (!command->standalone && !text_is_utf8(invocation->arguments[i]))
			return usage_error(invocation, "'%s' is not UTF-8 text",
			                   invocation->arguments[i]);
	return 0;
}

static int run(char **words)
{
	CLEAR_WITH(invocation_clear) struct invocation invocation = { .commands = commands };
	CLEAR_WITH(client_close) struct client client = { 0 };
	struct problem problem;

	if (words[0] && strcmp(words[0], COMPLETE_WORD) == 0)
		return complete(words + 1);
	if (invocation_parse(&invocation, words, &problem) < 0)
		return usage_error(&invocation, "%s", problem.text);
	if (invocation.version)
		return print_version(invocation.json);
	if (invocation.help)
		return help_print(&invocation, invocation.command);
	if (!invocation.command)
		return usage_error(&invocation, "name a command, such as status, color or watch");
	if (check_arguments(&invocation) != 0)
		return EXIT_USAGE;
	if (!invocation.command->standalone) {
		client.session = invocation.session;
		invocation.client = &client;
	}
	return invocation.command->run(&invocation);
}

int main(int argc, char **argv)
{
	output_setup();

	int r = run(argv + MIN(argc, 1));

	if (fflush(stdout) != 0 || ferror(stdout))
		r = output_fail(-EIO, "cannot write the output: %s", strerror(errno));
	return r < 0 ? EXIT_FAILURE : r;
}

#pragma once

#include "clients/isledctl/command.h"

/* Explains a command, or the whole program if it is NULL. Gives 0. */
int help_print(const struct invocation *invocation, const struct command *command);

/* What the shells' completion scripts call, so that they need to know nothing of the commands. */
#pragma once

#define COMPLETE_WORD "--complete"

/*
 * `words` is the command line after "isledctl", up to and with the word being typed. Prints a line
 * for each word that could stand there, with a tab and a description if it has one. It is silent
 * about every failure, and gives 0.
 */
int complete(char **words);

/* Runs a program in the foreground, as if the shell had started it. */
#pragma once

/*
 * Passes signals on, and gives its exit status: 128 + N if signal N ended it, 127 if it was not
 * found and 126 if it could not be run.
 */
int program_run(char **words);

/*
 * What an LED was doing before isled took it: its colour, its trigger, and that trigger's settings.
 *
 * A loan is text, with a line "FILE VALUE" for each write that gives the LED back. A copy in
 * $RUNTIME_DIRECTORY carries it over a crash, and over an exit that leaves the LED lit.
 */
#pragma once

#include <sys/types.h>

#include "protocol/chips/kernel/class.h"

/* Removes the trigger. `inode` is the folder's, which a device that comes back does not keep. */
int loan_take(const char *folder, ino_t inode, const struct led_triggers *triggers, char **ret);

/* The LED must be dark, with no trigger. */
void loan_give_back(const char *folder, ino_t inode, const char *loan);

/* Deletes the copy, for a device that has gone. */
void loan_forget(ino_t inode);

/* Between targets and lists of LEDs. */
#pragma once

#include "clients/isledctl/json.h"

/* Writes an array of LED names as a target, with ranges: "panel.1-12 power". */
char *target_abbreviate(json_object *names);

/* The records of the LEDs in a target that the daemon has accepted, in order, each once. */
json_object *target_expand(json_object *board, const char *target);

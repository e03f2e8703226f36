/* Converts between targets and lists of LEDs. */
#pragma once

#include "clients/isledctl/json.h"

/* Writes an array of LED names as a target, with ranges: "panel.1-12 power". */
char *target_abbreviate(json_object *names);

/* Gives the snapshot's records of the LEDs in a target, in order, or tells the user why not. */
int target_expand(json_object *snapshot, const char *target, json_object **leds);

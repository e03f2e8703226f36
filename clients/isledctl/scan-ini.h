/* Prints what a scan of a bus found as INI, which can be pasted or redirected as it is. */
#pragma once

#include "clients/isledctl/json.h"

/* The records are those that `isledctl --json scan BUS` prints. */
void scan_print_ini(const char *node, json_object *records);

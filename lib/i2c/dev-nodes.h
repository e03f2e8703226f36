/* Directory entries that are a prefix and a number, such as i2c-3 and gpiochip0. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

bool dev_node_parse(const char *name, const char *prefix, unsigned *number);

/* Gives the numbers in ascending order; none if the directory cannot be read. Free the array. */
size_t dev_nodes_list(const char *directory, const char *prefix, unsigned **ret);

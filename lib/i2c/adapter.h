/* Finds I2C adapters through sysfs. Nothing here touches a bus. */
#pragma once

#include "lib/util/problem.h"

#define ADAPTER_NODE_SIZE 256
#define ADAPTER_PREFIX "i2c-"

struct adapter {
	unsigned number;
	char name[64]; /* printable */
};

/* Gives every adapter that i2c-dev offers, by ascending number. The caller frees the array. */
size_t adapter_list(struct adapter **ret);

/*
 * Gives the device node for a number, a path, a sysfs path or an adapter's name. Every spelling of
 * one adapter gives the same text.
 */
MUST_USE int adapter_find(const char *bus, char node[ADAPTER_NODE_SIZE], struct problem *problem);

/* The sysfs folder of the adapter behind a device node, or NULL. The caller frees it. */
char *adapter_folder(const char *node);

/* Shortens a multiplexer channel's folder to that of the adapter above. False for any other. */
bool adapter_go_to_parent(char *folder);

/* The name is empty if it cannot be read. */
struct adapter adapter_describe(const char *folder);

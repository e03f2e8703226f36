/* Finds I2C adapters through sysfs. Nothing here touches a bus. */
#pragma once

#include "daemon/util/problem.h"

#define ADAPTER_NODE_SIZE 256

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

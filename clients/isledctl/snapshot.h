/* The board, as the daemon describes it. */
#pragma once

#include "clients/isledctl/client.h"
#include "clients/isledctl/output.h"

#define NO_CHIPS_HINT \
	"No chips are configured. 'isledctl scan' finds them, and 'sudo isledctl reload' applies the change."

/*
 * Gives the Manager's properties in snake case, with "chips": each Controller's in the order of the
 * LEDs, and its "path". A chip with pins also has "inputs" and "outputs".
 */
int snapshot_fetch(struct client *client, json_object **board);

/* Tells the user if the board has no such chip. */
json_object *snapshot_find_chip(json_object *board, const char *name);

/* Also gives an array of all chips, or of the one named. -ENOENT if that one is unknown. */
int snapshot_fetch_chips(struct client *client, const char *name, json_object **board,
                         json_object **chips);

enum style snapshot_state_style(json_object *chip);

/* OUT3, or SW1/CS3 on a scanned matrix, or C1-3 on a charlieplexed one; or a kernel LED's name. */
void snapshot_name_channel(json_object *chip, unsigned channel, char *name, size_t size);

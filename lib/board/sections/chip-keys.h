/* Parses one [chip] section, and checks it against its model's datasheet. */
#pragma once

#include "lib/board/board.h"
#include "protocol/chips/keys.h"

extern const struct key chip_common_keys[]; /* struct board_chip */
extern const struct key chip_bus_keys[];    /* for the models that have a bus */

/* Steps through the layout's keys and the tables of every model's own. NULL past the last. */
const struct key *chip_more_keys(size_t index);

/* Fills the chip and the rest of the check. An unknown model leaves both models NULL. */
void chip_read(struct board_chip *chip, struct chip_check *check);

/* Keeping a current budget between two frames, on registers that act as each byte arrives. */
#pragma once

#include "protocol/chips/chip.h"

/* The microamps that the chip's average total may reach now. INFINITY if nothing limits it. */
double budget_limit(const struct chip *chip);

/*
 * Looks at a write of `to` over `from`, in ascending order. Its load at any moment is the sum of
 * value × weight, with every weight 1 if `weights` is NULL.
 *
 * Returns whether the load would pass both `limit` and the load of `to`. If so, write `early`
 * first: it is `from`, with enough of the falling values already at their goal.
 */
bool budget_make_room(double limit, const uint8_t *from, const uint8_t *to, const uint8_t *weights,
                      size_t count, uint8_t *early);

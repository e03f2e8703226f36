#include "protocol/chips/budget.h"

#include <math.h>

double budget_limit(const struct chip *chip)
{
	double own = chip->settings.current_budget;

	return fmin(own > 0 ? own : INFINITY, chip->allowance > 0 ? chip->allowance : INFINITY);
}

/* Undoes the write from its last byte back. A byte that cannot be undone has to go early. */
bool budget_make_room(double limit, const uint8_t *from, const uint8_t *to, const uint8_t *weights,
                      size_t count, uint8_t *early)
{
	double load = 0;
	bool needed = false;

	if (isinf(limit))
		return false;
	for (size_t i = 0; i < count; i++)
		load += to[i] * (weights ? weights[i] : 1);
	limit = fmax(limit, load);

	for (size_t i = count; i-- > 0;) {
		double before = load + (from[i] - to[i]) * (weights ? weights[i] : 1);

		early[i] = before > limit ? to[i] : from[i];
		if (before > limit)
			needed = true;
		else
			load = before;
	}
	return needed;
}

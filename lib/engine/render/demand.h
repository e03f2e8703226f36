/* Shares the board's current budget among its chips. */
#pragma once

/* What a chip, or all of them, would draw with no such budget. In microamps. */
struct demand {
	double wanted;
	double least; /* with each lit LED at its first step, which no budget takes away */
};

/* What a chip may draw. Above their least, all chips get the same share of what they want. */
static inline double demand_allowance(struct demand chip, struct demand board, double budget)
{
	if (board.wanted <= budget)
		return chip.wanted;
	if (board.least >= budget)
		return chip.least;
	return chip.least +
	       (chip.wanted - chip.least) * (budget - board.least) / (board.wanted - board.least);
}

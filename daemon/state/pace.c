#include "daemon/state/pace.h"

#define QUIET (500 * USEC_PER_MSEC)     /* so long without a change ends a burst */
#define PATIENCE (1500 * USEC_PER_MSEC) /* a longer burst is written while it runs */
#define CREDIT (30 * USEC_PER_SEC)
#define CREDITS 8
#define CREDITS_IN_A_RUN 2

void pace_changed(struct pace *pace, usec_t now)
{
	if (!pace->pending)
		pace->first_change = now;
	pace->pending = true;
	pace->last_change = now;
}

usec_t pace_due(const struct pace *pace)
{
	usec_t after_pause = MAX(pace->last_change + QUIET, pace->repaid - (CREDITS - 1) * CREDIT);
	usec_t in_a_run =
		MAX(pace->first_change + PATIENCE, pace->repaid - (CREDITS_IN_A_RUN - 1) * CREDIT);

	return pace->pending ? MIN(after_pause, in_a_run) : USEC_NEVER;
}

void pace_done(struct pace *pace, bool written, usec_t now)
{
	pace->pending = false;
	/* Writes for sleep and exit do not wait for a credit, and must not run up a debt. */
	if (written)
		pace->repaid = MIN(MAX(pace->repaid, now) + CREDIT, now + CREDITS * CREDIT);
}

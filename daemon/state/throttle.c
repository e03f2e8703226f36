#include "daemon/state/throttle.h"

#define QUIET (500 * USEC_PER_MSEC)     /* so long without a change ends a burst */
#define PATIENCE (1500 * USEC_PER_MSEC) /* a longer burst is written while it runs */
#define CREDIT (30 * USEC_PER_SEC)
#define CREDITS 8
#define CREDITS_IN_A_RUN 2

void throttle_changed(struct throttle *throttle, usec_t now)
{
	if (!throttle->pending)
		throttle->first_change = now;
	throttle->pending = true;
	throttle->last_change = now;
}

usec_t throttle_due(const struct throttle *throttle)
{
	usec_t after_pause =
		MAX(throttle->last_change + QUIET, throttle->repaid - (CREDITS - 1) * CREDIT);
	usec_t in_a_run = MAX(throttle->first_change + PATIENCE,
	                      throttle->repaid - (CREDITS_IN_A_RUN - 1) * CREDIT);

	return throttle->pending ? MIN(after_pause, in_a_run) : USEC_NEVER;
}

void throttle_done(struct throttle *throttle, bool written, usec_t now)
{
	throttle->pending = false;
	/* Writes for sleep and exit do not wait for a credit, and must not run up a debt. */
	if (written)
		throttle->repaid = MIN(MAX(throttle->repaid, now) + CREDIT, now + CREDITS * CREDIT);
}

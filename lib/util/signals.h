/* Signals as events of an sd-event loop. */
#pragma once

#include <signal.h>
#include <systemd/sd-event.h>

/* Blocks and watches each signal in a list that ends in 0. With no handler, they end the loop. */
static inline int signals_watch(sd_event *event, const int *numbers,
                                sd_event_signal_handler_t handler, void *userdata)
{
	sigset_t set;
	int r = sigemptyset(&set);

	for (; *numbers && r >= 0; numbers++) {
		(void)sigaddset(&set, *numbers);
		(void)sigprocmask(SIG_BLOCK, &set, NULL);
		r = sd_event_add_signal(event, NULL, *numbers, handler, userdata);
	}
	return r;
}

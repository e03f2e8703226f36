/* The daemon's threads. Each inherits the signal mask, so signals stay with the event loop. */
#pragma once

#include <pthread.h>

#include "lib/util/macros.h"

/* The same on every C library: glibc would reserve 8 MiB, and musl 128 KiB. */
#define THREAD_STACK_SIZE ((size_t)256 * 1024)

MUST_USE static inline int thread_start(void *(*run)(void *userdata), void *userdata,
                                        pthread_t *ret)
{
	pthread_attr_t attributes;

	pthread_attr_init(&attributes);
	(void)pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);

	int r = -pthread_create(ret, &attributes, run, userdata);

	pthread_attr_destroy(&attributes);
	return r;
}

/* For a thread that nobody joins. */
MUST_USE static inline int thread_start_detached(void *(*run)(void *userdata), void *userdata)
{
	pthread_t thread;
	int r = thread_start(run, userdata, &thread);

	if (r >= 0)
		(void)pthread_detach(thread);
	return r;
}

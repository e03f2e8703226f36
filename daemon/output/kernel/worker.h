/* The thread of one `model = kernel` chip. A write to an LED can wait for its bus. */
#pragma once

#include "daemon/output/kernel/device.h"
#include "daemon/output/output-chip.h"

enum kernel_order {
	KERNEL_WAIT, /* a chip that is leaving may still have one of the devices */
	KERNEL_RUN,
	KERNEL_REMOVE, /* give every device back, and end */
	KERNEL_EXIT,   /* show the last scene, give back what it leaves dark, and end */
};

struct kernel_chip {
	struct output_chip base;
	struct kernel_chip *next;
	bool is_simulated; /* its scenes go nowhere */
	pthread_t thread;
	int wake_fd; /* an eventfd */

	/* Under the lock. */
	enum kernel_order order; /* set by the loop */
	bool has_ended;
	struct problem problem; /* of the first device that fails; empty if none does */
	struct device_traffic traffic;
	usec_t busy;
};

/* The thread's function, for a struct kernel_chip. */
void *kernel_worker_run(void *userdata);

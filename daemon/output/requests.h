/* The calls of output_request() and output_sync() that are still to be answered. Loop only. */
#pragma once

#include "daemon/output/output-chip.h"

struct requests {
	struct output_host *host;
	struct request *list;
};

/* What a request asks for. */
struct request_spec {
	enum output_job job;
	bool whole_board; /* a chip that stays offline then counts as done, not as an error */
	usec_t timeout;
	output_done_fn done;
	void *userdata;
};

MUST_USE int requests_add(struct requests *requests, const struct request_spec *spec,
                          struct output_chip *const *chips, size_t count);

/* Answers those that are done. */
void requests_update(struct requests *requests);

/* Forgets a chip that leaves the board. Its jobs fail at the next update. */
void requests_forget_chip(struct requests *requests, const struct output_chip *chip);

void requests_cancel(struct requests *requests);

/* [daemon] */
#pragma once

#include "lib/board/board.h"

enum on_exit {
	ON_EXIT_OFF,
	ON_EXIT_KEEP
};

struct daemon_settings {
	unsigned fps;
	enum on_exit on_exit;
	usec_t fade;
	double current_budget; /* microamps; 0 for none */
};

static inline const struct daemon_settings *board_daemon(const struct board *board)
{
	return document_list(&board->document, "daemon")->data;
}

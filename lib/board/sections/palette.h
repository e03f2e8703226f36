/* [palette] */
#pragma once

#include "lib/board/board.h"

static inline const struct palettes *board_palettes(const struct board *board)
{
	return document_list(&board->document, "palette")->data;
}

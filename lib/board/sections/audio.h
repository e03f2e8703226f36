/* [audio] */
#pragma once

#include "lib/audio/settings.h"
#include "lib/board/board.h"

static inline const struct audio_settings *board_audio(const struct board *board)
{
	return document_list(&board->document, "audio")->data;
}

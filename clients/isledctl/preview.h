/* The screen of `watch`: the board's LEDs, with its chips and layers below. */
#pragma once

#include "clients/isledctl/json.h"
#include "clients/isledctl/screen.h"
#include "clients/isledctl/spots.h"

/* Starts zeroed, apart from the caption. The rest keeps the layout from frame to frame. */
struct preview {
	const char *caption; /* may be NULL, and may have several lines */

	json_object *leds;
	struct spot_area area;
	struct spot *spots;
	size_t hidden;
	struct label *labels;
	size_t label_count;
};

/* `rgb` has 3 bytes for each LED of the board. */
void preview_draw(struct preview *preview, struct screen *screen, json_object *board,
                  const uint8_t *rgb);
void preview_clear(struct preview *preview);

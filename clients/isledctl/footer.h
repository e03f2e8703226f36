/* The rows below the picture of `watch`: what plays, each chip's state, and a caption. */
#pragma once

#include "clients/isledctl/json.h"
#include "clients/isledctl/screen.h"

/* `caption` may be NULL. */
int footer_height(const struct screen *screen, json_object *board, const char *caption);
void footer_draw(struct screen *screen, int top, json_object *board, const char *caption);

/*
 * What the window and the tray both offer, as actions of the application:
 *
 *   power, undo, redo, defaults    brightness(u percent)    scene(s name)    effect(s name)
 *
 * Each is disabled while it could do nothing.
 */
#pragma once

#include "clients/applet/remote/remote.h"

void actions_add(GActionMap *map, Remote *remote);

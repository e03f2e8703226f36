/* What the tray's menu offers. */
#pragma once

#include "clients/applet/remote/remote.h"
#include "clients/applet/tray/tray-menu.h"

/* A new list for tray_menu_show(). */
GPtrArray *entries_list(Remote *remote, GActionGroup *actions);

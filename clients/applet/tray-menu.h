/* The tray icon's menu, without which some panels show no icon. */
#pragma once

#include "clients/applet/tray-interfaces.h"

/* A skeleton to export. Its entries activate the actions "open", "power" and "quit". */
TrayMenu *tray_menu_new(GActionGroup *actions);

/* The tray icon, a StatusNotifierItem: a click opens, a middle click switches, the wheel dims. */
#pragma once

#include "clients/applet/remote/remote.h"

struct tray;

/* Called when a panel starts or stops showing the icon. */
typedef void (*tray_callback)(void *data, bool hosted);

/* `actions` has those of actions.h, and "sleep", "open" and "quit". */
struct tray *tray_new(GDBusConnection *session, Remote *remote, GActionGroup *actions,
                      tray_callback callback, void *data);
void tray_free(struct tray *tray);

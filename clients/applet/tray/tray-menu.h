/* Serves a menu to the panel, by the DBusMenu protocol. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

#define TRAY_MENU_PATH "/StatusNotifierItem/menu"

struct entry {
	char *key;          /* unique; unless it is a submenu, the detailed name of its action */
	const char *parent; /* the key of its submenu, or NULL */
	char *label;        /* NULL for a separator */
	const char *toggle; /* "checkmark", "radio" or NULL */
	bool is_submenu, enabled, on;
};

void entry_free(void *entry);

struct tray_menu *tray_menu_new(GDBusConnection *session, GActionGroup *actions);
void tray_menu_free(struct tray_menu *menu);

/* Takes over the entries, and tells the panel what differs from the last ones. */
void tray_menu_show(struct tray_menu *menu, GPtrArray *entries);

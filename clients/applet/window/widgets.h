/* Small parts that the panels share. Whatever they show is plain text, never markup. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

#include "clients/applet/remote/remote.h"

/* Gives a panel's root widget its state, which is freed with it. */
void panel_attach(GtkWidget *root, void *state, GDestroyNotify free_state);
void *panel_state(GtkWidget *root);

/* Calls refresh(state) when the panel should show the daemon afresh, for as long as it lives. */
void panel_follow(GtkWidget *root, Remote *remote, GCallback refresh);

/* Calls callback(state) at each such signal of another object, for as long as the panel lives. */
void panel_connect(GtkWidget *root, void *object, const char *signal, GCallback callback);

/* The children end with NULL. */
G_GNUC_NULL_TERMINATED GtkWidget *row_new(int spacing, ...);
G_GNUC_NULL_TERMINATED GtkWidget *column_new(int spacing, ...);

/* Puts a border around it. */
GtkWidget *card_new(GtkWidget *content);

/* One line, cut short if it must be. `style` is a CSS class, or NULL. */
GtkWidget *label_new(const char *text, const char *style);
GtkWidget *paragraph_new(const char *text, const char *style);

/* A number beside a slider, of a fixed width. */
GtkWidget *figure_new(const char *text);

/* A bold label whose underlined letter leads to the control, and names it to screen readers. */
GtkWidget *caption_new(const char *mnemonic, GtkWidget *control);

/* Small print that wraps to the room there is, and asks for little. */
GtkWidget *detail_new(const char *text);

/* Small print in the middle of an empty space. */
GtkWidget *placeholder_new(const char *text);

/* A name above its detail. */
GtkWidget *two_lines_new(const char *name, const char *detail);

/* Its colour tells a state, which is its CSS class. */
GtkWidget *dot_new(const char *state);

GtkWidget *icon_button_new(const char *icon, const char *name);

/* It leaves the wheel to the page, so that scrolling past it changes nothing. */
GtkWidget *slider_new(double low, double high, double step);

/* Once edited, it shows a button that activates it as Enter does, until it is settled. */
GtkWidget *entry_new(void);
void entry_set_settled(GtkWidget *entry);

/* Scrolls its child, and keeps the keyboard's focus in sight. */
GtkWidget *scroller_new(GtkWidget *child, GtkPolicyType sideways);

/* A list, and a card for it under a caption that leads to its first row. */
GtkListBox *list_new(const char *when_empty);
GtkWidget *list_section_new(const char *mnemonic, GtkListBox *list);
void list_clear(GtkListBox *list);
GtkListBoxRow *list_add(GtkListBox *list, const char *name, GtkWidget *content);

/* Call before removing its children: GTK drops all keys for a frame if the focus goes with one. */
void widget_release_focus(GtkWidget *widget);

/* For screen readers. */
void widget_set_accessible_name(GtkWidget *widget, const char *name);

/* Marks one of several choices as the one in force. */
void widget_set_current(GtkWidget *widget, bool current);

/* For a control that shows no text. */
void widget_set_hint(GtkWidget *widget, const char *text);

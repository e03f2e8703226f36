/* The parts of the window. Each follows the daemon by itself, and is freed with its widget. */
#pragma once

#include "clients/applet/widgets.h"

#define STATUS_LIST_HEIGHT 120 /* four chips fit */

/* Holds all the others. */
GtkWidget *board_page_new(Remote *remote);

/* A drop-down of "all", the zones and the chips. "notify::selected" tells of a change. */
GtkWidget *zone_picker_new(Remote *remote);
const char *zone_picker_target(GtkWidget *picker);
bool zone_picker_holds(GtkWidget *picker, const char *led);

/* These two must be made after the picker, so that it is refreshed before them. */
GtkWidget *preview_new(Remote *remote, GtkWidget *zone_picker);
GtkWidget *editor_new(Remote *remote, GtkWidget *zone_picker);

/* Power and brightness, in a GtkBox whose orientation the page may change. */
GtkWidget *master_new(Remote *remote);

GtkWidget *meter_new(Remote *remote);
GtkWidget *layer_list_new(Remote *remote);
GtkWidget *chip_list_new(Remote *remote);

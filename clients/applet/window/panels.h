/* The parts of the window. Each follows the daemon by itself, and is freed with its widget. */
#pragma once

#include "clients/applet/stage/selection.h"
#include "clients/applet/window/widgets.h"

/* Undo, redo and the menu, with `switcher` between them. */
GtkWidget *header_new(Remote *remote, GtkWidget *switcher);

/* Holds all the others. The switcher chooses between its lights and its details. */
GtkWidget *board_page_new(Remote *remote, GAction *sleep_timer, GtkStackSwitcher *switcher);

/* Always in sight. */
GtkWidget *preview_new(Remote *remote, Selection *selection);
GtkWidget *zone_picker_new(Selection *selection);
GtkWidget *master_new(Remote *remote, GAction *sleep_timer);

/* The lights. The editor makes the gallery of effects too, for the page to place. */
GtkWidget *editor_new(Remote *remote, Selection *selection, GtkWidget **gallery);
GtkWidget *scene_list_new(Remote *remote);

/* The details. */
GtkWidget *why_list_new(Remote *remote, Selection *selection);
GtkWidget *chip_list_new(Remote *remote);
GtkWidget *layer_list_new(Remote *remote);
GtkWidget *input_list_new(Remote *remote);
GtkWidget *meter_new(Remote *remote);

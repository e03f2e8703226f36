/* The panels in two columns, or in one that scrolls when the window is narrow. */
#include "clients/applet/panels.h"

/* In pixels. */
#define GAP 12
#define EDITOR_WIDTH 350
#define TWO_COLUMNS_WIDTH 840
#define LEAST_WIDTH 384
#define LEAST_HEIGHT 280

enum part {
	PREVIEW,
	MASTER,
	EDITOR,
	LISTS,
	METER,
	PART_COUNT
};

/* In one column the parts go in their own order. */
static const struct place {
	int column, row, rows;
} two_columns[PART_COUNT] = {
	[PREVIEW] = { 0, 0, 1 }, [MASTER] = { 0, 1, 1 }, [LISTS] = { 0, 2, 1 },
	[METER] = { 0, 3, 1 },   [EDITOR] = { 1, 0, 4 },
};

struct board_page {
	GtkWidget *grid, *master, *parts[PART_COUNT];
	bool narrow;
	unsigned pending;
};

static void lay_out(void *data)
{
	struct board_page *page = data;
	GtkLayoutManager *grid = gtk_widget_get_layout_manager(page->grid);
	GtkOrientation pairs = page->narrow ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL;

	page->pending = 0;
	for (int i = 0; i < PART_COUNT; i++) {
		struct place place = page->narrow ? (struct place){ 0, i, 1 } : two_columns[i];

		g_object_set(gtk_layout_manager_get_layout_child(grid, page->parts[i]), "column",
		             place.column, "row", place.row, "row-span", place.rows, NULL);
	}
	gtk_orientable_set_orientation(GTK_ORIENTABLE(page->master), pairs);
	gtk_orientable_set_orientation(GTK_ORIENTABLE(page->parts[LISTS]), pairs);
}

/* This comes while GTK allocates sizes, when no widget may be moved. */
static void on_width(GtkWidget *root)
{
	struct board_page *page = panel_state(root);
	int width = gtk_widget_get_width(root);
	bool narrow = width > 0 && width < TWO_COLUMNS_WIDTH;

	if (narrow != page->narrow && !page->pending)
		page->pending = g_timeout_add_once(0, lay_out, page);
	page->narrow = narrow;
}

static void board_page_free(void *data)
{
	struct board_page *page = data;

	g_clear_handle_id(&page->pending, g_source_remove);
	g_free(page);
}

static void make_parts(struct board_page *page, Remote *remote)
{
	GtkWidget **parts = page->parts;
	GtkWidget *zone_picker = zone_picker_new(remote);

	parts[PREVIEW] = preview_new(remote, zone_picker);
	page->master = master_new(remote);
	parts[MASTER] = card_new(page->master);
	parts[EDITOR] = editor_new(remote, zone_picker);
	parts[LISTS] = row_new(GAP, chip_list_new(remote), layer_list_new(remote), NULL);
	parts[METER] = meter_new(remote);
	g_object_set(parts[EDITOR], "width-request", EDITOR_WIDTH, "hexpand", FALSE, NULL);
	g_object_set(parts[LISTS], "homogeneous", TRUE, "vexpand", FALSE, NULL);
}

GtkWidget *board_page_new(Remote *remote)
{
	struct board_page *page = g_new0(struct board_page, 1);

	page->grid = g_object_new(GTK_TYPE_GRID, "row-spacing", GAP, "column-spacing", 18, NULL);
	gtk_widget_add_css_class(page->grid, "page");
	make_parts(page, remote);
	for (int i = 0; i < PART_COUNT; i++)
		gtk_grid_attach(GTK_GRID(page->grid), page->parts[i], 0, i, 1, 1);
	lay_out(page);

	GtkWidget *root = scroller_new(page->grid, GTK_POLICY_AUTOMATIC);

	gtk_widget_set_size_request(root, LEAST_WIDTH, LEAST_HEIGHT);
	panel_attach(root, page, board_page_free);
	g_signal_connect_object(gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(root)),
	                        "changed", G_CALLBACK(on_width), root, G_CONNECT_SWAPPED);
	return root;
}

/*
 * The panels in two columns, or in one that scrolls when the window is narrow. The top of each
 * column is always there, and a stack below it holds either the lights or the details.
 */
#include "clients/applet/window/panels.h"

/* In pixels. */
#define GAP 12
#define SIDE_WIDTH 372
#define TWO_COLUMNS_WIDTH 820
#define LEAST_HEIGHT 280
#define GALLERY_HEIGHT 236

struct board_page {
	Selection *selection;
	GtkWidget *columns, *stage, *side, *master, *main_stack, *side_stack;
	bool narrow;
	unsigned pending;
};

static void move_master(struct board_page *page, GtkWidget *box, GtkWidget *after)
{
	g_autoptr(GtkWidget) master = g_object_ref(page->master);

	gtk_box_remove(GTK_BOX(gtk_widget_get_parent(master)), master);
	gtk_box_insert_child_after(GTK_BOX(box), master, after);
}

/* In one column the page scrolls as a whole, and the master switch follows the preview. */
static void lay_out(void *data)
{
	struct board_page *page = data;
	bool narrow = page->narrow;

	page->pending = 0;
	gtk_orientable_set_orientation(GTK_ORIENTABLE(page->columns),
	                               narrow ? GTK_ORIENTATION_VERTICAL
	                                      : GTK_ORIENTATION_HORIZONTAL);
	move_master(page, narrow ? page->stage : page->side,
	            narrow ? gtk_widget_get_first_child(page->stage) : NULL);
	for (GtkWidget *scroller = gtk_widget_get_first_child(page->side_stack); scroller;
	     scroller = gtk_widget_get_next_sibling(scroller))
		g_object_set(scroller, "vscrollbar-policy",
		             narrow ? GTK_POLICY_NEVER : GTK_POLICY_AUTOMATIC, NULL);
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
	g_object_unref(page->selection);
	g_free(page);
}

static GtkWidget *make_stack(GtkWidget *lights, GtkWidget *details)
{
	GtkStack *stack = g_object_new(GTK_TYPE_STACK, "vhomogeneous", FALSE, NULL);

	gtk_stack_page_set_use_underline(gtk_stack_add_titled(stack, lights, "lights", "_Lights"),
	                                 TRUE);
	gtk_stack_page_set_use_underline(
		gtk_stack_add_titled(stack, details, "details", "_Details"), TRUE);
	return GTK_WIDGET(stack);
}

static void make_columns(struct board_page *page, Remote *remote, GAction *sleep_timer)
{
	Selection *selection = page->selection;
	GtkWidget *gallery, *editor = editor_new(remote, selection, &gallery);
	GtkWidget *lights = column_new(GAP, scene_list_new(remote), editor, NULL);
	GtkWidget *details = column_new(GAP, chip_list_new(remote), layer_list_new(remote),
	                                input_list_new(remote), meter_new(remote), NULL);

	page->stage =
		column_new(8, preview_new(remote, selection), zone_picker_new(selection), NULL);
	page->main_stack = make_stack(
		gallery, scroller_new(why_list_new(remote, selection), GTK_POLICY_NEVER));
	page->side_stack = make_stack(scroller_new(lights, GTK_POLICY_NEVER),
	                              scroller_new(details, GTK_POLICY_NEVER));
	g_object_bind_property(page->main_stack, "visible-child-name", page->side_stack,
	                       "visible-child-name", G_BINDING_DEFAULT);
	page->master = master_new(remote, sleep_timer);
	page->side = column_new(GAP, page->master, page->side_stack, NULL);
	g_object_set(page->side, "width-request", SIDE_WIDTH, "hexpand", FALSE, NULL);
	g_object_set(page->main_stack, "height-request", GALLERY_HEIGHT, NULL);
	page->columns =
		row_new(16, column_new(8, page->stage, page->main_stack, NULL), page->side, NULL);
	gtk_widget_add_css_class(page->columns, "page");
}

GtkWidget *board_page_new(Remote *remote, GAction *sleep_timer, GtkStackSwitcher *switcher)
{
	struct board_page *page = g_new0(struct board_page, 1);

	page->selection = selection_new(remote);
	make_columns(page, remote, sleep_timer);
	gtk_stack_switcher_set_stack(switcher, GTK_STACK(page->main_stack));

	GtkWidget *root = scroller_new(page->columns, GTK_POLICY_AUTOMATIC);

	gtk_widget_set_size_request(root, SIDE_WIDTH, LEAST_HEIGHT);
	panel_attach(root, page, board_page_free);
	g_signal_connect_object(gtk_scrolled_window_get_hadjustment(GTK_SCROLLED_WINDOW(root)),
	                        "changed", G_CALLBACK(on_width), root, G_CONNECT_SWAPPED);
	return root;
}

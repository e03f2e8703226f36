/* Each chip's health. Those that are offline come first, where they cannot be missed. */
#include "clients/applet/remote/chips.h"
#include "clients/applet/window/panels.h"

struct chip_list {
	Remote *remote;
	GtkListBox *list;
	GArray *shown;
};

static const char *activity_of(const struct record *chip)
{
	const char *state = record_text(chip, "State");
	const char *engine = record_text(chip, "Engine");

	if (!g_str_equal(state, "online"))
		return state;
	if (chip_is_switched_off(chip))
		return "switched off";
	return g_str_equal(engine, "chip")       ? "runs by itself"
	       : g_str_equal(engine, "software") ? "animated"
	                                         : "steady";
}

static char *place_of(const struct record *chip)
{
	unsigned char address = 0;

	g_variant_lookup(chip->fields, "Address", "y", &address);
	if (address == 0)
		return g_strdup("LEDs that the kernel drives");
	return g_strdup_printf("Address 0x%02x on bus %s%s", address, record_text(chip, "Bus"),
	                       record_flag(chip, "Simulated") ? ", simulated" : "");
}

static void add_chip(GtkListBox *list, const struct record *chip)
{
	g_autofree char *model = g_ascii_strup(record_text(chip, "Model"), -1);
	g_autofree char *summary = g_strdup_printf("%s · %s", model, activity_of(chip));
	g_autofree char *place = place_of(chip);
	GtkWidget *detail = label_new(summary, "detail");
	GtkWidget *content = column_new(2,
	                                row_new(10, dot_new(record_text(chip, "State")),
	                                        label_new(chip->name, NULL), detail, NULL),
	                                NULL);

	if (*record_text(chip, "LastError")) {
		GtkWidget *cause = detail_new(record_text(chip, "LastError"));

		gtk_widget_add_css_class(cause, "cause");
		gtk_box_append(GTK_BOX(content), cause);
	}
	g_object_set(detail, "hexpand", TRUE, "xalign", 1.0, "ellipsize", PANGO_ELLIPSIZE_START,
	             NULL);
	gtk_widget_set_tooltip_text(content, place);
	list_add(list, chip->name, content);
}

static void add_chips(struct chip_list *chips, bool offline)
{
	for (size_t i = 0; i < chips->shown->len; i++) {
		const struct record *chip = records_at(chips->shown, i);

		if (chip_is_offline(chip) == offline)
			add_chip(chips->list, chip);
	}
}

static void refresh(struct chip_list *chips)
{
	if (!records_update(&chips->shown, remote_list(chips->remote, "Chips")))
		return;
	list_clear(chips->list);
	add_chips(chips, true);
	add_chips(chips, false);
}

static void chip_list_free(void *data)
{
	struct chip_list *chips = data;

	g_clear_pointer(&chips->shown, g_array_unref);
	g_free(chips);
}

GtkWidget *chip_list_new(Remote *remote)
{
	struct chip_list *chips = g_new(struct chip_list, 1);

	*chips = (struct chip_list){ .remote = remote, .list = list_new("None") };

	GtkWidget *root = list_section_new("_Chips", chips->list);

	panel_attach(root, chips, chip_list_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}

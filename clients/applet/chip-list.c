/* Each chip's health. Those that are offline come first, where they cannot be missed. */
#include "clients/applet/panels.h"
#include "clients/applet/records.h"

struct chip_list {
	Remote *remote;
	GtkListBox *list;
	GVariant *shown; /* a(sssss): a name, a state, a summary, an error and a tooltip */
};

static const char *activity_of(IsledController *chip)
{
	const char *state = isled_controller_get_state(chip);
	const char *engine = isled_controller_get_engine(chip);

	if (g_strcmp0(state, "online") != 0)
		return state;
	if (!isled_controller_get_power(chip))
		return "switched off";
	return g_strcmp0(engine, "chip") == 0       ? "runs by itself"
	       : g_strcmp0(engine, "software") == 0 ? "animated"
	                                            : "steady";
}

static void describe(GVariantBuilder *rows, IsledController *chip)
{
	g_autofree char *model = g_ascii_strup(isled_controller_get_model(chip) ?: "", -1);
	g_autofree char *summary = g_strdup_printf("%s · %s", model, activity_of(chip) ?: "");
	g_autofree char *place =
		!isled_controller_get_address(chip)
			? g_strdup("LEDs that the kernel drives")
			: g_strdup_printf(
				  "Address 0x%02x on bus %s%s", isled_controller_get_address(chip),
				  isled_controller_get_bus(chip) ?: "",
				  isled_controller_get_simulated(chip) ? ", simulated" : "");

	g_variant_builder_add(rows, "(sssss)", isled_controller_get_name(chip) ?: "",
	                      isled_controller_get_state(chip) ?: "unknown", summary,
	                      isled_controller_get_last_error(chip) ?: "", place);
}

static void add_chip(GtkListBox *list, const char *name, const char *state, const char *summary,
                     const char *error, const char *place)
{
	GtkWidget *dot = row_new(0, NULL);
	GtkWidget *detail = label_new(summary, "detail");
	GtkWidget *content =
		column_new(2, row_new(10, dot, label_new(name, NULL), detail, NULL), NULL);

	if (*error) {
		GtkWidget *cause = detail_new(error);

		gtk_widget_add_css_class(cause, "cause");
		gtk_box_append(GTK_BOX(content), cause);
	}
	g_object_set(detail, "hexpand", TRUE, "xalign", 1.0, "ellipsize", PANGO_ELLIPSIZE_START,
	             NULL);
	gtk_widget_add_css_class(dot, "dot");
	gtk_widget_add_css_class(dot, state);
	gtk_widget_set_valign(dot, GTK_ALIGN_CENTER);
	gtk_widget_set_tooltip_text(content, place);
	list_add(list, name, content);
}

static bool is_offline(IsledController *chip)
{
	return g_strcmp0(isled_controller_get_state(chip), "offline") == 0;
}

static int offline_first(const void *a, const void *b)
{
	return is_offline(*(IsledController *const *)b) - is_offline(*(IsledController *const *)a);
}

static void refresh(struct chip_list *chips)
{
	g_autoptr(GPtrArray) controllers = remote_controllers(chips->remote);
	const char *name, *state, *summary, *error, *place;
	GVariantBuilder described;
	GVariantIter rows;

	g_ptr_array_sort(controllers, offline_first);
	g_variant_builder_init(&described, G_VARIANT_TYPE("a(sssss)"));
	for (size_t i = 0; i < controllers->len; i++)
		describe(&described, controllers->pdata[i]);
	if (!variant_update(&chips->shown, g_variant_builder_end(&described)))
		return;
	list_clear(chips->list);
	g_variant_iter_init(&rows, chips->shown);
	while (g_variant_iter_loop(&rows, "(&s&s&s&s&s)", &name, &state, &summary, &error, &place))
		add_chip(chips->list, name, state, summary, error, place);
}

static void chip_list_free(void *data)
{
	struct chip_list *chips = data;

	g_clear_pointer(&chips->shown, g_variant_unref);
	g_free(chips);
}

GtkWidget *chip_list_new(Remote *remote)
{
	struct chip_list *chips = g_new(struct chip_list, 1);

	*chips = (struct chip_list){ .remote = remote, .list = list_new() };

	GtkWidget *root = column_new(6, list_caption_new("Ch_ips", chips->list),
	                             list_card_new(chips->list, STATUS_LIST_HEIGHT), NULL);

	panel_attach(root, chips, chip_list_free);
	panel_follow(root, remote, G_CALLBACK(refresh));
	return root;
}

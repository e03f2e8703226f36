#include "clients/isledctl/scan-kernel.h"

#include <dirent.h>
#include <string.h>

#include "clients/isledctl/invocation.h"
#include "clients/isledctl/output.h"
#include "lib/util/attribute.h"
#include "protocol/chips/kernel/class.h"
#include "protocol/chips/kernel/family.h"

static void add_record(json_object *records, const char *name)
{
	CLEANUP(free) char *folder = xasprintf(LED_CLASS_FOLDER "/%s", name);
	CLEANUP(free) char *max = attribute_read(folder, "max_brightness");
	CLEANUP(free) char *colors = attribute_read(folder, "multi_index");
	CLEANUP(free) char *triggers = attribute_read(folder, "trigger");
	struct led_emitters emitters;

	/* No configuration could name an LED that fails the first two tests. */
	if (!text_is_printable(name) || strchr(name, '"') || !max ||
	    !led_emitters_parse(max, colors, &emitters))
		return;

	json_object *record = json_object_new_object();

	json_set_text(record, "name", name);
	json_set_text(record, "colors", colors ? text_trim(colors) : "mono");
	json_set_integer(record, "max_brightness", emitters.max);
	json_set_text(record, "trigger", led_triggers_parse(triggers).active);
	json_object_array_add(records, record);
}

static json_object *list_leds(void)
{
	json_object *records = json_object_new_array();
	CLEANUP(free) struct dirent **entries = NULL;
	int count = scandir(LED_CLASS_FOLDER, &entries, NULL, alphasort);

	for (int i = 0; i < count; i++) {
		add_record(records, entries[i]->d_name);
		free(entries[i]);
	}
	return records;
}

static void print_comment(json_object *record)
{
	output_line(STYLE_DIM, "; %-24s %s, 0 to %jd, trigger %s", json_text(record, "name"),
	            json_text(record, "colors"), (intmax_t)json_integer(record, "max_brightness"),
	            json_text(record, "trigger"));
}

/* Prints one [chip] for as many records as it takes, from `first` on. */
static void print_section(json_object *records, size_t first)
{
	size_t end = MIN(first + KERNEL_MAX_DEVICES, json_length(records));
	char devices[KERNEL_MAX_DEVICES * DEVICE_NAME_SIZE] = "";

	for (size_t i = first; i < end; i++) {
		const char *name = json_text(json_at(records, i), "name");

		print_comment(json_at(records, i));
		/* The comma keeps the quotes from being taken for those of the whole value. */
		text_append(devices, sizeof(devices),
		            strpbrk(name, " ,") || strchr(";#", *name) ? " \"%s\"," : " %s", name);
	}
	if (first == 0)
		output_line(STYLE_BOLD, "[chip kernel]");
	else
		output_line(STYLE_BOLD, "[chip kernel-%zu]", first / KERNEL_MAX_DEVICES + 1);
	output_line(STYLE_PLAIN, "model = kernel");
	output_line(STYLE_PLAIN, "devices =%s", devices);
}

static void print_ini(json_object *records)
{
	output_line(STYLE_DIM, "; " LED_CLASS_FOLDER ": %s",
	            json_length(records)
	                    ? "keep the devices that isled should take from their triggers."
	                    : "the kernel has no LEDs.");
	for (size_t first = 0; first < json_length(records); first += KERNEL_MAX_DEVICES)
		print_section(records, first);
}

void scan_kernel(bool json)
{
	CLEANUP(json_object_put) json_object *records = list_leds();

	if (json)
		output_json(records);
	else
		print_ini(records);
}

void scan_kernel_below(void)
{
	CLEANUP(json_object_put) json_object *records = list_leds();

	if (json_length(records) == 0)
		return;
	output_line(STYLE_PLAIN, "%s", "");
	print_ini(records);
}

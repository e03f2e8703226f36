/* why: the daemon's account of what shows on a target. */
#include "clients/isledctl/client.h"
#include "clients/isledctl/invocation.h"
#include "clients/isledctl/table.h"
#include "clients/isledctl/target.h"

static void add_detail(struct table *table, const char *label, const char *text)
{
	if (!text[0])
		return;
	table_add_styled(table, STYLE_DIM, "  %s", label);
	table_add(table, "%s", text);
}

static void print_record(json_object *record)
{
	TABLE(table, "", "");
	CLEANUP(free) char *keys = json_join(json_field(record, "keys"));
	CLEANUP(free) char *leds = target_abbreviate(json_field(record, "leds"));
	CLEANUP(free) char *visible = target_abbreviate(json_field(record, "visible"));
	CLEAR_WITH(words_clear) struct words effect = { 0 };
	const char *state = json_text(record, "state");

	if (text_equal(state, "dark")) {
		output_line(STYLE_WARNING, "Dark: %s", json_text(record, "reason"));
		return;
	}
	output_line(text_equal(state, "shows") ? STYLE_BOLD : STYLE_PLAIN, "%s %s: %s",
	            json_text(record, "kind"), json_text(record, "name"),
	            json_text(record, "reason"));
	words_add(&effect, "%s",
	          json_text(record, "effect")[0] ? json_text(record, "effect")
	                                         : "a client's pixels");
	if (keys[0])
		words_add(&effect, "%s", keys);

	table.headless = true;
	add_detail(&table, "effect", effect.text);
	add_detail(&table, "on", leds);
	add_detail(&table, "visible", text_equal(visible, leds) ? "" : visible);
	add_detail(&table, "priority",
	           json_integer(record, "priority") ? json_text(record, "priority") : "");
	add_detail(&table, "set by", json_text(record, "source"));
	add_detail(&table, "when", json_text(record, "condition"));
	table_print(&table);
}

int run_why(const struct invocation *invocation)
{
	CLEANUP(json_object_put) json_object *records = NULL;
	int r = client_call(invocation->client, MANAGER, "Explain", &records, "s",
	                    invocation->arguments[0]);

	if (r < 0)
		return r;
	if (invocation->json) {
		output_json(records);
		return 0;
	}
	if (json_length(records) == 0)
		puts("Nothing is set there, so it is dark.");
	JSON_FOR_EACH(record, records)
		print_record(record);
	return 0;
}

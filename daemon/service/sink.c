#include "daemon/service/sink.h"

void sink_put(struct sink *sink, const char *types, ...)
{
	va_list arguments;

	va_start(arguments, types);
	if (sink->result >= 0)
		sink->result = sd_bus_message_appendv(sink->message, types, arguments);
	va_end(arguments);
}

static void open_container(struct sink *sink, char type, const char *contents)
{
	if (sink->result >= 0)
		sink->result = sd_bus_message_open_container(sink->message, type, contents);
}

static void close_containers(struct sink *sink, int count)
{
	for (; count > 0 && sink->result >= 0; count--)
		sink->result = sd_bus_message_close_container(sink->message);
}

struct sink sink_open_list(sd_bus_message *message, void *object)
{
	struct sink sink = { message, runtime_of(object)->board, 0 };

	open_container(&sink, 'a', "(sa{sv})");
	return sink;
}

int sink_close_list(struct sink *sink)
{
	close_containers(sink, 1);
	return sink->result;
}

void sink_open_record(struct sink *sink, const char *name)
{
	open_container(sink, 'r', "sa{sv}");
	sink_put(sink, "s", name);
	open_container(sink, 'a', "{sv}");
}

void sink_close_record(struct sink *sink)
{
	close_containers(sink, 2);
}

void sink_open_array(struct sink *sink, const char *field, const char *type)
{
	open_container(sink, 'e', "sv");
	sink_put(sink, "s", field);
	open_container(sink, 'v', type);
	open_container(sink, 'a', type + 1);
}

void sink_close_array(struct sink *sink)
{
	close_containers(sink, 3);
}

void sink_put_text(struct sink *sink, const char *field, const char *text)
{
	sink_put(sink, "{sv}", field, "s", text ?: "");
}

void sink_put_description(struct sink *sink, const char *text)
{
	char cut[MAX_TEXT];

	text_format(cut, sizeof(cut), "%s", text ?: "");
	sink_put_text(sink, "description", cut);
}

void sink_put_keys(struct sink *sink, const struct props *keys)
{
	sink_open_array(sink, "keys", "a{ss}");
	for (size_t i = 0; i < keys->count; i++)
		sink_put(sink, "{ss}", keys->items[i].key, keys->items[i].value);
	sink_close_array(sink);
}

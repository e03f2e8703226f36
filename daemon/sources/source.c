#include "daemon/sources/source.h"

#include <string.h>

#include "lib/util/log.h"

void source_tell(struct source *source, enum source_part part)
{
	source->news |= 1U << part;
	(void)sd_event_source_set_enabled(source->host->news, SD_EVENT_ONESHOT);
}

void source_set(struct source *source, enum source_part part, const char *format, ...)
{
	struct source_value *value = &source->values[part];
	char text[sizeof(value->text)];
	va_list arguments;

	va_start(arguments, format);
	text_vformat(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_sanitize(text);
	if (value->known && strcmp(value->text, text) == 0)
		return;
	value->known = true;
	memcpy(value->text, text, sizeof(text));
	source_tell(source, part);
}

void source_set_boolean(struct source *source, bool value)
{
	source_set(source, SOURCE_PART_VALUE, "%s", value ? "yes" : "no");
}

void source_set_unknown(struct source *source, const char *format, ...)
{
	unsigned parts = source_kind_info(source->config.kind)->parts | 1U << SOURCE_PART_VALUE;
	struct problem reason;
	va_list arguments;

	va_start(arguments, format);
	text_vformat(reason.text, sizeof(reason.text), format, arguments);
	va_end(arguments);
	text_sanitize(reason.text);
	if (!source_is_known(source) && strcmp(source->reason.text, reason.text) == 0)
		return;
	log_debug("input %s is unknown: %s", source->name, reason.text);
	source->reason = reason;
	for (enum source_part part = 0; part < ARRAY_SIZE(source->values); part++) {
		source->values[part].known = false;
		if (parts & 1U << part)
			source_tell(source, part);
	}
}

#include "daemon/sources/property-value.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

int property_value_read(struct source *source, sd_bus_message *message)
{
	const char *type;
	union {
		uint8_t y;
		int16_t n;
		uint16_t q;
		int32_t i;
		uint32_t u;
		int64_t x;
		uint64_t t;
		double d;
		const char *s;
	} value;

	if (sd_bus_message_peek_type(message, NULL, &type) <= 0 || !type)
		return -EBADMSG;
	if (!type[0] || !strchr("bynqiuxtdsog", type[0])) {
		source_set_unknown(
			source, "the property has the type '%s', which is not a basic one", type);
		return 0;
	}
	if (sd_bus_message_read(message, "v", type, &value) < 0)
		return -EBADMSG;

	if (type[0] == 'b')
		source_set_boolean(source, value.i);
	else if (type[0] == 'd')
		source_set(source, SOURCE_PART_VALUE, "%.15g", value.d);
	else if (strchr("sog", type[0]))
		source_set(source, SOURCE_PART_VALUE, "%s", value.s);
	else if (strchr("nix", type[0]))
		source_set(source, SOURCE_PART_VALUE, "%" PRId64,
		           type[0] == 'n'   ? value.n
		           : type[0] == 'i' ? value.i
		                            : value.x);
	else
		source_set(source, SOURCE_PART_VALUE, "%" PRIu64,
		           type[0] == 'y'   ? value.y
		           : type[0] == 'q' ? value.q
		           : type[0] == 'u' ? value.u
		                            : value.t);
	return 0;
}

bool property_value_read_changes(struct source *source, sd_bus_message *signal,
                                 const char *property)
{
	const char *name;

	if (sd_bus_message_skip(signal, "s") < 0 ||
	    sd_bus_message_enter_container(signal, 'a', "{sv}") < 0)
		return false;
	while (sd_bus_message_enter_container(signal, 'e', "sv") > 0) {
		if (sd_bus_message_read(signal, "s", &name) < 0)
			return false;
		if (strcmp(name, property) == 0)
			return property_value_read(source, signal) >= 0;
		if (sd_bus_message_skip(signal, "v") < 0 ||
		    sd_bus_message_exit_container(signal) < 0)
			return false;
	}
	if (sd_bus_message_exit_container(signal) < 0 ||
	    sd_bus_message_enter_container(signal, 'a', "s") < 0)
		return false;
	while (sd_bus_message_read(signal, "s", &name) > 0)
		if (strcmp(name, property) == 0)
			return false;
	return true;
}

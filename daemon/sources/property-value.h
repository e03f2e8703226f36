/* Sets a source's value from a D-Bus message. */
#pragma once

#include "daemon/sources/source.h"

/* Reads a variant. One that is not of a basic type makes the source unknown. */
MUST_USE int property_value_read(struct source *source, sd_bus_message *message);

/* Reads PropertiesChanged. Returns false if the property's value has to be asked for. */
bool property_value_read_changes(struct source *source, sd_bus_message *signal,
                                 const char *property);

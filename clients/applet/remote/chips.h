/* The daemon's Controller objects, as a list like those of the Manager. */
#pragma once

#include "clients/applet/remote/records.h"

/* Takes the reply of GetManagedObjects. The list is sorted by name, and the caller owns it. */
GVariant *chips_from_objects(GVariant *reply);

bool chip_is_offline(const struct record *chip);
bool chip_is_switched_off(const struct record *chip);
